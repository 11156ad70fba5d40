using System.Collections.Concurrent;
using V2RDM.Hamiltonians;
using V2RDM.Numerics;
using V2RDM.Spin;

namespace V2RDM.Representability;

/// <summary>
/// The one-particle space as sites that each carry angular momentum j: spatial orbitals with j = 1/2 for a spin-free
/// Hamiltonian, and single modes with j = 0 for any other. Mode = site · (2j + 1) + component.
/// A product of ladder operators is named by a pattern such as "+--", creators first.
/// </summary>
internal sealed class Sites(Irrep[] labels, int twiceJ)
{
    private static readonly ConcurrentDictionary<(string Name, bool Uncoupled), TensorOperator[]> Known = new();

    public int Count => labels.Length;

    public Irrep[] Labels => labels;

    public int TwiceJ => twiceJ;

    /// <summary>
    /// A group of permutations of the sites that leave H unchanged and take irreps to irreps. The RDMs are taken to be
    /// invariant under it. It is empty if there is none.
    /// </summary>
    public int[][] Permutations { get; init; } = [];

    public int Components => twiceJ + 1;

    public int Modes => Count * Components;

    public Irrep this[int site] => labels[site];

    /// <summary>
    /// Replaces each site by the number of entries below it. Operators depend on their sites only through these
    /// ranks, so each order pattern needs to be worked out once.
    /// </summary>
    public static int[] Ranks(ReadOnlySpan<int> sites)
    {
        var ranks = new int[sites.Length];
        for (int i = 0; i < sites.Length; i++)
        {
            foreach (int other in sites)
                ranks[i] += other < sites[i] ? 1 : 0;
        }

        return ranks;
    }

    /// <summary>The orthonormal tensor operators of a pattern on sites below 8.</summary>
    /// <param name="pattern">The pattern.</param>
    /// <param name="localSites">The site of each of its operators.</param>
    /// <param name="uncoupled">Whether to give <see cref="TensorOperator.Uncoupled"/> ones.</param>
    public TensorOperator[] Multiplets(string pattern, ReadOnlySpan<int> localSites, bool uncoupled = false)
    {
        Span<char> name = stackalloc char[pattern.Length + 1];
        for (int i = 0; i < pattern.Length; i++)
            name[i] = (char)(localSites[i] + (pattern[i] == '+' ? 'A' : 'a'));
        name[^1] = (char)('0' + twiceJ);
        (string, bool) key = (new(name), uncoupled);
        if (Known.TryGetValue(key, out TensorOperator[]? known))
            return known;
        if (uncoupled)
            return Known.GetOrAdd(key, TensorOperator.Uncoupled(Multiplets(pattern, localSites)));
        var factors = new TensorOperator[pattern.Length];
        for (int i = 0; i < factors.Length; i++)
            factors[i] = TensorOperator.Ladder(twiceJ, localSites[i] * Components, pattern[i] == '+');
        return Known.GetOrAdd(key, TensorOperator.Multiplets(factors));
    }

    /// <summary>
    /// Every assignment of sites to a pattern, with the creators' and the annihilators' each in ascending order.
    /// </summary>
    public IEnumerable<int[]> Tuples(string pattern)
    {
        int creators = pattern.LastIndexOf('+') + 1;
        int[][] rights = WithRepeats(pattern.Length - creators);
        foreach (int[] left in WithRepeats(creators))
        {
            foreach (int[] right in rights)
                yield return [.. left, .. right];
        }
    }

    public Irrep IrrepOf(string pattern, ReadOnlySpan<int> sites)
    {
        Irrep irrep = default;
        for (int i = 0; i < sites.Length; i++)
            irrep = pattern[i] == '+' ? irrep + labels[sites[i]] : irrep - labels[sites[i]];
        return irrep;
    }

    /// <summary>A tuple as a number in base <see cref="Count"/>.</summary>
    public int CodeOf(ReadOnlySpan<int> tuple)
    {
        int code = 0;
        foreach (int site in tuple)
            code = code * Count + site;
        return code;
    }

    /// <summary>The irreps to which the permutations take that of a tuple, its own among them.</summary>
    public HashSet<Irrep> Orbit(string pattern, int[] tuple) =>
        [
            IrrepOf(pattern, tuple),
            .. Permutations.Select(image => IrrepOf(pattern, Array.ConvertAll(tuple, site => image[site]))),
        ];

    /// <summary>The ascending tuples of modes, in classes of equal symmetry and spin projection.</summary>
    public Dictionary<Irrep, List<int[]>> ModeTuples(int length)
    {
        var classes = new Dictionary<Irrep, List<int[]>>();
        foreach (int[] modes in Combinations.Tuples(Modes, length))
        {
            Irrep irrep = default;
            foreach (int mode in modes)
                irrep += IrrepOfMode(mode);
            classes.ListAt(irrep).Add(modes);
        }

        return classes;
    }

    public Irrep IrrepOfMode(int mode) => labels[mode / Components] + new Irrep(0, twiceJ - 2 * (mode % Components));

    private int[][] WithRepeats(int length)
    {
        int[][] tuples = Combinations.Tuples(Count + Math.Max(length - 1, 0), length);
        foreach (int[] tuple in tuples)
        {
            for (int i = 0; i < length; i++)
                tuple[i] -= i;
        }

        return tuples;
    }
}
