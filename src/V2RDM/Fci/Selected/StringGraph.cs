using System.Numerics;
using System.Runtime.CompilerServices;
using V2RDM.Numerics;

namespace V2RDM.Fci;

/// <summary>A string that differs from another in one electron.</summary>
/// <param name="Other">Its number.</param>
/// <param name="Pair">The two orbitals, as p·n + q.</param>
/// <param name="Sign">That of the move.</param>
internal readonly record struct StringMove(int Other, short Pair, short Sign);

/// <summary>
/// The strings of one spin that occur in a selected space, and which of them the Hamiltonian connects.
/// </summary>
internal sealed class StringGraph
{
    private const int StringsPerItem = 64;

    private readonly SlaterRules rules;
    private readonly Dictionary<ulong, int> numbers = [];

    /// <summary>
    /// For each parity of the move, the singles of one string after another, each in order of their number, and where
    /// each string's begin. A row walks its strings in that order.
    /// </summary>
    private readonly (StringMove[] Moves, int[] Starts)[] singles;

    /// <param name="strings">Different strings. They are numbered in this order.</param>
    /// <param name="rules">The Hamiltonian.</param>
    /// <param name="poll">Called now and then. It may throw, to end the work.</param>
    /// <param name="team">The threads.</param>
    public StringGraph(ulong[] strings, SlaterRules rules, Action poll, WorkerTeam team)
    {
        this.rules = rules;
        Strings = strings;
        foreach ((int number, ulong occupied) in strings.Index())
            numbers[occupied] = number;
        var found = new (StringMove[] Moves, int[] Starts)[strings.Length];
        SingleValues = new double[strings.Length][];
        Energies = Array.ConvertAll(strings, rules.Own);
        void Connect(int item, int worker)
        {
            poll();
            for (int k = item * StringsPerItem; k < Math.Min(strings.Length, (item + 1) * StringsPerItem); k++)
                found[k] = FindSingles(k);
        }

        team.For(Simd.CountParts(strings.Length, StringsPerItem), Connect);
        singles = new (StringMove[], int[])[rules.Irreps];
        team.For(singles.Length, (parity, _) => singles[parity] = OfParity(found, parity));
    }

    public ulong[] Strings { get; }

    /// <summary>That of each string by itself.</summary>
    public double[] Energies { get; }

    /// <summary>
    /// For each string, what it gives itself to the element of each single of parity zero, without the sign.
    /// </summary>
    public double[][] SingleValues { get; }

    public int NumberOf(ulong occupied) => numbers[occupied];

    [MethodImpl(Simd.Inline)]
    public ReadOnlySpan<StringMove> Singles(int number, int parity)
    {
        (StringMove[] moves, int[] starts) = singles[parity];
        return moves.AsSpan(starts[number], starts[number + 1] - starts[number]);
    }

    /// <summary>The same for all strings: those of string k begin at Starts[k].</summary>
    public (StringMove[] Moves, int[] Starts) AllSingles(int parity) => singles[parity];

    private static (StringMove[] Moves, int[] Starts) OfParity((StringMove[] Moves, int[] Starts)[] found, int parity)
    {
        Span<StringMove> Own(int k) => found[k].Moves.AsSpan(found[k].Starts[parity]..found[k].Starts[parity + 1]);

        var starts = new int[found.Length + 1];
        for (int k = 0; k < found.Length; k++)
            starts[k + 1] = checked(starts[k] + Own(k).Length);
        var moves = new StringMove[starts[^1]];
        for (int k = 0; k < found.Length; k++)
            Own(k).CopyTo(moves.AsSpan(starts[k]));
        return (moves, starts);
    }

    /// <summary>In order of parity and then of number, with the place where each parity begins.</summary>
    private (StringMove[] Moves, int[] Starts) FindSingles(int number)
    {
        int n = rules.Orbitals;
        ulong occupied = Strings[number];
        var found = new List<StringMove>();
        var parities = new List<int>();
        for (ulong rest = occupied; rest != 0; rest &= rest - 1)
        {
            int from = BitOperations.TrailingZeroCount(rest);
            ulong others = occupied ^ 1UL << from;
            for (int to = 0; to < n; to++)
            {
                if ((occupied >> to & 1) != 0 || !numbers.TryGetValue(others | 1UL << to, out int other))
                    continue;
                found.Add(new(other, (short)(from * n + to), (short)StringSpace.Sign(others, from, to)));
                parities.Add(rules.Parities[from] ^ rules.Parities[to]);
            }
        }

        StringMove[] all = [.. found];
        long[] keys = [.. parities.Select((parity, k) => (long)parity << 32 | (uint)all[k].Other)];
        Array.Sort(keys, all);
        var starts = new int[rules.Irreps + 1];
        foreach (int parity in parities)
            starts[parity + 1]++;
        for (int parity = 0; parity < rules.Irreps; parity++)
            starts[parity + 1] += starts[parity];
        SingleValues[number] = Array.ConvertAll(all[..starts[1]], single =>
            rules.OwnSingle(occupied, single.Pair / n, single.Pair % n)
        );
        return (all, starts);
    }
}
