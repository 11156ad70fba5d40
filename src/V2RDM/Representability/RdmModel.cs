using System.Numerics;
using V2RDM.Hamiltonians;
using V2RDM.Numerics;
using V2RDM.Sdp;

namespace V2RDM.Representability;

/// <summary>
/// The constraints of a v2RDM problem. They depend on the symmetry, the quantum numbers and the conditions but not on
/// the integrals, so one model serves every rotation of the orbitals within their irreps.
/// </summary>
internal sealed class RdmModel
{
    private readonly Dictionary<CountSplit, SectorAssembly> sectors;
    private readonly BlockAssembly[] assemblies;
    private readonly int[] traceGroups;
    private readonly int variableCount;

    /// <param name="plan">What it consists of.</param>
    /// <param name="team">The threads.</param>
    /// <param name="structured">How many of the blocks of T1 and T2, the largest first, are never to be formed.</param>
    public RdmModel(ModelPlan plan, WorkerTeam team, int structured = 0)
    {
        Plan = plan;
        Variables = plan.Variables;
        Strings = new LadderStrings(Variables);
        sectors = plan.Sectors.ToDictionary(own => own.Split, own => new SectorAssembly(own, Variables, Strings));
        variableCount = plan.Sectors.LastOrDefault()?.End ?? Variables.Count;
        (BlockLayout[] large, DenseLayouts) = plan.Divide(structured);

        assemblies = BlockAssembly.ForEach(Variables, DenseLayouts);
        traceGroups = TraceGroups();

        // The equalities are the first item, since they can take longer than any block.
        var blocks = new Block[DenseLayouts.Length];
        Equalities? equalities = null;
        void Assemble(int item, int worker)
        {
            int k = item - 1;
            if (item == 0)
                equalities = new(AllEqualities(), variableCount);
            else
                blocks[k] = BlockOf(k);
        }

        team.For(blocks.Length + 1, Assemble);
        Constraints = new SemidefiniteProgram(blocks, equalities!, Radius(plan))
        {
            Structured = large.Length == 0 ? null : Structure(large, team),
            InElements = plan.HasOnlyElements ? DenseBlocksInElements : null,
        };
    }

    /// <summary>The layout of each of the program's dense blocks.</summary>
    public BlockLayout[] DenseLayouts { get; }

    /// <summary>The SDP with a zero objective.</summary>
    public SemidefiniteProgram Constraints { get; }

    public ModelPlan Plan { get; }

    public RdmVariables Variables { get; }

    public LadderStrings Strings { get; }

    /// <summary>Its own tables, beside its program.</summary>
    public static double Bytes(ModelPlan plan)
    {
        double members = plan.Layouts.Sum(layout => (double)layout.Members.Length);
        double expansions = plan.Conditions.Order > 3 ? LadderStrings.FourParticleBytes : 0;
        return Member.Bytes * members + RdmVariables.Bytes(plan) + expansions;
    }

    /// <summary>The equalities before the redundant ones are removed.</summary>
    public SparseRows AllEqualities()
    {
        SparseRows whole = new EqualityAssembly(Variables, Strings).Assemble(Plan.Spin, Plan.Momentum);
        if (sectors.Count == 0)
            return whole;
        var all = new SparseRowsBuilder();
        all.Append(whole);
        foreach (CountSplit split in Plan.Splits)
            sectors[split].AddEqualities(whole, all);
        foreach ((int k, BlockLayout layout) in DenseLayouts.Index())
        {
            if (layout.Part is { Factors: [] } part)
                sectors[part.Split].AddVanishingRows(layout, () => BlockOf(k), all);
        }

        return all.Build();
    }

    /// <summary>The SDP whose objective is the energy of a Hamiltonian with this model's symmetry.</summary>
    public SemidefiniteProgram Program(Hamiltonian hamiltonian, WorkerTeam team)
    {
        var objective = new double[Constraints.VariableCount];
        for (int order = 1; order <= 2; order++)
        {
            // Tuples of different parity share no variable, unless they are permuted. So threads never add to the same.
            var byParity = new Dictionary<Irrep, List<int[][]>>();
            foreach ((Irrep irrep, List<int[]> tuples) in Plan.Sites.ModeTuples(order))
                byParity.ListAt(Variables.Orbits is null ? irrep with { Charge = 0 } : default).Add([.. tuples]);
            List<int[][]>[] items = [.. byParity.Values];
            team.For(items.Length, (k, _) => items[k].ForEach(tuples => AddEnergy(hamiltonian, tuples, objective)));
        }

        return Constraints with
        {
            Objective = objective,
            Constant = hamiltonian.Constant,
        };
    }

    /// <summary>The real part of the 1-RDM over the sites, summed over spin.</summary>
    public Matrix SiteDensity(double[] x)
    {
        Sites sites = Plan.Sites;
        var density = new Matrix(sites.Count, sites.Count);
        for (int p = 0; p < sites.Modes; p++)
        {
            for (int q = p % sites.Components; q < sites.Modes; q += sites.Components)
                density[p / sites.Components, q / sites.Components] += Strings.Evaluate([p, ~q], x).Real;
        }

        return density;
    }

    /// <summary>
    /// A bound on |x|. Its square is at most the sum of the squared norms of the RDMs, and that of a positive matrix is
    /// at most its largest eigenvalue times its trace. That eigenvalue is at most the trace; for the 1-RDM at most 1;
    /// and for the 2-RDM at most N/2 under G, whose two-by-two minors bound each element between pairs by their
    /// occupations.
    /// </summary>
    private static double Radius(ModelPlan plan)
    {
        int electrons = plan.Spin.Solved.Electrons;
        bool hasG = plan.Conditions.Holds(Condition.ParticleHole);
        double squares = electrons;
        for (int order = 2; order <= plan.Conditions.Order; order++)
        {
            double trace = Combinations.Count(electrons, order);
            double largest = order == 2 && hasG ? Math.Min(trace, electrons / 2.0) : trace;
            squares += largest * trace;
        }

        // The weights, the RDMs and the transitions of a split have no more squares than the sum of their traces has.
        // Its products with the count are at most N times the 1-RDM.
        double traces = 1 + electrons + 2 * Combinations.Count(electrons, 2);
        squares += plan.Splits.Length * (traces * traces + Math.Pow(electrons, 4));

        // A determinant of two electrons reaches the bound, and rounding must not put it outside.
        return Math.Sqrt(squares) * (1 + 1e-9);
    }

    /// <summary>Blocks that share an assembly share a trace too, within the whole state or within one split.</summary>
    private int[] TraceGroups()
    {
        var numbers = new Dictionary<(BlockAssembly, CountSplit?, bool?), int>();
        int GroupOf(BlockLayout layout, int k)
        {
            (BlockAssembly, CountSplit?, bool?) key = (assemblies[k], layout.Part?.Split, layout.Part?.IsFurther);
            numbers.TryAdd(key, numbers.Count);
            return numbers[key];
        }

        return [.. DenseLayouts.Select(GroupOf)];
    }

    private SpinOrbitalElements NumberElements() => new(Plan, Strings, variableCount);

    private StructuredBlocks Structure(BlockLayout[] layouts, WorkerTeam team) =>
        new StructuredAssembly(NumberElements(), Plan.Spin).Assemble(layouts, team);

    private ElementForm DenseBlocksInElements()
    {
        SpinOrbitalElements elements = NumberElements();
        BlockAssembly[] own = BlockAssembly.ForEach(elements.Numbering, DenseLayouts);
        return new(elements.Map, k => own[k].Assemble(DenseLayouts[k], traceGroups[k]).Entries);
    }

    private Block BlockOf(int k)
    {
        BlockLayout layout = DenseLayouts[k];
        Block whole = assemblies[k].Assemble(layout, traceGroups[k]);
        return layout.Part is { } part ? sectors[part.Split].Restrict(layout, whole) : whole;
    }

    private void AddEnergy(Hamiltonian hamiltonian, int[][] tuples, double[] objective)
    {
        Span<int> ladders = stackalloc int[4];
        Span<Coefficient> buffer = stackalloc Coefficient[Expectation.MostCoefficients];
        for (int a = 0; a < tuples.Length; a++)
        {
            for (int b = 0; b <= a; b++)
            {
                int[] left = tuples[a];
                int[] right = tuples[b];
                Complex integral =
                    left.Length == 1
                        ? hamiltonian.OneBody(left[0], right[0])
                        : hamiltonian.Antisymmetrised(left[0], left[1], right[0], right[1]);
                if (integral == Complex.Zero)
                    continue;

                // A term below the diagonal also stands for its conjugate above.
                double copies = a == b ? 1 : 2;
                Span<int> term = LadderStrings.NormalOrdered(left, right, ladders);
                foreach ((int variable, int sign, double value) in Strings.Expand(term, buffer))
                {
                    objective[variable] += copies * value * integral.Real;
                    if (sign != 0)
                        objective[variable + 1] -= copies * sign * value * integral.Imaginary;
                }
            }
        }
    }
}
