using V2RDM.Hamiltonians;
using V2RDM.Spin;

namespace V2RDM.Representability;

/// <summary>
/// What an <see cref="RdmModel"/> will consist of: cheap to work out, and enough to estimate its cost.
/// </summary>
internal sealed class ModelPlan
{
    /// <summary>The orbits of more elements than this are estimated, and not counted.</summary>
    private const double MostToNumber = 2e7;

    public ModelPlan(
        Hamiltonian hamiltonian,
        Sites sites,
        SpinModel spin,
        Conditions conditions,
        CountSplit[]? splits = null
    )
    {
        Splits = splits ?? [];
        SaturatedSpin? saturated = spin.HasStrings ? SaturatedSpin.Of(spin.Solved, sites.Count) : null;
        Spin = spin with { Saturated = saturated };
        Conditions = conditions;
        Momentum = hamiltonian.Momentum;
        IsComplex = hamiltonian.Integrals.IsComplex;
        Sites = sites;
        var layouts = new List<BlockLayout>();
        foreach (Condition condition in conditions.Expand(spin.Solved.Electrons, Sites.Modes))
        {
            Condition imposed = saturated?.Equivalent(condition) ?? condition;
            layouts.AddRange(BlockLayout.Of(imposed, Sites, Spin));
        }

        TwoIndexLayouts = [.. layouts.Where(layout => layout.Condition.Pattern.Length == 2)];

        // A block of the whole state is a sum of those of the sectors, and so need not be imposed beside them.
        BlockLayout[] replaced = Splits.Length == 0 ? [] : [.. layouts.Where(CountSplit.Takes)];
        layouts = [.. layouts.Except(replaced), .. Splits.SelectMany(split => split.Layouts(replaced, sites, spin))];
        Layouts = [.. layouts.OrderByDescending(layout => layout.Members.Length)];
    }

    public Sites Sites { get; }

    public SpinModel Spin { get; }

    public Conditions Conditions { get; }

    public AngularMomentum? Momentum { get; }

    public bool IsComplex { get; }

    public RdmVariables Variables => field ??= new(Sites, Conditions.Order, Spin.TwiceHighestRank, IsComplex);

    /// <summary>Those of D, Q and G for the whole state, whether or not the splits have taken their place.</summary>
    public BlockLayout[] TwoIndexLayouts { get; }

    /// <summary>The ways in which the state is split to impose an irrep. Each is a model of the whole state.</summary>
    public CountSplit[] Splits { get; }

    /// <summary>The variables of each, which follow the <see cref="Variables"/>.</summary>
    public SectorVariables[] Sectors => field ??= NumberSectors();

    /// <summary>The blocks, largest first.</summary>
    public BlockLayout[] Layouts { get; }

    /// <summary>
    /// Whether sites may be mixed: not if they are modes that a constraint on S² or J² names one by one,
    /// nor if they are permuted.
    /// </summary>
    public bool AllowsRotation => (Sites.TwiceJ == 1 || Spin.Solved.Total is null) && Sites.Permutations.Length == 0;

    /// <summary>
    /// Whether T1 and T2 are written in <see cref="SpinOrbitalElements"/>. Permutations leave far fewer variables.
    /// </summary>
    public bool HasElements =>
        Array.Exists(Layouts, layout => layout.Spin.IsUncoupled) && !IsComplex && Sites.Permutations.Length == 0;

    /// <summary>Whether all other blocks can be written in them too.</summary>
    public bool HasOnlyElements => HasElements && Conditions.Order == 2 && Splits.Length == 0;

    public int SizeOf(BlockLayout layout) => layout.Members.Length * (IsComplex ? 2 : 1);

    /// <summary>The number of variables that the program will have.</summary>
    public double CountVariables()
    {
        if (Splits.Length > 0)
            return Sectors[^1].End;
        double count = CountElements();
        if (Sites.Permutations.Length == 0)
            return count;
        return count > MostToNumber ? Math.Round(count / Sites.Permutations.Length) : Variables.Count;
    }

    /// <summary>The same before the permutations of the sites have merged any.</summary>
    public double CountElements()
    {
        double count = 0;
        for (int order = 1; order <= Conditions.Order; order++)
        {
            foreach (double[] byRank in MultipletsByRank(order))
            {
                for (int a = order * Sites.TwiceJ; a >= 0; a -= 2)
                {
                    for (int b = a; b >= 0; b -= 2)
                    {
                        int couplings = (Math.Min(a + b, Spin.TwiceHighestRank) - (a - b) + 2) / 2;
                        count += IndependentElements(byRank, a, b) * Math.Max(0, couplings);
                    }
                }
            }
        }

        return count;
    }

    /// <summary>
    /// About how many variables an element of a block involves. In T1 and T2 only those with a shared site involve any.
    /// </summary>
    public double EntriesPerElement(BlockLayout layout)
    {
        double spinTerms = Spin.TwiceHighestRank == 0 ? 2 : 4;
        if (Sites.TwiceJ == 0)
            spinTerms = 1;
        if (!layout.Condition.Anticommutator)
        {
            double terms = layout.Condition.Border is null ? Math.Max(1, spinTerms / 2) : spinTerms;
            return layout.Condition.Pattern.Length < 3 ? terms : terms * Recouplings;
        }

        double sharingASite = layout.Condition.Partners / Sites.Count;
        return spinTerms * Math.Min(1, sharingASite);
    }

    /// <summary>
    /// Three particles have two doublets. The ranks of an open shell and the permutations of a lattice each mix them,
    /// and so add to the variables of an element.
    /// </summary>
    private double Recouplings => (Spin.TwiceHighestRank > 0 ? 2 : 1.5) * (Sites.Permutations.Length > 0 ? 1.5 : 1);

    /// <summary>So many of the largest blocks of T1 and T2, and all the others.</summary>
    public (BlockLayout[] Structured, BlockLayout[] Dense) Divide(int structured)
    {
        BlockLayout[] large = [.. Layouts.Where(layout => layout.Condition.HasLowRankDual).Take(structured)];
        return (large, [.. Layouts.Except(large)]);
    }

    private SectorVariables[] NumberSectors()
    {
        var sectors = new SectorVariables[Splits.Length];
        for (int k = 0; k < sectors.Length; k++)
            sectors[k] = new(Splits[k], Variables, first: k == 0 ? Variables.Count : sectors[k - 1].End);
        return sectors;
    }

    /// <summary>For each irrep, the number of multiplets of so many creators, by twice their rank.</summary>
    private Dictionary<Irrep, double[]>.ValueCollection MultipletsByRank(int order)
    {
        string pattern = new('+', order);
        var classes = new Dictionary<Irrep, double[]>();
        foreach (int[] tuple in Sites.Tuples(pattern))
        {
            Irrep irrep = Sites.IrrepOf(pattern, tuple);
            if (!classes.ContainsKey(irrep))
                classes[irrep] = new double[order + 1];
            foreach (TensorOperator multiplet in Sites.Multiplets(pattern, Sites.Ranks(tuple)))
                classes[irrep][multiplet.TwiceRank]++;
        }

        return classes.Values;
    }

    /// <summary>The real numbers in the block of a Hermitian matrix between the multiplets of two ranks.</summary>
    private double IndependentElements(double[] byRank, int a, int b)
    {
        if (a != b)
            return byRank[a] * byRank[b] * (IsComplex ? 2 : 1);
        return IsComplex ? byRank[a] * byRank[a] : byRank[a] * (byRank[a] + 1) / 2;
    }
}
