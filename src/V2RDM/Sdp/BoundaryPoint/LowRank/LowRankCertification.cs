namespace V2RDM.Sdp;

/// <summary>
/// Turns an iterate with structured blocks into a lower bound, with no large eigenproblem. Their duals are held fixed,
/// and the dense blocks alone take up what those leave of the dual equalities. Cooling first makes that little. It is
/// largest in the rows with the strongest penalty, so those are cooled the most.
/// </summary>
/// <param name="run">The iterate.</param>
/// <param name="tolerance">That of the main run.</param>
internal sealed class LowRankCertification(SideRun run, double tolerance)
{
    /// <summary>The share of the tolerance that may be lost between the Lagrangian and the bound.</summary>
    private const double AcceptableLoss = 0.25;

    /// <summary>With less cooling than this in all, a certificate is hardly ever worth its time.</summary>
    private const double LeastWeight = 4096;
    private const int MostStages = 9;

    /// <summary>The iterations of the dense blocks alone, before they are cooled further and in all.</summary>
    private const int SettlingIterations = 12;
    private const int DenseBudget = 100;

    /// <summary>They take about as long as so many iterations of all blocks.</summary>
    private const int DenseCost = 16;

    private double factor = Tuning.Cooling;

    /// <summary>Raises the bound. With no budget, the iterate is certified as it is.</summary>
    public void Tighten(CoolingPlan plan)
    {
        run.Allow(plan.Budget);
        if (run.MayGoOn)
            run.OnCopy(() => CoolAndCertify(plan.StageLength));
        else
            CertifyDenseBlocks(budget: 0);
    }

    /// <summary>The iterations that can still go to cooling.</summary>
    private int Room => run.MayGoOn ? Math.Min(run.Left, run.Limits.IterationsLeft - DenseCost) : 0;

    private void CoolAndCertify(int stageLength)
    {
        run.Iterate.Rescale(metric => metric.Relax());
        run.Limits.Lap(Phase.Metric);
        int length = Math.Clamp(Room / 3, 2, stageLength);
        do
        {
            // With time for only a few stages, each must do more.
            double stagesLeft = Math.Max(1, Room / length);
            double missing = LeastWeight / run.Iterate.DualWeight;
            double needed = Math.Pow(missing, 1 / stagesLeft);
            Cool(Math.Min(missing, Math.Clamp(needed, factor, Tuning.StrongestCooling)), length);
        } while (run.Iterate.DualWeight < 0.99 * LeastWeight && Room >= length);

        while (
            CertifyDenseBlocks(DenseBudget) > AcceptableLoss * tolerance && run.Stages < MostStages && Room >= length
        )
        {
            Cool(factor, length);
        }
    }

    private void Cool(double by, int length)
    {
        double residualBefore = run.Now.Residual;
        run.Cool(by, length);

        // Where the residual grows fast, the dual has fallen behind, and would be frozen short of its optimum.
        double growth = run.Now.Residual / residualBefore;
        double stagesToCome = Math.Log(LeastWeight / run.Iterate.DualWeight, Tuning.Cooling);
        bool hasRoom = Room >= (Math.Max(stagesToCome, 0) + 2) * length;
        if (run.Stages > 1 && growth > Math.Sqrt(by) && hasRoom)
            run.Advance(length, margin: 0);

        // While it hardly grows, the dual keeps up, and can be cooled faster.
        bool keepsUp = growth < Math.Cbrt(by);
        factor = keepsUp ? Tuning.Cooling * Tuning.Cooling : Tuning.Cooling;
    }

    /// <summary>Returns how far the bound still is below the Lagrangian.</summary>
    private double CertifyDenseBlocks(int budget)
    {
        using SplitIterate dense = run.Iterate.WithoutStructuredBlocks();
        var denseRun = new SideRun(dense, run.Now, run.Bound, run.Limits) { IsCounted = false };
        denseRun.Allow(budget);
        denseRun.Evaluate(margin: 0);
        denseRun.Advance(SettlingIterations, margin: 0);
        double enough = Math.Min(run.Now.Lagrangian, denseRun.Now.Lagrangian) - AcceptableLoss / 2 * tolerance;
        new Certification(denseRun).Tighten(new(Tuning.StageLength, denseRun.Left), enough);
        return run.Now.Lagrangian - run.Bound.Value;
    }
}
