namespace V2RDM.Sdp;

/// <summary>Finishes a certificate of dense blocks: the dual cone is shifted inward, until Z − f is positive.</summary>
/// <param name="run">The iterate.</param>
/// <param name="enough">A bound that is high enough; infinity if none is.</param>
/// <param name="ownIterations">Those that cooling leaves for the shift.</param>
internal sealed class ShiftFinisher(SideRun run, double enough, int ownIterations) : IFinisher
{
    /// <summary>Iterations between two looks at the eigenvalues.</summary>
    private const int CheckInterval = 4;

    /// <summary>
    /// The shift is this multiple of the dual point's violation. More loses bound and gains no speed.
    /// </summary>
    private const double Margin = 1.5;

    /// <summary>Iterations after which a margin that is not bringing feasibility nearer is widened.</summary>
    private const int MarginReview = 24;

    /// <summary>The share of the room between the Lagrangian and the wanted bound that the shift may use up.</summary>
    private const double ShiftShare = 0.7;

    private readonly SplitIterate iterate = run.Iterate;
    private readonly BestBound bound = run.Bound;

    public int Room => run.MayGoOn ? run.Left - ownIterations : 0;

    public bool TryAtOnce()
    {
        Certify(positive: false);
        return bound.Value >= enough || !run.MayGoOn;
    }

    public void Prepare() { }

    public double BearableFactor(int iterations) => double.PositiveInfinity;

    public bool NeedsCooling() => Margin * Violation() > AffordableShift();

    /// <summary>
    /// What is missing afterwards may be the rounding in the dual equalities, which cooling shrinks too.
    /// </summary>
    public bool Finish(bool hasCooled, Func<bool> mayCool)
    {
        if (hasCooled)
            Certify(positive: false);
        if (bound.Value < enough)
            ShiftUntilPositive(mayCool);
        return bound.Value < enough && AffordableShift() > 0;
    }

    /// <summary>
    /// The shift that would use up most of the room between the Lagrangian and a bound that is high enough.
    /// </summary>
    private double AffordableShift()
    {
        double room = run.Now.Lagrangian - bound.CertificateFor(enough);
        return ShiftShare * room * iterate.DualWeight / iterate.Dense.PrimalTrace();
    }

    private void ShiftUntilPositive(Func<bool> mayCool)
    {
        double violation = Violation();
        double margin = 1e-13 * iterate.DualWeight + Margin * Math.Max(0, violation);

        // A wider margin is reached sooner, if there is room for it.
        margin = Math.Max(margin, Math.Min(AffordableShift(), 2 * margin));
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
            if (done % MarginReview != 0)
                continue;
            Certify(positive: false);
            if (bound.Value >= enough || (AffordableShift() > 0 && mayCool()))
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
        run.Offer(iterate.Dense.PlainDual(iterate.Program, iterate.DualWeight, positive));
        run.Limits.Lap(Phase.Certificate);
    }

    private double Violation()
    {
        double violation = -iterate.Dense.LowestDualEigenvalues().Min();
        run.Limits.Lap(Phase.Certificate);
        return violation;
    }
}
