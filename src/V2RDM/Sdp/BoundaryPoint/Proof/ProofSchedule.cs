namespace V2RDM.Sdp;

/// <summary>
/// Says when a run stops to raise its bound, and how long it may take over that. Everything is counted in iterations,
/// never by the clock, so that a run is the same on every machine.
/// </summary>
internal sealed class ProofSchedule
{
    private readonly CoolingSettings settings;
    private double nextRenewal;
    private int nextProof;
    private int failures;

    /// <param name="settings">Those of the cooling that it budgets.</param>
    /// <param name="work">See <see cref="Regime.WorkOfIteration"/>.</param>
    /// <param name="iteration">The iterations of a run that is resumed.</param>
    public ProofSchedule(CoolingSettings settings, double work, int iteration)
    {
        this.settings = settings;
        nextRenewal = Math.Max(settings.FirstRenewal, settings.WorkBeforeRenewal / Math.Max(work, 1));
        NoteRenewal(iteration);
    }

    /// <summary>The effort of a renewal.</summary>
    public CoolingPlan Renewal => new(settings.StageLength, settings.RenewalIterations);

    public bool IsRenewalDue(int iteration) => iteration >= nextRenewal;

    public void NoteRenewal(int iteration)
    {
        while (IsRenewalDue(iteration))
            nextRenewal *= settings.RenewalGrowth;
    }

    public bool MayTryProof(int iteration) => iteration >= nextProof;

    /// <summary>A slow run cools slowly too, and after a failure the next attempt takes more care.</summary>
    public CoolingPlan PlanProof(int iteration)
    {
        int usual = Math.Max(settings.StageLength, iteration / settings.IterationsPerStageStep);
        int longest = Math.Max(usual, iteration / 10);
        int stageLength = (int)Math.Min(usual * Math.Pow(2, failures), longest);
        int stages = settings.MostStages + settings.SpareStages;
        return new(stageLength, Budget: stages * stageLength + settings.FinishIterations);
    }

    public void NoteFailure(int iteration)
    {
        failures++;
        nextProof = (int)(iteration * settings.ProofGrowth) + settings.StageLength;
    }
}
