using System.Runtime.CompilerServices;
using V2RDM.Hamiltonians;
using V2RDM.Numerics;
using V2RDM.Sdp;
using V2RDM.Spin;

namespace V2RDM.Representability;

/// <summary>
/// Numbers the variables of the SDP. For two p-particle multiplets A and B of one irrep they are the expectation
/// values of [A ⊗ B†] of each rank k that the state allows, at projection 0. That is an orthogonal change of basis
/// of the p-RDM. In a complex problem each is followed by its imaginary part, unless A = B. If the sites have
/// permutations, these are only the elements, and the variables are their invariant combinations.
/// </summary>
internal sealed class RdmVariables
{
    private readonly Place[][] places;
    private readonly List<byte> ranks = [];
    private readonly List<List<int[]>> tupleClasses = [];

    /// <summary>
    /// For each of those classes, the sites of each of its multiplets, and the first variable of each pair.
    /// </summary>
    private readonly List<(List<int[]> Rows, int[] Firsts)> tables = [];

    /// <param name="sites">The one-particle space.</param>
    /// <param name="order">The highest RDM.</param>
    /// <param name="twiceHighestRank">
    /// Twice the highest k: 4S for a state of spin S, by the Wigner-Eckart theorem.
    /// </param>
    /// <param name="complex">Whether the RDMs are complex.</param>
    public RdmVariables(Sites sites, int order, int twiceHighestRank, bool complex)
    {
        Sites = sites;
        Order = order;
        TwiceHighestRank = twiceHighestRank;
        IsComplex = complex;
        places = new Place[order + 1][];
        places[1] = Number("+");
        OneBodyCount = Count;
        for (int p = 2; p <= order; p++)
            places[p] = Number(new string('+', p));
        if (sites.Permutations.Length > 0)
            (Orbits, ranks) = new VariableOrbits(this).Find(tupleClasses);
    }

    public Sites Sites { get; }

    public int Order { get; }

    public int TwiceHighestRank { get; }

    public bool IsComplex { get; }

    /// <summary>See <see cref="OverSpinOrbitals"/>.</summary>
    public bool IsUncoupled { get; private init; }

    public int Count => ranks.Count;

    /// <summary>The elements of the 1-RDM, which come first.</summary>
    public int OneBodyCount { get; }

    /// <summary>
    /// Each element as a combination of the variables, which are orthonormal; null if the two are the same.
    /// </summary>
    public SparseRows? Orbits { get; }

    /// <summary>
    /// Numbers the real elements ⟨A(μ) B(μ)†⟩ between strings instead. Two multiplets share as many projections μ as
    /// they have ranks k, so the one takes the place of the other, from the highest μ down.
    /// </summary>
    public static RdmVariables OverSpinOrbitals(Sites sites) =>
        new(sites, order: 2, twiceHighestRank: int.MaxValue, complex: false) { IsUncoupled = true };

    /// <summary>A number and a rank for each element, and with permutations a row of <see cref="Orbits"/>.</summary>
    public static double Bytes(ModelPlan plan)
    {
        double elements = plan.CountElements();
        double orbits = plan.Sites.Permutations.Length == 0 ? 0 : SparseRows.Bytes(elements, 2 * elements);
        return (sizeof(int) + sizeof(byte)) * elements + orbits;
    }

    public int TwiceRankOf(int variable) => ranks[variable];

    /// <summary>
    /// The element of lowest rank for two multiplets, of which the left must not come first; −1 if symmetry forbids
    /// it. A tuple of sites is given as a number in base <see cref="Sites.Count"/>.
    /// </summary>
    [MethodImpl(Simd.Inline)]
    public int First(int order, int leftTuple, int leftMultiplet, int rightTuple, int rightMultiplet)
    {
        Place left = places[order][leftTuple];
        Place right = places[order][rightTuple];
        if (left.Firsts != right.Firsts)
            return -1;
        int row = left.Position + leftMultiplet;
        int column = right.Position + rightMultiplet;
        return left.Firsts[(int)((long)row * (row + 1) / 2) + column];
    }

    /// <summary>The row of a tuple's first multiplet among those of its irrep.</summary>
    public int PositionOf(int order, int tuple) => places[order][tuple].Position;

    /// <summary>For each variable, whether it changes the number of electrons on some sites.</summary>
    public bool[] MoveElectrons(bool[] isCounted)
    {
        var moves = new bool[Count];
        int end = Count;
        foreach ((List<int[]> rows, int[] firsts) in Enumerable.Reverse(tables))
        {
            List<int> counts = rows.ConvertAll(tuple => tuple.Count(site => isCounted[site]));
            for (int a = rows.Count - 1, at = firsts.Length - 1; a >= 0; a--)
            {
                for (int b = a; b >= 0; b--, at--)
                {
                    moves.AsSpan(firsts[at]..end).Fill(counts[a] != counts[b]);
                    end = firsts[at];
                }
            }
        }

        return moves;
    }

    private Place[] Number(string pattern)
    {
        var result = new Place[(int)Math.Pow(Sites.Count, pattern.Length)];
        var classes = new Dictionary<Irrep, List<int[]>>();
        foreach (int[] tuple in Sites.Tuples(pattern))
            classes.ListAt(Sites.IrrepOf(pattern, tuple)).Add(tuple);
        foreach (List<int[]> tuples in classes.Values)
        {
            var multiplets = new List<int>();
            var positions = new List<int>();
            var rows = new List<int[]>();
            foreach (int[] tuple in tuples)
            {
                positions.Add(multiplets.Count);
                foreach (TensorOperator multiplet in Sites.Multiplets(pattern, Sites.Ranks(tuple)))
                {
                    multiplets.Add(multiplet.TwiceRank);
                    rows.Add(tuple);
                }
            }

            int[] firsts = NumberPairs([.. multiplets]);
            for (int t = 0; t < tuples.Count; t++)
                result[Sites.CodeOf(tuples[t])] = new(firsts, positions[t]);
            tupleClasses.Add(tuples);
            tables.Add((rows, firsts));
        }

        return result;
    }

    /// <summary>
    /// Numbers the variables between multiplets of these doubled ranks, and returns the first of each pair.
    /// </summary>
    private int[] NumberPairs(int[] multiplets)
    {
        var firsts = new int[Packed.Length(multiplets.Length)];
        for (int a = 0, at = 0; a < multiplets.Length; a++)
        {
            for (int b = 0; b <= a; b++, at++)
            {
                firsts[at] = ranks.Count;
                int highest = Math.Min(multiplets[a] + multiplets[b], TwiceHighestRank);
                for (int k = Math.Abs(multiplets[a] - multiplets[b]); k <= highest; k += 2)
                {
                    ranks.Add((byte)k);
                    if (IsComplex && a != b)
                        ranks.Add((byte)k);
                }
            }
        }

        return firsts;
    }

    /// <summary>Where a tuple's multiplets lie.</summary>
    /// <param name="Firsts">
    /// The table of its irrep: the first variable of each pair of multiplets, as a lower triangle.
    /// </param>
    /// <param name="Position">The row of its first multiplet.</param>
    private readonly record struct Place(int[] Firsts, int Position);
}
