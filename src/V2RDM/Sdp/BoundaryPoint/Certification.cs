namespace V2RDM.Sdp;

/// <summary>
/// Turns the end of a boundary-point run into a lower bound. Z − f meets the dual equalities, but has slightly negative
/// eigenvalues, for which the bound pays. So the iteration goes on with the dual cone shifted inward until it has none.
/// </summary>
/// <param name="iterate">The iterate, just evaluated. It is used up.</param>
/// <param name="reached">Its objectives, which progress keeps showing.</param>
/// <param name="limits">The limits.</param>
internal sealed class Certification(SplitIterate iterate, Objectives reached, RunLimits limits)
{
    /// <summary>Iterations between two looks at the eigenvalues.</summary>
    private const int CheckInterval = 4;

    /// <param name="tighten">Whether to iterate, or to take the dual point as it is.</param>
    public double LowerBound(bool tighten)
    {
        double bound = PresentBound();
        if (!tighten || limits.Exhausted() is not null)
            return bound;

        double margin = 1e-13 + Tuning.Margin * Math.Max(0, Violation());
        double earlierViolation = double.PositiveInfinity;
        bool marginIsNew = true;
        for (int done = 1; done <= Tuning.CertificationIterations && limits.Exhausted() is null; done++)
        {
            if (marginIsNew)
                iterate.ResetAcceleration();
            else
                iterate.Step();
            marginIsNew = false;
            double residual = Evaluate(margin);
            if (done % CheckInterval != 0)
                continue;

            double violation = Violation();
            if (violation <= 0)
                break;
            if (done % Tuning.MarginReview != 0)
                continue;

            // If the residual is still mostly the unshifted problem's own, and stands still, the margin must grow to
            // cover it.
            bound = Math.Max(bound, PresentBound());
            marginIsNew = violation > 0.8 * earlierViolation && residual < 3 * reached.Residual;
            if (marginIsNew)
                margin = 1.5 * (margin + violation);
            earlierViolation = marginIsNew ? double.PositiveInfinity : violation;
        }

        return Math.Max(bound, PresentBound());
    }

    /// <summary>One iteration of the shifted problem, up to its step. Returns |f|.</summary>
    private double Evaluate(double margin)
    {
        iterate.ProjectOntoCones();
        iterate.ShiftDual(margin);
        limits.Lap(Phase.Projection);
        iterate.SolveForVariables();
        limits.Lap(Phase.LinearSolve);
        double residual = iterate.MeasureResidual().Residual;
        limits.Report(reached.Primal, reached.Dual, residual);
        limits.Lap(Phase.Acceleration);
        return residual;
    }

    private double Violation()
    {
        double violation = -iterate.LowestDualEigenvalue();
        limits.Lap(Phase.Certificate);
        return violation;
    }

    private double PresentBound()
    {
        double bound = iterate.LowerBound();
        limits.Lap(Phase.Certificate);
        return bound;
    }
}
