namespace V2RDM.Sdp;

/// <summary>
/// Decides when the boundary-point method has reached its tolerance. The primal and dual objectives are wrong to first
/// order in the residual f, and can agree while both are wrong. The Lagrangian c·x − Z·f is wrong only to second
/// order, so it stands in for the optimum once it has settled over the last quarter of the run and the residual is
/// small.
/// </summary>
internal sealed class Termination
{
    /// <summary>The fewest iterations over which the Lagrangian must have settled.</summary>
    private const int ShortestWindow = 8;

    /// <summary>The pace of the residual is taken over this share of the run, and over two restarts at least.</summary>
    private const double PaceShare = 0.05;
    private const int ShortestPaceWindow = 14;

    /// <summary>A stall is first looked for after so many iterations, and then at this interval.</summary>
    private const int FirstStallCheck = 3000;
    private const int StallCheckInterval = 100;

    /// <summary>From so many iterations on, a run that only crawls counts as stalled too.</summary>
    private const int VeryLongRun = 100_000;

    /// <summary>The weight of the newest iteration in a mean over about two restarts.</summary>
    private const double ShareWeight = 0.1;

    private readonly TerminationSettings settings;
    private readonly double tolerance;
    private readonly double ownLimit;
    private readonly List<PastIteration> history = new(1 << 13);
    private int committed;

    /// <summary>What the residual must fall to, under the penalty of the last iteration.</summary>
    private double residualLimit;

    /// <summary>The running mean of <see cref="Objectives.MovingShare"/>.</summary>
    private double movingShare;

    /// <param name="tolerance">In the units of the objective.</param>
    /// <param name="typicalCoefficient">The root mean square of the objective's coefficients.</param>
    /// <param name="earlier">The iterations of a run that is resumed.</param>
    /// <param name="settings">The settings.</param>
    public Termination(
        double tolerance,
        double typicalCoefficient,
        PastIteration[] earlier,
        TerminationSettings settings
    )
    {
        this.settings = settings;
        this.tolerance = tolerance;

        // |f| goes as the root of the unit of energy, so large coefficients need a smaller one for the same error.
        double inOwnUnits = tolerance / Math.Sqrt(Math.Max(1, typicalCoefficient));
        double alwaysEnough = Math.Min(tolerance, settings.SmallResidual);
        ownLimit = settings.ResidualPerTolerance * Math.Max(inOwnUnits, alwaysEnough);
        residualLimit = ownLimit;
        history.AddRange(earlier);
        committed = earlier.Length;
    }

    public double LastResidual => history.Count == 0 ? double.PositiveInfinity : history[^1].Residual;

    /// <summary>The iterations so far, with those of a run that is resumed.</summary>
    public int Count => history.Count;

    /// <param name="now">The objectives of an iteration.</param>
    /// <param name="dualNorm">See <see cref="TerminationSettings.RiskPerTolerance"/>; 0 if there are no such.</param>
    public void Record(Objectives now, double dualNorm = 0)
    {
        history.Add(new(now.Lagrangian, now.Residual));
        movingShare += ShareWeight * (now.MovingShare - movingShare);
        double distanceShare = 1 - Math.Min(movingShare, settings.MostMovingShare);
        double riskLimit = settings.RiskPerTolerance * tolerance / dualNorm;
        residualLimit = Math.Min(ownLimit / Math.Sqrt(distanceShare), riskLimit);
    }

    /// <summary>Whether the last iteration is, by every sign short of a proof, within the tolerance.</summary>
    /// <param name="now">Its objectives.</param>
    /// <param name="omittedSquare">See <see cref="IIteratePart.OmittedSquare"/>.</param>
    public bool LooksConverged(Objectives now, double omittedSquare)
    {
        bool primalAgrees = Math.Abs(now.Primal - now.Lagrangian) <= tolerance / 3;
        bool dualAgrees = Math.Abs(now.Dual - now.Lagrangian) <= tolerance;
        bool objectivesAgree = primalAgrees && (dualAgrees || !settings.TrustsDual);
        double wholeResidual = Math.Sqrt(now.Residual * now.Residual + omittedSquare);
        bool isNearlyFeasible = wholeResidual <= residualLimit;
        return objectivesAgree && isNearlyFeasible && !IsDrifting();
    }

    /// <summary>Marks the last iteration as one that the solver has moved on from.</summary>
    public void Commit() => committed = history.Count;

    /// <summary>The iterations that the solver has moved on from.</summary>
    public PastIteration[] Save() => [.. history[..committed]];

    /// <summary>Whether the Lagrangian has moved by much of the tolerance in the last quarter of the run.</summary>
    public bool IsDrifting()
    {
        if (history.Count < ShortestWindow)
            return true;
        int window = Math.Max(history.Count / 4, ShortestWindow);
        for (int i = history.Count - window; i < history.Count; i++)
        {
            double rise = history[^1].Lagrangian - history[i].Lagrangian;
            if (rise > settings.MostRise * tolerance || -rise > settings.MostFall * tolerance)
                return true;
        }

        return false;
    }

    /// <summary>
    /// Whether only the residual is left to fall, and at its present pace gets there within a tenth of the run so far.
    /// </summary>
    public bool IsNearlyDone()
    {
        int count = history.Count;
        int window = Math.Max(ShortestPaceWindow, (int)(PaceShare * count));
        if (count < 2 * window || IsDrifting())
            return false;
        double now = LeastResidual(count - window, count);
        double pace = now / LeastResidual(count - 2 * window, count - window);
        return now > residualLimit && now * pace * pace <= residualLimit;
    }

    /// <summary>Those that the residual needs to reach its limit, at its pace over the last half of the run.</summary>
    public double IterationsToGo()
    {
        int half = history.Count / 2;
        double now = LeastResidual(0, history.Count);
        double gained = Math.Log(LeastResidual(0, half) / now);
        double missing = Math.Log(now / residualLimit);
        return missing <= 0 ? 0 : half * missing / gained;
    }

    /// <summary>
    /// Whether the last two thirds of a long run took less than a fifth off the residual; of a very long one, a half.
    /// </summary>
    public bool HasStalled()
    {
        int count = history.Count;
        if (count < FirstStallCheck || count % StallCheckInterval != 0)
            return false;
        double demanded = count < VeryLongRun ? 0.8 : 0.5;
        return LeastResidual(0, count) >= demanded * LeastResidual(0, count / 3);
    }

    private double LeastResidual(int first, int end)
    {
        double least = double.PositiveInfinity;
        for (int i = first; i < end; i++)
            least = Math.Min(least, history[i].Residual);
        return least;
    }
}
