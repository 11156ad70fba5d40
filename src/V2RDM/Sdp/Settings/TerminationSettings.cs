namespace V2RDM.Sdp;

/// <summary>The settings of <see cref="Termination"/>.</summary>
internal sealed record TerminationSettings
{
    /// <summary>Whether the dual objective must agree with the Lagrangian, as the primal one must.</summary>
    public bool TrustsDual { get; init; } = true;

    /// <summary>
    /// The residual must fall to this multiple of the tolerance. Where the iterate slides along a nearly flat face,
    /// both objectives stand still while they are wrong by up to about the residual.
    /// </summary>
    public double ResidualPerTolerance { get; init; } = 0.7;

    /// <summary>
    /// Its product with the norm of the structured duals must fall to this multiple of the tolerance. That is about
    /// what they can still gain by growing, and unlike the residual, a weak penalty cannot make it small.
    /// </summary>
    public double RiskPerTolerance { get; init; } = 1.3;

    /// <summary>
    /// <see cref="ResidualPerTolerance"/> leaves out the <see cref="Objectives.MovingShare"/>, up to this. Only a
    /// distance from the cones can put the objective too low, and the proof finds out an x that is still on its way.
    /// </summary>
    public double MostMovingShare { get; init; } = 0.5;

    /// <summary>
    /// Over the last quarter of a run, the Lagrangian may have fallen by this multiple of the tolerance.
    /// </summary>
    public double MostFall { get; init; } = 0.4;

    /// <summary>
    /// The same for a rise. The proof finds out a Lagrangian that is still too high, but not one that is too low.
    /// </summary>
    public double MostRise { get; init; } = 0.4;

    /// <summary>
    /// Large coefficients do not tighten the demand on the residual beyond this, where no such face is known.
    /// </summary>
    public double SmallResidual { get; init; } = 1e-5;

    /// <summary>
    /// A violation outside the metric is priced at this multiple of the mean diagonal of Z. It lies where Z is largest,
    /// or has yet to grow: after a warm start from an unlike problem it can cost four times the mean.
    /// </summary>
    public double ViolationMarkup { get; init; } = 10;
}
