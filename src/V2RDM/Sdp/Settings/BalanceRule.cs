namespace V2RDM.Sdp;

/// <summary>What the rows of a block aim for, as the ratio of M to Z on the diagonal, and how they get there.</summary>
/// <param name="Start">The aim at first.</param>
/// <param name="Power">The aim follows the ratio of how far Z and M have lately moved, to this power.</param>
/// <param name="Range">Its logarithm stays within this of where it began.</param>
internal sealed record BalanceRule(double Start, double Power, double Range)
{
    /// <summary>
    /// That ratio counts as this at most. Under too strong a penalty it hardly falls below a half, but under too weak a
    /// one it soars. So the aims would overshoot, and then take hundreds of iterations to come down.
    /// </summary>
    public double MostRatio { get; init; } = double.MaxValue;

    /// <summary>
    /// The logarithm of the ratio is carried on along its last change, by this share of it. The ratio turns only some
    /// updates after the penalty has passed its best, so that without this the aims swing.
    /// </summary>
    public double Anticipation { get; init; }

    /// <summary>
    /// At the end of a run a scale is about a tenth over the cube root of its row's diagonal entry of M. A structured
    /// block starts with this in place of the tenth, since its Z has yet to grow.
    /// </summary>
    public double FirstScale { get; init; } = 0.3;

    /// <summary>For that, no entry counts as less than this.</summary>
    public double LeastFirstDiagonal { get; init; } = 1e-4;

    /// <summary>An exponent of 1/4 would balance a row in one update; less damps the noise of early iterates.</summary>
    public double ScalePower { get; init; } = 3.0 / 16;

    /// <summary>Movements below this share of a typical row's say nothing about the balance.</summary>
    public double MovementFloor { get; init; } = 0.03;

    /// <summary>A diagonal entry is uncertain by this multiple of its row's residual.</summary>
    public double RowNoise { get; init; } = 3;

    /// <summary>It is uncertain by this multiple of the whole residual too, since errors pass between rows.</summary>
    public double OverallNoise { get; init; } = 0.3;

    /// <summary>Rows are centred again when a stale mean accounts for this share of a diagonal entry.</summary>
    public double StaleCentre { get; init; } = 0.2;
}
