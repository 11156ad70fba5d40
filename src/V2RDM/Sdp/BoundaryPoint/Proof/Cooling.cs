namespace V2RDM.Sdp;

/// <summary>
/// Raises the bound of a run. Z − f meets the dual equalities, but has negative eigenvalues of about the size of f,
/// for which the bound pays to first order, while the Lagrangian is right to second. So a copy of the iterate is
/// cooled, in stages: a weaker penalty shrinks f beside Z and hardly moves the value.
/// </summary>
/// <param name="run">The iterate.</param>
/// <param name="finisher">What makes the certificate.</param>
/// <param name="settings">The settings.</param>
internal sealed class Cooling(SideRun run, IFinisher finisher, CoolingSettings settings)
{
    private double nextFactor = settings.Factor;
    private int stageLength;
    private int stages;

    /// <summary>The factor that is left to reach the least weight.</summary>
    private double Missing => settings.LeastWeight / run.Iterate.DualWeight;

    /// <param name="plan">The effort. With no budget, the iterate is certified as it is.</param>
    public void RaiseBound(CoolingPlan plan)
    {
        run.Allow(plan.Budget);
        if (!finisher.TryAtOnce())
            run.OnCopy(() => CoolAndFinish(plan.StageLength));
    }

    private void CoolAndFinish(int longestStage)
    {
        finisher.Prepare();

        // With few iterations, many short stages do better than a few full ones.
        stageLength = Math.Clamp(finisher.Room / settings.StagesToFit, settings.ShortestStage, longestStage);
        while (MayCool() && finisher.NeedsCooling())
            RunStage();
        while (finisher.Finish(hasCooled: stages > 0, MayCool) && MayCool())
            RunStage();
    }

    private bool MayCool() => stages < settings.MostStages && finisher.Room >= stageLength;

    private void RunStage()
    {
        double factor = settings.IsBelowLeastWeight(run.Iterate.DualWeight) ? FactorToArriveInTime() : nextFactor;
        double residualBefore = run.Now.Residual;
        run.Iterate.Cool(factor);
        stages++;
        run.Evaluate(margin: 0);
        run.Advance(stageLength - 1, margin: 0);

        // A residual that grows with the factor lies in Z, which has fallen behind.
        double growth = run.Now.Residual / residualBefore;
        bool lags = growth > Math.Sqrt(factor);
        bool keepsUp = growth < Math.Cbrt(factor);
        if (lags)
            nextFactor = Math.Min(settings.Factor * factor, settings.FactorIfLagging);
        else
            nextFactor = keepsUp ? settings.FactorIfKeepingUp : settings.Factor;
    }

    /// <summary>As much as the duals bear, but with time for only a few stages, each must do more.</summary>
    private double FactorToArriveInTime()
    {
        double stagesLeft = Math.Max(1, Math.Min(finisher.Room / stageLength, settings.MostStages - stages));
        double needed = Math.Pow(Missing, 1 / stagesLeft);
        double wanted = Math.Min(nextFactor, finisher.BearableFactor(stageLength));
        return Math.Min(Missing, Math.Min(Math.Max(needed, wanted), settings.FactorIfHurried));
    }
}
