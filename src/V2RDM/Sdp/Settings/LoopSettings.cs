namespace V2RDM.Sdp;

/// <summary>The settings of the boundary-point method for one kind of program.</summary>
internal sealed record LoopSettings
{
    public AccelerationSettings Acceleration { get; init; } = new();

    /// <summary>What the rows of the dense blocks aim for.</summary>
    public BalanceRule Balance { get; init; } = new(Start: 4, Power: 1.25, Range: 3);

    public ScheduleSettings Schedule { get; init; } = new();

    public TerminationSettings Termination { get; init; } = new();

    public CoolingSettings Cooling { get; init; } = new();

    /// <summary>
    /// A warm start raises its scales to this power. Those of a finished run suit a tiny residual and the very null
    /// spaces of its optimum, and would hold the iterate there.
    /// </summary>
    public double WarmNarrowing { get; init; } = 0.7;
}
