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
    private const double InteriorIterations = 22;
    private const double LocalisedIterations = 700;
    private const double RuntimeBytes = 70e6;

    private readonly double packed;
    private readonly double entries;
    private readonly double squares;
    private readonly double largest;
    private readonly double integrals;
    private readonly double boundarySeconds;
    private readonly double interiorSeconds;
    private readonly int threads;
    private readonly bool threeIndex;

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
            double own = length * plan.EntriesPerElement(layout);
            double variables = Math.Min(Variables, own);
            double rows = Math.Min(side, 2 * own / Math.Max(variables, 1));
            packed = packed + length;
            entries = entries + own;
            squares = squares + side * side;
            largest = Math.Max(largest, side);
            boundarySeconds += 2e-6 + side * side * (8e-9 + side * 0.06e-9) + length * 20e-9 + own * 4e-9;
            interiorSeconds +=
                30e-6
                + side * side * (300e-9 + 70 * side * FlopSeconds)
                + variables * (1e-6 + (rows + 6) * side * side * FlopSeconds + own * 0.8e-9);
            threeIndex |= layout.Condition.Anticommutator && layout.Condition.Pattern.Contains('+');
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
        double expected = threeIndex ? 400 * Math.Pow(3.5, digits - 3.5) : 300 * Math.Pow(2.5, digits - 6);
        return InteriorPointFits && BreakEven < expected ? Method.InteriorPoint : Method.BoundaryPoint;
    }

    public double Bytes(Method method)
    {
        double shared =
            RuntimeBytes
            + 12 * packed
            + 14 * entries
            + 30 * Variables
            + 18 * integrals
            + threads * 28 * largest * largest;
        return shared
            + (
                method == Method.InteriorPoint
                    ? 16 * Variables * Variables + 100 * squares + 30 * entries + threads * 24 * largest * largest
                    : (8 * Tuning.AndersonMemory + 115) * packed + 56 * entries + 100 * Variables
            );
    }
}
