namespace V2RDM.Sdp;

/// <summary>
/// Says when the metric changes. Halfway to each update, M and Z are marked, so that the update can see how far each
/// has moved since.
/// </summary>
internal sealed class MetricSchedule
{
    private const int Marked = int.MaxValue;

    private readonly ScheduleSettings settings;
    private int iteration;
    private int nextUpdate;
    private int nextMark;

    /// <param name="settings">The settings.</param>
    /// <param name="start">If there is one, it has a metric, so the early updates that find one are skipped.</param>
    public MetricSchedule(ScheduleSettings settings, BoundaryPointState? start)
    {
        this.settings = settings;
        if (start?.Progress is { } resumed)
        {
            (iteration, nextUpdate, nextMark) = resumed.Schedule;
            return;
        }

        iteration = start is null ? 0 : settings.FirstAdaptation;
        PlanNextUpdate(hasSettled: true);
    }

    public bool IsMarkDue => iteration >= nextMark;

    /// <summary>
    /// Whether the run is old enough for the movement of M and Z to say something about their balance.
    /// </summary>
    public bool TrustsMovement => iteration > settings.FirstAdaptation;

    public ScheduleState State => new(iteration, nextUpdate, nextMark);

    /// <param name="course">That of the run so far; see <see cref="ScheduleSettings.SparesLastStretch"/>.</param>
    public bool IsUpdateDue(Termination course)
    {
        bool isTime = iteration >= nextUpdate && nextMark == Marked;
        return isTime && !(settings.SparesLastStretch && course.IsNearlyDone());
    }

    public void CountIteration() => iteration++;

    public void NoteMark() => nextMark = Marked;

    /// <param name="hasSettled">See <see cref="ScheduleSettings.GapWhileUnsettled"/>.</param>
    public void PlanNextUpdate(bool hasSettled)
    {
        int later = Math.Max(iteration + settings.LeastGap, (int)(iteration * settings.Growth));
        if (!hasSettled && settings.GapWhileUnsettled is { } gap)
            later = Math.Min(later, iteration + Math.Max(gap, (int)(settings.LeastGapShare * iteration)));
        nextUpdate = iteration == 0 ? settings.FirstUpdate : later;
        nextMark = (iteration + nextUpdate) / 2;
    }
}
