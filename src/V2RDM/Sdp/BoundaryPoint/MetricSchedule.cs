namespace V2RDM.Sdp;

/// <summary>
/// Says when the metric changes. Halfway to each update, M and Z are marked, so that the update can see how far each
/// has moved since.
/// </summary>
internal sealed class MetricSchedule
{
    private const int Marked = int.MaxValue;

    private int iteration;
    private int nextUpdate;
    private int nextMark;

    /// <param name="warm">
    /// Whether there is a metric already, so that the early updates which find one are skipped.
    /// </param>
    public MetricSchedule(bool warm)
    {
        iteration = warm ? Tuning.FirstAdaptation : 0;
        PlanNextUpdate();
    }

    public MetricSchedule(ScheduleState state) => (iteration, nextUpdate, nextMark) = state;

    public bool IsMarkDue => iteration >= nextMark;

    public bool IsUpdateDue => iteration >= nextUpdate && nextMark == Marked;

    /// <summary>
    /// Whether the run is old enough for the movement of M and Z to say something about their balance.
    /// </summary>
    public bool TrustsMovement => iteration > Tuning.FirstAdaptation;

    public ScheduleState State => new(iteration, nextUpdate, nextMark);

    public void CountIteration() => iteration++;

    public void NoteMark() => nextMark = Marked;

    /// <param name="soon">Whether the run waits for its metric; see <see cref="Tuning.StructuredGap"/>.</param>
    public void PlanNextUpdate(bool soon = false)
    {
        int later = Math.Max(iteration + Tuning.UpdateGap, (int)(iteration * Tuning.UpdateGrowth));
        int longestGap = Math.Max(Tuning.StructuredGap, (int)(Tuning.LeastGapShare * iteration));
        if (soon)
            later = Math.Min(later, iteration + longestGap);
        nextUpdate = iteration == 0 ? Tuning.FirstUpdate : later;
        nextMark = (iteration + nextUpdate) / 2;
    }
}
