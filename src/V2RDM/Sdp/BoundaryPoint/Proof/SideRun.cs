namespace V2RDM.Sdp;

/// <summary>
/// Iterations that only serve to raise the bound, within a budget. The main run's point is put back after them.
/// </summary>
/// <param name="iterate">The iterate, just evaluated.</param>
/// <param name="reached">The objectives of the main run, which progress keeps showing.</param>
/// <param name="bound">Where the certificates go.</param>
/// <param name="limits">The limits.</param>
internal sealed class SideRun(SplitIterate iterate, Objectives reached, BestBound bound, RunLimits limits)
{
    private Objectives? latest;

    public SplitIterate Iterate => iterate;

    public BestBound Bound => bound;

    public RunLimits Limits => limits;

    /// <summary>Whether its iterations count. Those of a far smaller program heed only the clock.</summary>
    public bool IsCounted { get; init; } = true;

    public Objectives Now => latest ?? reached;

    /// <summary>What is left of the budget.</summary>
    public int Left { get; private set; }

    public bool MayGoOn => Left > 0 && (IsCounted ? limits.Exhausted() : limits.Interrupted()) is null;

    /// <summary>The best certificate of this run, which may be below one that was known before.</summary>
    public double OwnBest { get; private set; } = double.NegativeInfinity;

    /// <summary>The factors of the duals that are held fixed beside this iterate, if there are any.</summary>
    public Lazy<Matrix[]>? FrozenFactors { get; init; }

    public void Offer(DualPoint point)
    {
        double certificate = bound.Offer(point, FrozenFactors);
        if (certificate > OwnBest)
            OwnBest = certificate;
    }

    public void Allow(int budget) => Left = IsCounted ? Math.Min(budget, limits.IterationsLeft) : budget;

    /// <summary>Does some work, and then puts the point back, even if the arithmetic has failed.</summary>
    public void OnCopy(Action work)
    {
        BoundaryPointState point = iterate.Save();
        try
        {
            work();
        }
        catch (ArithmeticException)
        {
            // The bounds so far hold.
        }
        finally
        {
            iterate.ReturnTo(point);
        }
    }

    public void Advance(int count, double margin)
    {
        for (int done = 0; done < count && MayGoOn; done++)
        {
            double residualBefore = Now.Residual;
            iterate.Step();
            Evaluate(margin);
            if (MayGoOn && iterate.UndoIfWorse(residualBefore, Now.Residual))
                Evaluate(margin);
        }
    }

    /// <summary>One iteration, up to its step, with the dual cone shifted inward by a margin.</summary>
    public void Evaluate(double margin)
    {
        latest = iterate.Evaluate(limits, margin, IsCounted ? null : Phase.Certificate);
        if (IsCounted)
            limits.Report(reached.Primal, reached.Dual, reached.Residual, bound.Known);
        Left--;
    }
}
