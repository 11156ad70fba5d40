namespace V2RDM.Sdp;

/// <summary>The time and memory of each method, estimated from a shape before anything large is allocated.</summary>
internal sealed class SolverCosts
{
    /// <summary>The iterations of a typical interior-point run.</summary>
    private const double InteriorIterations = 22;

    /// <summary>
    /// What such a run costs beside them. So the smallest programs stay with the method that leaves a warm start.
    /// </summary>
    private const double InteriorSetupSeconds = 0.05;

    /// <summary>The share of a run that threads do not divide.</summary>
    private const double SerialShare = 0.05;

    /// <summary>
    /// The interior-point method is not chosen unasked if it would take more of the memory than this.
    /// </summary>
    private const double InteriorMemoryShare = 0.8;

    private readonly SolverSettings settings;
    private readonly int threads;
    private readonly DividedShape allDense;
    private readonly DividedShape divided;
    private readonly double boundaryIterations;

    // The time of one iteration of each method.
    private readonly double boundarySeconds;
    private readonly double interiorSeconds;

    public SolverCosts(ProgramShape shape, double tolerance, SolverSettings settings, int threads)
    {
        this.settings = settings;
        this.threads = threads;
        StructuredBlocks = CountStructured(shape, tolerance, settings.Choice);
        allDense = new(shape, structured: 0);
        divided = new(shape, StructuredBlocks);
        boundaryIterations = (StructuredBlocks > 0 ? shape.LowRank!.Iterations : shape.Iterations).To(tolerance);
        boundarySeconds = IterationTimes.OfBoundaryPoint(divided, settings.Trackers);
        interiorSeconds = IterationTimes.OfInteriorPoint(shape);
    }

    /// <summary>How many blocks of low dual rank, the largest first, the boundary-point method never forms.</summary>
    public int StructuredBlocks { get; }

    public bool InteriorPointFits =>
        IsAddressable(Algorithm.InteriorPoint)
        && Bytes(Algorithm.InteriorPoint) <= InteriorMemoryShare * MemoryBudget.Available;

    /// <summary>The boundary-point iterations that cost as much as the whole interior-point method.</summary>
    public int BreakEven => IterationsIn(InteriorSetupSeconds + InteriorIterations * interiorSeconds);

    /// <summary>Those that cost as much as a typical run of the program's alternative.</summary>
    public int BreakEvenWith(SolverCosts alternative) =>
        IterationsIn(settings.Choice.AlternativeIterations * alternative.boundarySeconds);

    /// <summary>The method that starts.</summary>
    public Algorithm Choose()
    {
        if (settings.Algorithm != Algorithm.Auto)
            return settings.Algorithm;
        return InteriorPointFits && BreakEven < boundaryIterations ? Algorithm.InteriorPoint : Algorithm.BoundaryPoint;
    }

    public bool Fits(Algorithm algorithm) => IsAddressable(algorithm) && Bytes(algorithm) <= MemoryBudget.Available;

    /// <summary>The wall time of a typical run.</summary>
    public double Seconds(Algorithm algorithm)
    {
        bool isInterior = algorithm == Algorithm.InteriorPoint;
        double oneThread = isInterior ? InteriorIterations * interiorSeconds : boundaryIterations * boundarySeconds;
        return oneThread * (SerialShare + (1 - SerialShare) / threads);
    }

    /// <summary>The peak of the process: the sum of what each part states, and the garbage beside it.</summary>
    public double Bytes(Algorithm algorithm)
    {
        double solver =
            algorithm == Algorithm.InteriorPoint
                ? SemidefiniteProgram.Bytes(allDense) + InteriorPoint.Bytes(allDense, threads)
                : SemidefiniteProgram.Bytes(divided) + SplitIterate.Bytes(divided, settings, threads);
        double inUse = allDense.Whole.OtherBytes + solver;
        return MemoryBudget.RuntimeBytes + inUse + Garbage.Bytes(inUse);
    }

    /// <summary>The state that goes to an <see cref="ISolverJournal"/>.</summary>
    public double SavedBytes(Algorithm algorithm) =>
        algorithm == Algorithm.InteriorPoint
            ? InteriorPoint.SavedBytes(allDense)
            : SplitIterate.SavedBytes(divided, settings);

    private static int CountStructured(ProgramShape shape, double tolerance, ChoiceSettings choice)
    {
        int[] sides = [.. shape.Blocks.Where(block => block.Structure is not null).Select(block => block.Side)];
        int threshold = tolerance < choice.TightTolerance ? choice.StructuredFromIfTight : choice.StructuredFrom;
        bool isWorthwhile = sides.Length > 0 && sides[0] >= threshold;
        return isWorthwhile ? sides.Count(side => side >= choice.LeastStructuredSide) : 0;
    }

    private bool IsAddressable(Algorithm algorithm) =>
        algorithm == Algorithm.InteriorPoint
            ? allDense.IsAddressable && Math.Pow(allDense.ElementCount, 2) < Array.MaxLength
            : divided.IsAddressable;

    private int IterationsIn(double seconds) => (int)Math.Min(int.MaxValue, seconds / boundarySeconds);
}
