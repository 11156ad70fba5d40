using V2RDM.Numerics;
using V2RDM.Representability;

namespace V2RDM.Calculations;

/// <summary>
/// The time and memory of each solver, estimated from a plan before anything large is allocated. Times are those of
/// one core of a fixed machine, so that the choice of solver is the same everywhere.
/// </summary>
internal sealed class CostModel
{
    private const double FlopSeconds = 1 / 50e9;

    /// <summary>The thin products of the structured blocks, most of which are in single precision.</summary>
    private const double TrackerFlopSeconds = 1 / 75e9;

    /// <summary>Beside those, what a row of such a block and a variable cost in an iteration, with their share of the metric.</summary>
    private const double RowSeconds = 0.25e-6;
    private const double VariableSeconds = 0.6e-6;

    /// <summary>The iterations of a typical interior-point run.</summary>
    private const double InteriorIterations = 22;

    /// <summary>The iterations of a typical boundary-point run in localised orbitals.</summary>
    private const double LocalisedIterations = 700;

    /// <summary>With structured blocks, those to a tolerance of 1e-3: for a lattice in waves, and for a molecule.</summary>
    private const double LatticeIterations = 800;
    private const double MoleculeIterations = 250;
    private const double IterationsPerElectron = 28;

    /// <summary>With dense blocks: those of DQG to 1e-6, of T2 to 3e-4, and of 3POS to 1e-3.</summary>
    private const double DqgIterations = 300;
    private const double T2Iterations = 400;
    private const double ThreePositiveIterations = 400;

    /// <summary>The factor by which each further digit multiplies the iterations.</summary>
    private const double DqgGrowth = 2.5;
    private const double T1Growth = 2;
    private const double T2Growth = 3.5;
    private const double ThreePositiveGrowth = 3;

    /// <summary>The process before it holds any problem.</summary>
    public const double RuntimeBytes = 70e6;

    /// <summary>What the structured blocks leave to the collector, as their ranks change. It differs from run to run.</summary>
    private const double MostGarbageBytes = 130e6;

    /// <summary>The share of a run that threads do not divide.</summary>
    private const double SerialShare = 0.05;

    /// <summary>Blocks of T1 and T2 are structured if the largest has this side.</summary>
    private const int StructuredFrom = 200;

    /// <summary>The same at a tight tolerance, where exact projections save many iterations.</summary>
    private const int StructuredFromIfTight = 1000;
    private const double TightTolerance = 1e-5;

    /// <summary>Below this side a block stays dense beside structured ones.</summary>
    private const int LeastStructuredSide = 100;

    private readonly ModelPlan plan;
    private readonly SolveOptions options;

    /// <summary>Every block, as the interior-point method holds them.</summary>
    private readonly BlockSums all;

    /// <summary>The blocks that the boundary-point method forms.</summary>
    private readonly BlockSums dense;
    private readonly double structuredBytes;

    // The time of one iteration of each method.
    private readonly double boundarySeconds;
    private readonly double interiorSeconds;

    public CostModel(ModelPlan plan, SolveOptions options)
    {
        this.plan = plan;
        this.options = options;
        Variables = plan.CountVariables();
        StructuredBlocks = CountStructured();
        (BlockLayout[] structured, BlockLayout[] formed) = plan.Divide(StructuredBlocks);
        all = Sum(plan.Layouts);
        dense = Sum(formed);
        boundarySeconds = formed.Sum(DenseSeconds) + structured.Sum(StructuredSeconds);
        interiorSeconds =
            Math.Pow(Variables, 3) / 3 * FlopSeconds + Variables * Variables * 6e-9 + plan.Layouts.Sum(InteriorSeconds);
        if (structured.Length == 0)
            return;
        boundarySeconds += VariableSeconds * Variables;

        // Each row has its share of some twenty thin matrices, and each variable its entries of the kernels and of LᵀL.
        double scratchRows = Threads * plan.SizeOf(structured[0]) / 3.0;
        double rows = structured.Sum(layout => (double)plan.SizeOf(layout)) + scratchRows;
        double held = 8 * 22 * rows * (AmpleRank + 16) + 3500 * Variables;
        structuredBytes = held + Math.Min(held, MostGarbageBytes);
    }

    public double Variables { get; }

    /// <summary>How many blocks of T1 and T2, the largest first, the boundary-point method never forms.</summary>
    public int StructuredBlocks { get; }

    /// <summary>Whether every array can be indexed by a 32-bit number.</summary>
    public bool IsAddressable => dense.IsAddressable;

    public bool InteriorPointIsAddressable => all.IsAddressable && Variables * Variables < Array.MaxLength;

    public bool InteriorPointFits =>
        InteriorPointIsAddressable && Bytes(Method.InteriorPoint) <= 0.8 * MemoryBudget.Available;

    /// <summary>The boundary-point iterations that cost as much as the whole interior-point method.</summary>
    public int BreakEven => (int)Math.Min(int.MaxValue, InteriorIterations * interiorSeconds / boundarySeconds);

    private int Threads => Math.Min(options.Threads, plan.Layouts.Length);

    /// <summary>Whether it is a lattice in Bloch waves, which has many small blocks, and nothing of size n⁴.</summary>
    private bool IsInWaves => plan.Sites.Permutations.Length > 0;

    private int Electrons => plan.Spin.Solved.Electrons;

    /// <summary>A rank that the dual of a structured block seldom passes.</summary>
    private double AmpleRank => plan.Sites.Count * (plan.IsComplex ? 2 : 1) / (IsInWaves ? 7.0 : 1);

    /// <summary>In a molecule, the ranks of all blocks add up to about a fifth of the square of the electrons.</summary>
    private double TypicalRank =>
        IsInWaves ? AmpleRank : Math.Min(AmpleRank, Electrons * Electrons / (5.0 * StructuredBlocks));

    /// <summary>
    /// The boundary-point iterations that cost as much as a typical run of another form of the problem, in localised
    /// orbitals.
    /// </summary>
    public int BreakEvenWith(CostModel localised) =>
        (int)Math.Min(int.MaxValue, LocalisedIterations * localised.boundarySeconds / boundarySeconds);

    public Method Choose()
    {
        if (options.Method != Method.Auto)
            return options.Method;
        return InteriorPointFits && BreakEven < TypicalIterations() ? Method.InteriorPoint : Method.BoundaryPoint;
    }

    /// <summary>The wall time of a typical run.</summary>
    public double Seconds(Method method)
    {
        double oneThread =
            method == Method.InteriorPoint
                ? InteriorIterations * interiorSeconds
                : TypicalIterations() * boundarySeconds;
        return oneThread * (SerialShare + (1 - SerialShare) / options.Threads);
    }

    public double Bytes(Method method)
    {
        BlockSums held = method == Method.InteriorPoint ? all : dense;
        double arrays = IsInWaves ? 0 : 18 * Math.Pow(plan.Sites.Count, 4);
        double model = RuntimeBytes + 12 * held.Packed + 14 * held.Entries + 30 * Variables + arrays;
        double eigensolvers = Threads * 28 * held.LargestSide * held.LargestSide;
        double schurScratch = Threads * 24 * held.LargestSide * held.LargestSide;
        double interior = 16 * Variables * Variables + 100 * held.Squares + 30 * held.Entries + schurScratch;
        double boundary =
            (8 * options.Solver.Dense.Acceleration.Memory + 115) * held.Packed
            + 56 * held.Entries
            + 100 * Variables
            + structuredBytes;
        return model + eigensolvers + (method == Method.InteriorPoint ? interior : boundary);
    }

    /// <summary>A few hundred with DQG, but with T2 or 3POS the last digits come slowly.</summary>
    private double TypicalIterations()
    {
        double digits = -Math.Log10(options.Tolerance);
        Pace pace = options.Conditions.Pace;
        bool hasT2 = pace == Pace.Slower;

        // Finding the metric and the bound takes some hundred iterations at any tolerance.
        double lateDigits = Math.Max(digits - 3, -0.2);
        double toThreeDigits = IsInWaves ? LatticeIterations : MoleculeIterations + IterationsPerElectron * Electrons;
        if (StructuredBlocks > 0)
            return toThreeDigits * Math.Pow(hasT2 ? T2Growth : T1Growth, lateDigits);
        if (pace == Pace.Slowest)
            return ThreePositiveIterations * Math.Pow(ThreePositiveGrowth, lateDigits);
        if (hasT2)
            return T2Iterations * Math.Pow(T2Growth, digits - 3.5);
        return DqgIterations * Math.Pow(DqgGrowth, digits - 6);
    }

    private int CountStructured()
    {
        int[] sides = [.. plan.Layouts.Where(layout => layout.Condition.HasLowRankDual).Select(plan.SizeOf)];
        if (options.StructuredFrom is { } given)
            return sides.Count(side => side >= given);
        int threshold = options.Tolerance < TightTolerance ? StructuredFromIfTight : StructuredFrom;
        return sides.Length > 0 && sides[0] >= threshold ? sides.Count(side => side >= LeastStructuredSide) : 0;
    }

    private double PackedLength(BlockLayout layout) => plan.SizeOf(layout) * (plan.SizeOf(layout) + 1.0) / 2;

    private double Entries(BlockLayout layout) => PackedLength(layout) * plan.EntriesPerElement(layout);

    private BlockSums Sum(BlockLayout[] layouts)
    {
        double squares = layouts.Sum(layout => Math.Pow(plan.SizeOf(layout), 2));
        return new(
            layouts.Sum(PackedLength),
            layouts.Sum(Entries),
            squares,
            layouts.Select(plan.SizeOf).DefaultIfEmpty().Max()
        );
    }

    private double DenseSeconds(BlockLayout layout)
    {
        double side = plan.SizeOf(layout);
        double projection = 2e-6 + side * side * (8e-9 + side * 0.06e-9);
        return projection + PackedLength(layout) * 20e-9 + Entries(layout) * 4e-9;
    }

    private double StructuredSeconds(BlockLayout layout)
    {
        double side = plan.SizeOf(layout);
        double width = TypicalRank + options.Solver.Trackers.FurtherVectors + Simd.Line / 2;
        double kernels = 21 * side * side / plan.Sites.Count * width;
        double tracker = 54 * side * width * width;
        return 1e-4 + side * RowSeconds + (kernels + tracker) * TrackerFlopSeconds;
    }

    private double InteriorSeconds(BlockLayout layout)
    {
        double side = plan.SizeOf(layout);
        double variables = Math.Min(Variables, Entries(layout));
        double rowsPerVariable = Math.Min(side, 2 * Entries(layout) / Math.Max(variables, 1));
        double scaling = 30e-6 + side * side * (300e-9 + 70 * side * FlopSeconds);
        double schurRow = 1e-6 + (rowsPerVariable + 6) * side * side * FlopSeconds + Entries(layout) * 0.8e-9;
        return scaling + variables * schurRow;
    }

    /// <summary>Sums over some blocks: packed elements, entries of L, and squared sides.</summary>
    private sealed record BlockSums(double Packed, double Entries, double Squares, double LargestSide)
    {
        public bool IsAddressable => Math.Max(Packed, Entries) < int.MaxValue / 2;
    }
}
