namespace V2RDM.Sdp;

/// <summary>
/// A fresh run tracks its structured blocks in single precision, which is faster, but whose rounding leaves a floor
/// under the residual. This says when that phase should end.
/// </summary>
/// <param name="leastResidual">See <see cref="TrackerSettings.LeastSingleResidual"/>.</param>
internal sealed class SinglePrecisionPhase(double leastResidual)
{
    /// <summary>
    /// The residual must have fallen within so many changes of the metric, each of which disturbs it.
    /// </summary>
    private const int Patience = 16;

    private const double Rounding = 6e-8;

    /// <summary>Within this factor of the floor, rounding begins to cost iterations.</summary>
    private const double Clearance = 4;

    private readonly List<double> residuals = [];

    /// <summary>Whether the residual at a change of the metric is near that floor, or has ceased to fall.</summary>
    /// <param name="residual">The residual.</param>
    /// <param name="magnification">See <see cref="ILowRankPart.Magnification"/>.</param>
    public bool EndsAt(double residual, double magnification)
    {
        bool hasFallen = residuals.Count < Patience || residual < residuals[^Patience];
        residuals.Add(residual);
        double least = Math.Max(leastResidual, Clearance * Rounding * magnification);
        return residual < least || !hasFallen;
    }
}
