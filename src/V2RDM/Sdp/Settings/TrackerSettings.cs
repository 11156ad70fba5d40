namespace V2RDM.Sdp;

/// <summary>The settings of the structured blocks, whose duals are tracked.</summary>
internal sealed record TrackerSettings
{
    /// <summary>
    /// At half filling some rows need a far stronger penalty than the rest, and until they have it, the Lagrangian
    /// lies too low and creeps upward. So the aims start high, and move fast and far.
    /// </summary>
    public BalanceRule Balance { get; init; } =
        new(Start: 400, Power: 2.5, Range: 9) { MostRatio = 4, Anticipation = 0.6 };

    /// <summary>The rank that a dual may have at first. Early iterates would want far more.</summary>
    public int FirstRankLimit { get; init; } = 20;

    /// <summary>That limit grows by a quarter when it has mattered for so many iterations in a row.</summary>
    public int RankPatience { get; init; } = 16;

    /// <summary>
    /// It matters if it may leave out more than this multiple of the residual. A high spin has large null spaces, whose
    /// eigenvalues scatter around zero, and to follow them all would cost much and gain nothing.
    /// </summary>
    public double OmittedPerResidual { get; init; } = 2;

    /// <summary>The steps that bring a tracker from random vectors to its first projection.</summary>
    public int FirstSteps { get; init; } = 6;

    /// <summary>
    /// The fewest vectors that are tracked beyond the negative ones. More save iterations, but cost time.
    /// </summary>
    public int FurtherVectors { get; init; } = 2;

    /// <summary>Below this residual the rounding of single precision costs iterations, whatever the scales.</summary>
    public double LeastSingleResidual { get; init; } = 5e-5;

    /// <summary>
    /// From this magnification on, which core orbitals bring, one step of the trackers lags so far behind that the
    /// residual hardly falls. Below it a second step costs more than it saves.
    /// </summary>
    public double SteepMagnification { get; init; } = 1000;
}
