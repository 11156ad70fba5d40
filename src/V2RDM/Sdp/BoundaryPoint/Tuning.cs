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
    /// Row scales stay within this factor of 1. Beyond it, nearly exact problems lose the factorisation to rounding.
    /// </summary>
    public const double ScaleRange = 100;

    /// <summary>An exponent of 1/4 would balance a row in one update; less damps the noise of early iterates.</summary>
    public const double ScalePower = 3.0 / 16;

    /// <summary>The ratio of M to Z on the diagonal that a row starts out aiming for.</summary>
    public const double Balance = 4;

    /// <summary>A row's aim follows the ratio of how far Z and M have lately moved, to this power.</summary>
    public const double BalancePower = 1.25;

    /// <summary>The logarithm of a row's aim stays within this of where it began.</summary>
    public const double BalanceRange = 3;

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
    /// The dual cone is shifted by this multiple of the dual point's violation. More loses bound and gains no speed.
    /// </summary>
    public const double Margin = 1.5;

    /// <summary>Iterations after which a margin that is not bringing feasibility nearer is widened.</summary>
    public const int MarginReview = 24;

    /// <summary>
    /// Above this many packed entries a checkpoint leaves out the acceleration's history, which would pass 256 MB.
    /// </summary>
    public const int LargestSavedHistory = 800_000;

    /// <summary>The most iterations spent on making the dual point exactly feasible.</summary>
    public const int CertificationIterations = 400;

    /// <summary>The iterations kept back from a limit for that.</summary>
    public const int CertificationReserve = 80;
}
