using System.Numerics;
using System.Runtime.CompilerServices;
using V2RDM.Hamiltonians;
using V2RDM.Numerics;

namespace V2RDM.Fci;

/// <summary>⟨string| a†(p) a(q) |source⟩ = sign, for the pair p·n + q.</summary>
internal readonly record struct Link(int Source, short Pair, short Sign);

/// <summary>
/// The occupation strings of one spin, or of all spinors, grouped by irrep, with their single excitations.
/// </summary>
internal sealed class StringSpace
{
    private readonly Dictionary<Irrep, int> classes = [];
    private readonly int[] placeOfRank;

    /// <param name="modes">The mode that each bit stands for.</param>
    /// <param name="labels">The irrep of each bit.</param>
    /// <param name="electrons">The bits set in a string.</param>
    public StringSpace(int[] modes, Irrep[] labels, int electrons)
    {
        Modes = modes;
        Labels = labels;
        Electrons = electrons;
        ulong[] all = Combinations.Masks(modes.Length, electrons);
        var members = new List<List<ulong>>();
        foreach (ulong mask in all)
        {
            if (classes.TryAdd(IrrepOf(mask), members.Count))
                members.Add([]);
            members[classes[IrrepOf(mask)]].Add(mask);
        }

        Irreps = [.. classes.Keys];
        Masks = new ulong[all.Length];
        Starts = new int[members.Count + 1];
        placeOfRank = new int[all.Length];
        for (int c = 0; c < members.Count; c++)
        {
            members[c].CopyTo(Masks, Starts[c]);
            Starts[c + 1] = Starts[c] + members[c].Count;
        }

        for (int place = 0; place < Masks.Length; place++)
            placeOfRank[Combinations.Rank(Masks[place])] = place;
    }

    public int[] Modes { get; }

    public Irrep[] Labels { get; }

    public int Electrons { get; }

    /// <summary>The irrep of each class.</summary>
    public Irrep[] Irreps { get; }

    /// <summary>The strings, class by class.</summary>
    public ulong[] Masks { get; }

    public int[] Starts { get; }

    /// <summary>The sign of moving an operator on one bit past the lower bits of a string.</summary>
    [MethodImpl(Simd.Inline)]
    public static int Sign(ulong mask, int bit) => 1 - 2 * (BitOperations.PopCount(mask & ((1UL << bit) - 1)) & 1);

    /// <summary>The same for two operators, each moved past the lower bits of the same string.</summary>
    [MethodImpl(Simd.Inline)]
    public static int Sign(ulong mask, int first, int second) => Sign(mask, first) * Sign(mask, second);

    public int SizeOf(int irrepClass) => Starts[irrepClass + 1] - Starts[irrepClass];

    /// <summary>The class with that irrep, or −1.</summary>
    public int ClassOf(Irrep irrep) => classes.TryGetValue(irrep, out int found) ? found : -1;

    public int PlaceOf(ulong mask) => placeOfRank[Combinations.Rank(mask)];

    /// <summary>
    /// For each source class, the links of all strings of a class: those of its string i are Links[Starts[i] ..
    /// Starts[i + 1]].
    /// </summary>
    public (int[] Starts, Link[] Links)[] LinksInto(int irrepClass)
    {
        int n = Modes.Length;
        int size = SizeOf(irrepClass);
        List<Link>[] lists = Array.ConvertAll(Irreps, _ => new List<Link>());
        int[][] starts = Array.ConvertAll(Irreps, _ => new int[size + 1]);
        for (int i = 0; i < size; i++)
        {
            ulong mask = Masks[Starts[irrepClass] + i];
            for (int p = 0; p < n; p++)
            {
                ulong rest = mask & ~(1UL << p);
                if (rest == mask)
                    continue;
                for (int q = 0; q < n; q++)
                {
                    if ((rest >> q & 1) != 0)
                        continue;
                    int sourceClass = classes[Irreps[irrepClass] - Labels[p] + Labels[q]];
                    int source = PlaceOf(rest | 1UL << q) - Starts[sourceClass];
                    lists[sourceClass].Add(new(source, (short)(p * n + q), (short)Sign(rest, p, q)));
                }
            }

            for (int c = 0; c < lists.Length; c++)
                starts[c][i + 1] = lists[c].Count;
        }

        return [.. starts.Zip(lists, (offsets, links) => (offsets, links.ToArray()))];
    }

    /// <summary>The modes that a string fills, given the mode of each bit.</summary>
    public static IEnumerable<int> ModesOf(ulong mask, int[] modes) => modes.Where((_, bit) => (mask >> bit & 1) != 0);

    private Irrep IrrepOf(ulong mask)
    {
        Irrep irrep = default;
        for (; mask != 0; mask &= mask - 1)
            irrep += Labels[BitOperations.TrailingZeroCount(mask)];
        return irrep;
    }
}
