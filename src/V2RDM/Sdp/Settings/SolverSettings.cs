namespace V2RDM.Sdp;

/// <summary>
/// Every number that steers the solvers, with its default. One set serves every problem. No setting can make a bound
/// false: they change only how soon it is reached.
/// </summary>
internal sealed record SolverSettings
{
    public static SolverSettings Default { get; } = new();

    /// <summary>The method that is asked for.</summary>
    public Algorithm Algorithm { get; init; }

    public ChoiceSettings Choice { get; init; } = new();

    /// <summary>The boundary-point method, when all blocks are dense.</summary>
    public LoopSettings Dense { get; init; } = new();

    /// <summary>The same when some are structured.</summary>
    public LoopSettings Structured { get; init; } = BesideStructuredBlocks();

    /// <summary>The structured blocks themselves.</summary>
    public TrackerSettings Trackers { get; init; } = new();

    /// <summary>The same, but every block of low dual rank is structured from this side on.</summary>
    public SolverSettings StructuringFrom(int side) =>
        this with
        {
            Choice = Choice with { StructuredFrom = side, StructuredFromIfTight = side, LeastStructuredSide = side },
        };

    private static LoopSettings BesideStructuredBlocks() =>
        new()
        {
            // Each step adds a factor that the products of the trackers must include.
            Acceleration = new() { Memory = 7 },
            Balance = new(Start: 16, Power: 2, Range: 9) { MostRatio = 4, Anticipation = 0.6 },

            // A change of metric costs about nine iterations. The gaps are whole numbers of restarts.
            Schedule = new()
            {
                LeastGap = 21,
                Growth = 1.15,
                GapWhileUnsettled = 28,
                SparesLastStretch = true,
            },

            // Under their strong penalty the dual objective is far off until the iterate is cooled.
            // At half filling those duals can grow for hundreds of iterations, while the Lagrangian slowly rises.
            Termination = new() { TrustsDual = false, MostRise = 0.28 },

            // Their duals are frozen for a certificate, so they must be cooled further, and must keep up.
            Cooling = new()
            {
                LeastWeight = 4096,
                FactorIfLagging = 4,
                FactorIfKeepingUp = 16,
                MostStages = 20,
                StagesToFit = 3,
                ShortestStage = 2,
                IterationsPerStageStep = 36,
                AtLimit = new(StageLength: 24, Budget: 160),
                FirstRenewal = 300,
            },
        };
}
