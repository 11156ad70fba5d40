namespace V2RDM.Sdp;

/// <summary>The constants of the boundary-point method. One set serves every problem.</summary>
internal static class Tuning
{
    /// <summary>
    /// Steps that Anderson acceleration remembers. 10 costs a tenth more iterations; 32 saves only a twentieth.
    /// </summary>
    public const int AndersonMemory = 20;

    /// <summary>
    /// Added to the diagonal of its normal equations, relatively, so that nearly parallel steps do no harm.
    /// </summary>
    public const double AndersonRegularisation = 1e-9;

    /// <summary>An extrapolated step is undone if it multiplies the residual by more than this.</summary>
    public const double AndersonSafeguard = 2;

    /// <summary>
    /// The plain step is this multiple of the residual. Any value below 2 converges; a long step helps after each
    /// reset.
    /// </summary>
    public const double Relaxation = 1.5;

    /// <summary>The metric is first updated after this many iterations.</summary>
    public const int FirstUpdate = 10;

    /// <summary>Updates are at least this many iterations apart, or the acceleration would have no history.</summary>
    public const int UpdateGap = 15;

    /// <summary>Later updates are this factor apart, so that the acceleration gets ever longer runs.</summary>
    public const double UpdateGrowth = 1.3;

    /// <summary>
    /// With structured blocks, a Lagrangian that drifts moves mostly when the penalty changes. So while it drifts, the gap
    /// is no more than this, or <see cref="LeastGapShare"/> of the run. Afterwards that would keep the residual up.
    /// </summary>
    public const int StructuredGap = 50;

    /// <inheritdoc cref="StructuredGap"/>
    public const double LeastGapShare = 0.05;

    /// <summary>Row scales stay within this factor of 1.</summary>
    public const double ScaleRange = 100;

    /// <summary>An exponent of 1/4 would balance a row in one update; less damps the noise of early iterates.</summary>
    public const double ScalePower = 3.0 / 16;

    /// <summary>Movements below this share of a typical row's say nothing about the balance.</summary>
    public const double MovementFloor = 0.03;

    /// <summary>A diagonal entry is uncertain by this multiple of its row's residual.</summary>
    public const double RowNoise = 3;

    /// <summary>It is uncertain by this multiple of the whole residual too, since errors pass between rows.</summary>
    public const double OverallNoise = 0.3;

    /// <summary>Rows are centred again when a stale mean accounts for this share of a diagonal entry.</summary>
    public const double StaleCentre = 0.2;

    /// <summary>Before this iteration, movement tells more about the starting point than about the balance.</summary>
    public const int FirstAdaptation = 50;

    /// <summary>
    /// The residual must fall to this multiple of the tolerance. Where the iterate slides along a nearly flat face,
    /// both objectives stand still while they are wrong by up to about the residual.
    /// </summary>
    public const double ResidualPerTolerance = 0.7;

    /// <summary>
    /// A violation outside the metric is priced at this multiple of the mean diagonal of Z. It lies where Z is largest,
    /// or has yet to grow: after a warm start from an unlike problem it has cost four times the mean.
    /// </summary>
    public const double ViolationMarkup = 10;

    /// <summary>Large coefficients do not tighten that demand beyond this, where no such face was ever seen.</summary>
    public const double SmallResidual = 1e-5;

    /// <summary>
    /// The dual cone is shifted by this multiple of the dual point's violation. More loses bound and gains no speed.
    /// </summary>
    public const double Margin = 1.5;

    /// <summary>Iterations after which a margin that is not bringing feasibility nearer is widened.</summary>
    public const int MarginReview = 24;

    /// <summary>
    /// Above this many packed entries a checkpoint leaves out the acceleration's history, which would pass 256 MB.
    /// </summary>
    public const int LargestSavedHistory = 800_000;

    /// <summary>The iterations kept back from a limit, to raise the bound in.</summary>
    public const int CertificationReserve = 96;

    /// <summary>
    /// Each stage of cooling weakens the penalty by this factor. 2 takes twice the stages for the same bound.
    /// </summary>
    public const double Cooling = 4;

    /// <summary>While stages gain little, their factor grows up to this.</summary>
    public const double StrongestCooling = 64;

    /// <summary>Stages are cut down to this, if that lets more of them fit within a limit.</summary>
    public const int ShortestStage = 8;

    /// <summary>The iterations after each cooling, unless the run is a slow one.</summary>
    public const int StageLength = 12;

    /// <summary>The most stages of cooling.</summary>
    public const int MostStages = 8;

    /// <summary>The iterations that cooling leaves for the shift of the dual cone.</summary>
    public const int ShiftIterations = 16;

    /// <summary>
    /// The share of the room between the Lagrangian and the bound that is wanted, which the shift may use up.
    /// </summary>
    public const double ShiftShare = 0.7;

    /// <summary>After a failed proof, the run grows by this factor before the next.</summary>
    public const double ProofGrowth = 1.15;

    /// <summary>A long run first renews its bound after this many iterations.</summary>
    public const int FirstRenewal = 150;

    /// <summary>
    /// The same with structured blocks. Their renewal costs as much as 70 iterations, and gives little this early.
    /// </summary>
    public const int FirstStructuredRenewal = 300;

    /// <summary>
    /// A run is long once the cubed sides of the blocks it has projected add up to this: some twenty seconds.
    /// </summary>
    public const double WorkBeforeRenewal = 2e11;

    /// <summary>Renewals are this factor apart, so that their share of a run keeps falling.</summary>
    public const double RenewalGrowth = 3;

    /// <summary>The iterations of a renewal.</summary>
    public const int RenewalIterations = 52;

    /// <summary>
    /// A pivot of LᵀL must keep this share of its terms. With less, rounding leaves so few digits in the factor that
    /// the refinement of the solves can diverge.
    /// </summary>
    public const double LeastPivotShare = 1e-11;

    /// <summary>
    /// Until it does, the row scales are raised to this power, up to <see cref="MostNarrowings"/> times.
    /// </summary>
    public const double Narrowing = 0.85;

    /// <inheritdoc cref="Narrowing"/>
    public const int MostNarrowings = 12;

    /// <summary>
    /// A warm start raises its scales to this power. Those of a finished run suit a tiny residual and the very null
    /// spaces of its optimum, and would hold the iterate there.
    /// </summary>
    public const double WarmNarrowing = 0.7;

    /// <summary>
    /// Steps between two restarts, when there are structured blocks. Each adds a factor that products must include.
    /// </summary>
    public const int RestartInterval = 7;

    /// <summary>
    /// The rank that the dual of a structured block may have at first. Early iterates would want far more.
    /// </summary>
    public const int FirstRankLimit = 20;

    /// <summary>That limit grows by a quarter when it has held for so many projections in a row.</summary>
    public const int RankPatience = 16;

    /// <summary>The steps that bring a tracker from random vectors to its first projection.</summary>
    public const int FirstTrackerSteps = 6;

    /// <summary>
    /// The rounding allowed for in LᵀZ of the structured blocks, relative to its size. It takes several products.
    /// </summary>
    public const double ImageRounding = 10 * Certificate.Rounding;

    /// <summary>Before structured blocks are cooled, all scales are raised to this power.</summary>
    public const double Relaxing = 0.7;

    /// <summary>
    /// The iterations kept back from a limit when there are structured blocks, whose duals cool more slowly.
    /// </summary>
    public const int StructuredReserve = 160;

    /// <summary>In those units, the cost of an entry of a copy of a kernel.</summary>
    public const double WorkOfKernelEntry = 20;

    /// <summary>
    /// The fewest vectors that are tracked beyond the negative ones. Ten save a few iterations, but no time.
    /// </summary>
    public const int FurtherVectors = 4;

    /// <summary>
    /// A tracker leaves a vector out if what is new in it has less than this share of the squares of the terms that
    /// make it.
    /// </summary>
    public const double Dependence = 1e-8;

    /// <summary>The same in single precision.</summary>
    public const double SingleDependence = 1e-5;

    /// <summary>Below this residual the rounding of single precision costs iterations, whatever the scales.</summary>
    public const double LeastSingleResidual = 5e-5;

    /// <summary>
    /// From this magnification on, which core orbitals bring, one step of the trackers lags so far behind that the residual
    /// hardly falls. Below it a second step costs more than it saves.
    /// </summary>
    public const double SteepMagnification = 1000;

    /// <summary>The aims of a program of dense blocks.</summary>
    public static readonly BalanceRule Balance = new(Start: 4, Power: 1.25, Range: 3);

    /// <summary>
    /// Those of the structured blocks. At half filling some rows need a far stronger penalty than the rest, and until
    /// they have it, the Lagrangian lies too low and creeps upward. So the aims start high, and move fast and far.
    /// </summary>
    public static readonly BalanceRule StructuredBalance = new(Start: 400, Power: 2.5, Range: 6);

    /// <summary>Those of the dense blocks beside them.</summary>
    public static readonly BalanceRule BalanceBesideStructured = new(Start: 16, Power: 2, Range: 6);
}
