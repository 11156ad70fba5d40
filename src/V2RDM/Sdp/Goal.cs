namespace V2RDM.Sdp;

/// <summary>What a solver is asked for.</summary>
/// <param name="Tolerance">How close the objective must be to the optimum.</param>
/// <param name="Bound">Where its certificates go.</param>
/// <param name="NeedsProof">
/// Whether the bound must come within the tolerance too. A mere step of a larger calculation does without.
/// </param>
internal sealed record Goal(double Tolerance, BestBound Bound, bool NeedsProof = true)
{
    /// <summary>
    /// Whether the bound proves an objective to be at most the tolerance above the optimum, and does not prove it to be
    /// more than half of that below.
    /// </summary>
    public bool IsProved(double objective)
    {
        double aboveBound = objective - Bound.Value;
        return aboveBound <= Tolerance && aboveBound >= -Tolerance / 2;
    }
}
