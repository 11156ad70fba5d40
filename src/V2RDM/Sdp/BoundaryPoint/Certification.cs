namespace V2RDM.Sdp;

/// <summary>
/// Turns an iterate of dense blocks into a lower bound. Z − f meets the dual equalities, but has negative eigenvalues
/// of about the size of f, for which the bound pays to first order, while the Lagrangian is right to second. So the
/// iterate is cooled: a weaker penalty shrinks f beside Z and hardly moves the value. Then the dual cone is shifted
/// inward, until Z − f is positive.
/// </summary>
internal sealed class Certification(SideRun run)
{
    /// <summary>Iterations between two looks at the eigenvalues.</summary>
    private const int CheckInterval = 4;

    private readonly SplitIterate iterate = run.Iterate;
    private readonly BestBound bound = run.Bound;
    private double factor = Tuning.Cooling;

    /// <summary>Raises the bound.</summary>
    /// <param name="plan">The effort. With no budget, the iterate is certified as it is.</param>
    /// <param name="enough">A bound that is high enough; infinity if none is.</param>
    public void Tighten(CoolingPlan plan, double enough)
    {
        Certify(positive: false);
        run.Allow(plan.Budget);
        if (bound.Value >= enough || !run.MayGoOn)
            return;

        // With few iterations, many short stages do better than a few full ones.
        int affordable = (run.Left - Tuning.ShiftIterations) / Tuning.MostStages;
        run.OnCopy(() => CoolAndShift(Math.Clamp(affordable, Tuning.ShortestStage, plan.StageLength), enough));
    }

    private void CoolAndShift(int stageLength, double enough)
    {
        while (MayCool(stageLength) && Tuning.Margin * Violation() > AffordableShift(enough))
            Cool(stageLength);
        ShiftUntilPositive(enough, stageLength);

        // What is still missing may be the rounding in the dual equalities, which cooling shrinks as well.
        while (bound.Value < enough && MoreCoolingMayHelp(enough, stageLength))
        {
            Cool(stageLength);
            ShiftUntilPositive(enough, stageLength);
        }
    }

    private bool MayCool(int stageLength) =>
        run.Stages < Tuning.MostStages && run.Left >= stageLength + Tuning.ShiftIterations && run.MayGoOn;

    private bool MoreCoolingMayHelp(double enough, int stageLength) =>
        AffordableShift(enough) > 0 && MayCool(stageLength);

    /// <summary>
    /// The shift that would use up most of the room between the Lagrangian and a bound that is high enough.
    /// </summary>
    private double AffordableShift(double enough)
    {
        double room = run.Now.Lagrangian - bound.CertificateFor(enough);
        return Tuning.ShiftShare * room * iterate.DualWeight / iterate.Dense.PrimalTrace();
    }

    private void ShiftUntilPositive(double enough, int stageLength)
    {
        if (run.Stages > 0)
            Certify(positive: false);
        if (bound.Value >= enough)
            return;
        double violation = Violation();
        double margin = 1e-13 * iterate.DualWeight + Tuning.Margin * Math.Max(0, violation);

        // A wider margin is reached sooner, if there is room for it.
        margin = Math.Max(margin, Math.Min(AffordableShift(enough), 2 * margin));
        double unshifted = run.Now.Residual;
        double earlierViolation = double.PositiveInfinity;
        bool positive = false;
        iterate.ResetAcceleration();
        run.Evaluate(margin);
        for (int done = CheckInterval; run.MayGoOn; done += CheckInterval)
        {
            run.Advance(done == CheckInterval ? CheckInterval - 1 : CheckInterval, margin);
            violation = Violation();
            positive = violation <= 0;
            if (positive)
                break;
            if (done % Tuning.MarginReview != 0)
                continue;
            Certify(positive: false);
            if (bound.Value >= enough || MoreCoolingMayHelp(enough, stageLength))
                return;

            // If the residual is still mostly the unshifted problem's own, and stands still, the margin must grow to
            // cover it.
            bool stuck = violation > 0.8 * earlierViolation && run.Now.Residual < 3 * unshifted;
            earlierViolation = stuck ? double.PositiveInfinity : violation;
            if (!stuck)
                continue;
            margin = 1.5 * (margin + violation);
            iterate.ResetAcceleration();
            run.Evaluate(margin);
        }

        Certify(positive);
    }

    private void Certify(bool positive)
    {
        bound.Offer(iterate.Dense.LowerBound(iterate.Program, iterate.DualWeight, positive));
        run.Limits.Lap(Phase.Certificate);
    }

    private double Violation()
    {
        double violation = -iterate.Dense.LowestDualEigenvalues().Min();
        run.Limits.Lap(Phase.Certificate);
        return violation;
    }

    private void Cool(int stageLength)
    {
        double residualBefore = run.Now.Residual;
        run.Cool(factor, stageLength);

        // A residual that grows with the factor lies in Z, where it is slow to go until the penalty is far weaker.
        bool gainedLittle = run.Now.Residual > Math.Sqrt(factor) * residualBefore;
        double strongest = run.IsCounted ? Tuning.StrongestCooling : Tuning.Cooling;
        factor = gainedLittle ? Math.Min(Tuning.Cooling * factor, strongest) : Tuning.Cooling;
    }
}
