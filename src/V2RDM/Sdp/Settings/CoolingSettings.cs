namespace V2RDM.Sdp;

/// <summary>The effort of one <see cref="Cooling"/>.</summary>
/// <param name="StageLength">The iterations after each weakening of the penalty.</param>
/// <param name="Budget">The most iterations in all.</param>
internal readonly record struct CoolingPlan(int StageLength, int Budget);

/// <summary>The settings of <see cref="Cooling"/>, and of the <see cref="ProofSchedule"/> that budgets it.</summary>
internal sealed record CoolingSettings
{
    /// <summary>A stage weakens the penalty by this factor. 2 takes twice the stages for the same bound.</summary>
    public double Factor { get; init; } = 4;

    /// <summary>
    /// While the dual lags, the factor grows up to this: what lags in Z goes only under a weak penalty.
    /// </summary>
    public double FactorIfLagging { get; init; } = 64;

    /// <summary>The factor while the residual hardly grows, so that the dual keeps up.</summary>
    public double FactorIfKeepingUp { get; init; } = 4;

    /// <summary>
    /// With structured blocks, a stage is gentler if it would lose more than this share of the tolerance.
    /// </summary>
    public double LossOfStage { get; init; } = 0.08;

    /// <summary>Where a limit leaves few stages, their factor is raised up to this.</summary>
    public double FactorIfHurried { get; init; } = 64;

    /// <summary>
    /// With less cooling than this in all, a certificate is tried only if the residual is very small.
    /// </summary>
    public double LeastWeight { get; init; } = 1;

    public int MostStages { get; init; } = 8;

    /// <summary>A proof has the iterations of so many more, for its finish.</summary>
    public int SpareStages { get; init; } = 4;

    /// <summary>The iterations of a stage, unless the run is a slow one.</summary>
    public int StageLength { get; init; } = 12;

    /// <summary>A slow run cools slowly too: a stage has one iteration for each so many of the run.</summary>
    public int IterationsPerStageStep { get; init; } = 100;

    /// <summary>Within a limit, stages are cut down so that so many fit.</summary>
    public int StagesToFit { get; init; } = 8;

    /// <summary>They are never cut below this.</summary>
    public int ShortestStage { get; init; } = 8;

    /// <summary>The iterations that cooling leaves for its <see cref="IFinisher"/>.</summary>
    public int FinishIterations { get; init; } = 16;

    /// <summary>The effort at a limit, for which its budget is kept back.</summary>
    public CoolingPlan AtLimit { get; init; } = new(StageLength: 12, Budget: 96);

    /// <summary>After a failed proof, the run grows by this factor before the next.</summary>
    public double ProofGrowth { get; init; } = 1.15;

    /// <summary>A long run first renews its bound after so many iterations.</summary>
    public int FirstRenewal { get; init; } = 150;

    /// <summary>A run is long once the work of its iterations adds up to this: some twenty seconds.</summary>
    public double WorkBeforeRenewal { get; init; } = 2e11;

    /// <summary>Renewals are this factor apart, so that their share of a run keeps falling.</summary>
    public double RenewalGrowth { get; init; } = 3;

    public int RenewalIterations { get; init; } = 52;

    /// <summary>A product of factors that aim at <see cref="LeastWeight"/> may miss it by their rounding.</summary>
    public bool IsBelowLeastWeight(double weight) => 1.01 * weight < LeastWeight;
}
