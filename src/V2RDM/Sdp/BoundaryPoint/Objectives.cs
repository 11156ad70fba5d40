namespace V2RDM.Sdp;

/// <summary>What one iteration of the boundary-point method says about the optimum.</summary>
/// <param name="Primal">c·x, with the constant.</param>
/// <param name="Dual">The dual objective at Z − f.</param>
/// <param name="Lagrangian">c·x − Z·f, which is wrong only to second order in f.</param>
/// <param name="Residual">|f|, in the metric.</param>
internal readonly record struct Objectives(double Primal, double Dual, double Lagrangian, double Residual)
{
    /// <summary>
    /// The share of |f|² that is only the last move of x, as the structured blocks see it. The rest is the distance of
    /// the blocks from their cones.
    /// </summary>
    public double MovingShare { get; init; }
}
