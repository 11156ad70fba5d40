namespace V2RDM.Sdp;

/// <summary>
/// Says when a run stops to raise its bound, and how long it may take over that. Everything is counted in iterations,
/// never by the clock, so that a run is the same on every machine.
/// </summary>
internal sealed class ProofSchedule
{
    private double nextRenewal;
    private int nextProof;
    private int failures;

    private readonly bool isStructured;

    /// <param name="program">The program, for the cost of an iteration.</param>
    /// <param name="iteration">The iterations of a run that is resumed.</param>
    public ProofSchedule(SemidefiniteProgram program, int iteration)
    {
        double work = program.Blocks.Sum(block => Math.Pow(block.Size, 3));
        foreach (StructuredBlock block in program.Structured?.Blocks ?? [])
            work += Tuning.WorkOfKernelEntry * block.Terms.Sum(term => (double)term.Side * term.Side * term.Copies);
        isStructured = program.Structured is not null;
        int earliest = isStructured ? Tuning.FirstStructuredRenewal : Tuning.FirstRenewal;
        nextRenewal = Math.Max(earliest, Tuning.WorkBeforeRenewal / Math.Max(work, 1));
        NoteRenewal(iteration);
    }

    /// <summary>The effort at a limit, for which its budget is kept back.</summary>
    public CoolingPlan AtLimit =>
        isStructured
            ? new(2 * Tuning.StageLength, Tuning.StructuredReserve)
            : new(Tuning.StageLength, Tuning.CertificationReserve);

    /// <summary>The effort of a renewal.</summary>
    public static CoolingPlan Renewal => new(Tuning.StageLength, Tuning.RenewalIterations);

    public bool IsRenewalDue(int iteration) => iteration >= nextRenewal;

    public void NoteRenewal(int iteration)
    {
        while (IsRenewalDue(iteration))
            nextRenewal *= Tuning.RenewalGrowth;
    }

    public bool MayTryProof(int iteration) => iteration >= nextProof;

    /// <summary>A slow run cools slowly too, and after a failure the next attempt takes more care.</summary>
    public CoolingPlan PlanProof(int iteration)
    {
        int usual = Math.Max(Tuning.StageLength, iteration / (isStructured ? 36 : 100));
        int longest = Math.Max(usual, iteration / 10);
        int stageLength = (int)Math.Min(usual * Math.Pow(2, failures), longest);

        // A stage of structured blocks may be taken twice.
        int stages = isStructured ? 2 * Tuning.MostStages : Tuning.MostStages + 4;
        return new(stageLength, Budget: stages * stageLength + Tuning.ShiftIterations);
    }

    public void NoteFailure(int iteration)
    {
        failures++;
        nextProof = (int)(iteration * Tuning.ProofGrowth) + Tuning.StageLength;
    }
}

/// <summary>The effort of one <see cref="Certification"/>.</summary>
/// <param name="StageLength">The iterations after each cooling.</param>
/// <param name="Budget">The most iterations in all.</param>
internal readonly record struct CoolingPlan(int StageLength, int Budget);
