namespace V2RDM.Sdp;

/// <summary>The settings of a <see cref="MetricSchedule"/>, in iterations.</summary>
internal sealed record ScheduleSettings
{
    public int FirstUpdate { get; init; } = 10;

    /// <summary>Updates are at least this far apart, or the acceleration would have no history.</summary>
    public int LeastGap { get; init; } = 15;

    /// <summary>Later updates are this factor apart, so that the acceleration gets ever longer runs.</summary>
    public double Growth { get; init; } = 1.3;

    /// <summary>Before this, movement tells more about the starting point than about the balance.</summary>
    public int FirstAdaptation { get; init; } = 50;

    /// <summary>
    /// Until the Lagrangian has settled, the gap is no more than this, or <see cref="LeastGapShare"/> of the run. That
    /// suits a Lagrangian which moves mostly when the penalty changes. Afterwards it would keep the residual up.
    /// </summary>
    public int? GapWhileUnsettled { get; init; }

    /// <inheritdoc cref="GapWhileUnsettled"/>
    public double LeastGapShare { get; init; } = 0.05;

    /// <summary>
    /// Whether the metric stays as it is in a run that is nearly done. A change sets trackers back by more than it
    /// can then make good.
    /// </summary>
    public bool SparesLastStretch { get; init; }
}
