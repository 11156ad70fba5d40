namespace V2RDM.Sdp;

/// <summary>
/// Finishes a certificate with structured blocks, with no large eigenproblem. Their duals are held fixed, and the dense
/// blocks alone take up what those leave of the dual equalities. Cooling first makes that little.
/// </summary>
/// <param name="run">The iterate.</param>
/// <param name="tolerance">That of the main run.</param>
/// <param name="settings">The settings.</param>
internal sealed class FrozenDualFinisher(SideRun run, double tolerance, SolverSettings settings) : IFinisher
{
    /// <summary>The share of the tolerance that may be lost between the Lagrangian and the bound.</summary>
    private const double AcceptableLoss = 0.25;

    /// <summary>
    /// The loss is a few thousand times f over the weight. So cooling may end early, with that at this share of the
    /// tolerance.
    /// </summary>
    private const double EarlyResidual = 0.06;

    /// <summary>Before cooling, all scales are raised to this power.</summary>
    private const double Relaxing = 0.5;

    /// <summary>The iterations of the dense blocks alone, before they are cooled further and in all.</summary>
    private const int SettlingIterations = 12;
    private const int DenseBudget = 100;

    private double lastLoss = double.PositiveInfinity;

    /// <summary>The f over the weight at which the next certificate is likely to do.</summary>
    private double wantedResidual = EarlyResidual * tolerance;

    /// <summary>
    /// The dense blocks are not counted, but under a time limit they take as long as some iterations.
    /// </summary>
    public int Room
    {
        get
        {
            int beforeLimit = run.Limits.IterationsLeft - settings.Structured.Cooling.FinishIterations;
            return run.MayGoOn ? Math.Min(run.Left, beforeLimit) : 0;
        }
    }

    public bool TryAtOnce()
    {
        if (run.MayGoOn)
            return false;
        CertifyDenseBlocks(budget: 0);
        return true;
    }

    /// <summary>What is left is largest in the rows with the strongest penalty, so those are cooled the most.</summary>
    public void Prepare()
    {
        run.Iterate.Rescale(metric => metric.Relax(Relaxing));
        run.Limits.Lap(Phase.Metric);
    }

    public bool NeedsCooling()
    {
        double weight = run.Iterate.DualWeight;
        bool isNearlyFeasible = weight > 1 && run.Now.Residual <= wantedResidual * weight;
        return settings.Structured.Cooling.IsBelowLeastWeight(weight) && !isNearlyFeasible;
    }

    /// <summary>
    /// Where the duals lag, an iteration takes about |f|² over the weight off the Lagrangian, and they never make that
    /// good. f grows with the weight, and so does that loss.
    /// </summary>
    public double BearableFactor(int iterations)
    {
        double loss = iterations * run.Now.Residual * run.Now.Residual / run.Iterate.DualWeight;
        return settings.Structured.Cooling.LossOfStage * tolerance / loss;
    }

    /// <summary>Once a stage neither raises the bound nor halves the loss, the duals lag, and none will help.</summary>
    public bool Finish(bool hasCooled, Func<bool> mayCool)
    {
        if (NeedsCooling() && mayCool())
            return true;
        double boundBefore = run.Bound.Value;
        double loss = run.Now.Lagrangian - CertifyDenseBlocks(DenseBudget);
        bool gains = run.Bound.Value > boundBefore || loss <= lastLoss / 2;
        lastLoss = loss;
        wantedResidual = run.Now.Residual / run.Iterate.DualWeight * AcceptableLoss * tolerance / loss;
        return gains && run.Now.Lagrangian - run.Bound.Value > AcceptableLoss * tolerance;
    }

    /// <returns>The best certificate that it has found.</returns>
    private double CertifyDenseBlocks(int budget)
    {
        using SplitIterate dense = run.Iterate.WithFrozenDuals(settings);
        var denseRun = new SideRun(dense, run.Now, run.Bound, run.Limits)
        {
            IsCounted = false,
            FrozenFactors = new(run.Iterate.PlainFactors),
        };
        denseRun.Allow(budget);
        denseRun.Evaluate(margin: 0);
        denseRun.Advance(SettlingIterations, margin: 0);
        double enough = Math.Min(run.Now.Lagrangian, denseRun.Now.Lagrangian) - AcceptableLoss / 2 * tolerance;

        // These blocks are far cooled already, and larger steps would lose the value.
        CoolingSettings cooling = settings.Dense.Cooling with { FactorIfLagging = settings.Dense.Cooling.Factor };
        var finisher = new ShiftFinisher(denseRun, enough, cooling.FinishIterations);
        new Cooling(denseRun, finisher, cooling).RaiseBound(new(cooling.StageLength, denseRun.Left));
        return denseRun.OwnBest;
    }
}
