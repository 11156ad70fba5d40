namespace V2RDM.Sdp;

/// <summary>
/// Turns an iterate into a lower bound. Z − f meets the dual equalities, but has negative eigenvalues of about the size
/// of f, for which the bound pays to first order, while the Lagrangian is right to second. So the iterate is cooled: a
/// weaker penalty shrinks f beside Z and hardly moves the value. Then the dual cone is shifted inward, until Z − f is
/// positive. In the end the iterate is put back as it was.
/// </summary>
/// <param name="iterate">The iterate, just evaluated.</param>
/// <param name="reached">Its objectives, which progress keeps showing.</param>
/// <param name="bound">Where the certificates go.</param>
/// <param name="limits">The limits.</param>
internal sealed class Certification(SplitIterate iterate, Objectives reached, BestBound bound, RunLimits limits)
{
    private int stages;
    private double factor = Tuning.Cooling;

    /// <summary>Raises the bound.</summary>
    /// <param name="plan">The effort. With no budget, the iterate is certified as it is.</param>
    /// <param name="enough">A bound that is high enough; by default none is.</param>
    public void Tighten(CoolingPlan plan, double enough = double.PositiveInfinity)
    {
        now = reached;
        Certify(positive: false);
        left = Math.Min(plan.Budget, limits.IterationsLeft);
        if (bound.Value >= enough || !MayGoOn())
            return;
        double[] point = iterate.CopyPoint();
        try
        {
            // With few iterations, many short stages do better than a few full ones.
            int affordable = (left - Tuning.ShiftIterations) / Tuning.MostStages;
            CoolAndShift(Math.Clamp(affordable, Tuning.ShortestStage, plan.StageLength), enough);
        }
        catch (ArithmeticException)
        {
            // The bounds so far hold, and the point is put back.
        }
        finally
        {
            iterate.ReturnTo(point);
        }
    }

    /// <summary>Iterations between two looks at the eigenvalues.</summary>
    private const int CheckInterval = 4;

    private Objectives now;
    private int left;

    private bool MayGoOn() => left > 0 && limits.Exhausted() is null;

    /// <summary>
    /// The shift that would use up most of the room between the Lagrangian and a bound that is high enough.
    /// </summary>
    private double AffordableShift(double enough)
    {
        double room = now.Lagrangian - bound.CertificateFor(enough);
        return Tuning.ShiftShare * room * iterate.DualWeight / iterate.PrimalTrace();
    }

    private bool ShiftIsCheap(double violation, double enough) => Tuning.Margin * violation <= AffordableShift(enough);

    private void ShiftUntilPositive(double violation, double enough, int stageLength)
    {
        if (stages > 0)
            Certify(positive: false);
        if (bound.Value >= enough)
            return;
        double margin = 1e-13 * iterate.DualWeight + Tuning.Margin * Math.Max(0, violation);

        // A wider margin is reached sooner, if there is room for it.
        margin = Math.Max(margin, Math.Min(AffordableShift(enough), 2 * margin));
        double unshifted = now.Residual;
        double earlierViolation = double.PositiveInfinity;
        iterate.ResetAcceleration();
        Evaluate(margin);
        for (int done = CheckInterval; MayGoOn(); done += CheckInterval)
        {
            Advance(done == CheckInterval ? CheckInterval - 1 : CheckInterval, margin);
            violation = Violation();
            if (violation <= 0)
                break;
            if (done % Tuning.MarginReview != 0)
                continue;

            Certify(positive: false);
            if (bound.Value >= enough || MoreCoolingMayHelp(enough, stageLength))
                return;

            // If the residual is still mostly the unshifted problem's own, and stands still, the margin must grow to
            // cover it.
            bool stuck = violation > 0.8 * earlierViolation && now.Residual < 3 * unshifted;
            earlierViolation = stuck ? double.PositiveInfinity : violation;
            if (!stuck)
                continue;
            margin = 1.5 * (margin + violation);
            iterate.ResetAcceleration();
            Evaluate(margin);
        }

        Certify(positive: violation <= 0);
    }

    private void Advance(int count, double margin)
    {
        for (int done = 0; done < count && MayGoOn(); done++)
        {
            double residualBefore = now.Residual;
            iterate.Step();
            Evaluate(margin);
            if (iterate.WasExtrapolated && now.Residual > Tuning.AndersonSafeguard * residualBefore && MayGoOn())
            {
                iterate.UndoExtrapolation();
                Evaluate(margin);
            }
        }
    }

    /// <summary>One iteration of the shifted problem, up to its step.</summary>
    private void Evaluate(double margin)
    {
        iterate.ProjectOntoCones();
        if (margin != 0)
            iterate.ShiftDual(margin);
        limits.Lap(Phase.Projection);
        iterate.SolveForVariables();
        limits.Lap(Phase.LinearSolve);
        now = iterate.MeasureResidual();
        limits.Lap(Phase.Acceleration);
        limits.Report(reached.Primal, reached.Dual, reached.Residual, bound.Known);
        left--;
    }

    private double Violation()
    {
        double violation = -iterate.LowestDualEigenvalues().Min();
        limits.Lap(Phase.Certificate);
        return violation;
    }

    private void CoolAndShift(int stageLength, double enough)
    {
        double violation = Violation();
        while (MayCool(stageLength) && !ShiftIsCheap(violation, enough))
            violation = Cool(stageLength);
        ShiftUntilPositive(violation, enough, stageLength);

        // What is still missing may be the rounding in the dual equalities, which cooling shrinks as well.
        while (bound.Value < enough && MoreCoolingMayHelp(enough, stageLength))
            ShiftUntilPositive(Cool(stageLength), enough, stageLength);
    }

    private bool MoreCoolingMayHelp(double enough, int stageLength) =>
        AffordableShift(enough) > 0 && MayCool(stageLength);

    private bool MayCool(int stageLength) =>
        stages < Tuning.MostStages && left >= stageLength + Tuning.ShiftIterations && MayGoOn();

    /// <summary>One stage of cooling. Returns the violation after it.</summary>
    private double Cool(int stageLength)
    {
        double residualBefore = now.Residual;
        iterate.Cool(factor);
        stages++;
        Evaluate(margin: 0);
        Advance(stageLength - 1, margin: 0);

        // A residual that grows with the factor lies in Z, where it is slow to go until the penalty is far weaker.
        bool gainedLittle = now.Residual > Math.Sqrt(factor) * residualBefore;
        factor = gainedLittle ? Math.Min(Tuning.Cooling * factor, Tuning.StrongestCooling) : Tuning.Cooling;
        return Violation();
    }

    private void Certify(bool positive)
    {
        bound.Offer(iterate.LowerBound(positive));
        limits.Lap(Phase.Certificate);
    }
}
