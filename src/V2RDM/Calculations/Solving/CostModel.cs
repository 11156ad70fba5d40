using V2RDM.Representability;
using V2RDM.Sdp;

namespace V2RDM.Calculations;

/// <summary>
/// The time and memory of each solver, estimated from a plan before anything large is allocated. Times are those of
/// one core of a fixed machine, so that the choice of solver is the same everywhere.
/// </summary>
internal sealed class CostModel
{
    private const double FlopSeconds = 1 / 50e9;

    /// <summary>The iterations of a typical interior-point run.</summary>
    private const double InteriorIterations = 22;

    /// <summary>The iterations of a typical boundary-point run in localised orbitals.</summary>
    private const double LocalisedIterations = 700;

    /// <summary>The process before it holds any problem.</summary>
    private const double RuntimeBytes = 70e6;

    // Sums over the blocks: packed elements, entries of L, and squared sides.
    private readonly double packed;
    private readonly double entries;
    private readonly double squares;

    // The time of one iteration of each method.
    private readonly double boundarySeconds;
    private readonly double interiorSeconds;

    private readonly double largestSide;
    private readonly double integrals;
    private readonly int threads;
    private readonly bool hasT2;

    public CostModel(ModelPlan plan, int threads)
    {
        this.threads = Math.Min(threads, plan.Layouts.Length);
        Variables = plan.CountVariables();
        integrals = Math.Pow(plan.Sites.Count, 4);
        interiorSeconds = Math.Pow(Variables, 3) / 3 * FlopSeconds + Variables * Variables * 6e-9;
        foreach (BlockLayout layout in plan.Layouts)
        {
            double side = plan.SizeOf(layout);
            double length = side * (side + 1) / 2;
            double ownEntries = length * plan.EntriesPerElement(layout);
            packed += length;
            entries += ownEntries;
            squares += side * side;
            largestSide = Math.Max(largestSide, side);
            hasT2 |= layout.Condition.Anticommutator && layout.Condition.Pattern.Contains('+');

            double projection = 2e-6 + side * side * (8e-9 + side * 0.06e-9);
            boundarySeconds += projection + length * 20e-9 + ownEntries * 4e-9;

            double variables = Math.Min(Variables, ownEntries);
            double rowsPerVariable = Math.Min(side, 2 * ownEntries / Math.Max(variables, 1));
            double scaling = 30e-6 + side * side * (300e-9 + 70 * side * FlopSeconds);
            double schurRow = 1e-6 + (rowsPerVariable + 6) * side * side * FlopSeconds + ownEntries * 0.8e-9;
            interiorSeconds += scaling + variables * schurRow;
        }
    }

    public double Variables { get; }

    /// <summary>Whether every array can be indexed by a 32-bit number.</summary>
    public bool IsAddressable => Math.Max(packed, entries) < int.MaxValue / 2;

    public bool InteriorPointIsAddressable => IsAddressable && Variables * Variables < Array.MaxLength;

    public bool InteriorPointFits =>
        InteriorPointIsAddressable && Bytes(Method.InteriorPoint) <= 0.8 * MemoryBudget.Available;

    /// <summary>The boundary-point iterations that cost as much as the whole interior-point method.</summary>
    public int BreakEven => (int)Math.Min(int.MaxValue, InteriorIterations * interiorSeconds / boundarySeconds);

    /// <summary>
    /// The boundary-point iterations that cost as much as a typical run of another form of the problem, in localised
    /// orbitals.
    /// </summary>
    public int BreakEvenWith(CostModel localised) =>
        (int)Math.Min(int.MaxValue, LocalisedIterations * localised.boundarySeconds / boundarySeconds);

    public Method Choose(SolveOptions options)
    {
        if (options.Method != Method.Auto)
            return options.Method;

        // Typical iterations of the boundary-point method: a few hundred with DQG, but with T2 its last digits come
        // slowly.
        double digits = -Math.Log10(options.Tolerance);
        double expected = hasT2 ? 400 * Math.Pow(3.5, digits - 3.5) : 300 * Math.Pow(2.5, digits - 6);
        return InteriorPointFits && BreakEven < expected ? Method.InteriorPoint : Method.BoundaryPoint;
    }

    public double Bytes(Method method)
    {
        double model = RuntimeBytes + 12 * packed + 14 * entries + 30 * Variables + 18 * integrals;
        double eigensolvers = threads * 28 * largestSide * largestSide;
        double schurScratch = threads * 24 * largestSide * largestSide;
        double interior = 16 * Variables * Variables + 100 * squares + 30 * entries + schurScratch;
        double boundary = (8 * Tuning.AndersonMemory + 115) * packed + 56 * entries + 100 * Variables;
        return model + eigensolvers + (method == Method.InteriorPoint ? interior : boundary);
    }
}
