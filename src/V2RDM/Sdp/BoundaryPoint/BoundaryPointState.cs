namespace V2RDM.Sdp;

/// <summary>
/// A state of the boundary-point method. The point and the metric suffice to start on a new objective.
/// </summary>
/// <param name="Point">s = M − Z in the metric, as a padded stack of packed blocks.</param>
/// <param name="Metrics">The metric of each block.</param>
/// <param name="Progress">What else it takes to go on with the same run; null in a start for another.</param>
internal sealed record BoundaryPointState(double[] Point, MetricState[] Metrics, RunProgress? Progress = null)
{
    /// <summary>The same for the structured blocks, if there are any.</summary>
    public LowRankState? LowRank { get; init; }

    /// <summary>Whether it is where a run on a neighbouring problem ended.</summary>
    public bool IsOfAnotherObjective { get; init; }

    public int StructuredBlocks => LowRank?.Blocks.Length ?? 0;

    public LowRankState RequireLowRank() => LowRank ?? throw SavedState.Mismatch("low-rank dual");
}

/// <summary>The structured blocks just after a restart, when s = Lx + l − Z.</summary>
/// <param name="Variables">x.</param>
/// <param name="Blocks">Each block; or none, to start with no dual.</param>
internal sealed record LowRankState(double[] Variables, LowRankBlockState[] Blocks);

/// <summary>One structured block.</summary>
/// <param name="Factor">R, row-major and in the metric, with Z = R Rᵀ.</param>
/// <param name="Further">Likewise, the vectors that are tracked beyond those of R.</param>
/// <param name="Metric">The metric.</param>
internal sealed record LowRankBlockState(double[] Factor, double[] Further, MetricState Metric);

/// <summary>The three numbers that a <see cref="BlockMetric"/> has for each row.</summary>
internal sealed record MetricState(double[] Scales, double[] Means, double[] Biases)
{
    /// <summary>That under which a block is seen as it is.</summary>
    public static MetricState Identity(int rows) =>
        new([.. Enumerable.Repeat(1.0, rows)], new double[rows], new double[rows]);
}

/// <summary>How far a run has come.</summary>
/// <param name="Schedule">When the metric changes next.</param>
/// <param name="History">Each iteration so far.</param>
/// <param name="MarkedPrimal">M at the last mark.</param>
/// <param name="MarkedDual">Z at the last mark.</param>
/// <param name="Acceleration">The acceleration's history; null if it was too large to keep.</param>
internal sealed record RunProgress(
    ScheduleState Schedule,
    PastIteration[] History,
    double[] MarkedPrimal,
    double[] MarkedDual,
    AndersonState? Acceleration
);

/// <summary>The counters of a <see cref="MetricSchedule"/>.</summary>
internal readonly record struct ScheduleState(int Iteration, int NextUpdate, int NextMark);

/// <summary>What <see cref="Termination"/> remembers of an iteration.</summary>
internal readonly record struct PastIteration(double Lagrangian, double Residual);

/// <summary>The history of <see cref="Anderson"/>.</summary>
/// <param name="Recorded">The differences recorded since the last reset; −1 before the first step.</param>
/// <param name="LastResidual">The last f.</param>
/// <param name="LastStep">The last s after its plain step.</param>
/// <param name="Gram">The inner products of the differences of f.</param>
/// <param name="Changes">The differences of f, segment by segment, and then those of s.</param>
internal sealed record AndersonState(
    int Recorded,
    double[] LastResidual,
    double[] LastStep,
    double[] Gram,
    double[] Changes
);
