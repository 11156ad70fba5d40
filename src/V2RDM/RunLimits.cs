namespace V2RDM;

/// <summary>
/// The clock, the count of iterations and the caller's requests, shared by all stages of one calculation.
/// </summary>
internal sealed class RunLimits(
    int maxIterations,
    TimeSpan? timeLimit,
    IProgress<Iterate>? progress,
    CancellationToken cancellation,
    TimeProvider? time = null
)
{
    /// <summary>At most this share of a limit is kept in reserve.</summary>
    private const double ReserveShare = 0.5;

    /// <summary>The weight of the newest iteration in the running mean of their times.</summary>
    private const double PaceWeight = 0.1;

    private readonly Clock clock = new(time);
    private double lastLap;
    private int inherited;

    /// <summary>The count at which a side calculation must end.</summary>
    private int endOfAside = int.MaxValue;

    /// <summary>
    /// The time that iterations have lately taken, and the time that all of them had taken at the last report.
    /// </summary>
    private double pace,
        iteratingSeconds;

    /// <summary>Seconds spent in each <see cref="Phase"/>.</summary>
    public double[] PhaseSeconds { get; } = new double[Enum.GetValues<Phase>().Length];

    /// <summary>Those of earlier runs that this one resumes are included.</summary>
    public int Iterations { get; private set; }

    public double Seconds => clock.Elapsed.TotalSeconds;

    /// <summary>
    /// Whether iterations are only counted, because they are parts of a step that is reported as a whole.
    /// </summary>
    public bool IsSilent { get; set; }

    /// <summary>About how many more iterations fit within the limits.</summary>
    public int IterationsLeft
    {
        get
        {
            double left = Math.Min(maxIterations - (Iterations - inherited), endOfAside - Iterations);
            if (timeLimit is { TotalSeconds: var limit } && pace > 0)
                left = Math.Min(left, (limit - Seconds) / pace);
            return (int)Math.Max(left, 0);
        }
    }

    /// <summary>For a quick calculation that is not counted as part of a run.</summary>
    public static RunLimits None() => new(int.MaxValue, timeLimit: null, progress: null, CancellationToken.None);

    /// <summary>
    /// The time that is left, for a side calculation whose iterations are neither counted nor reported.
    /// </summary>
    public RunLimits Uncounted() => new(int.MaxValue, timeLimit - clock.Elapsed, progress: null, cancellation, time);

    public void Resume(int iterations)
    {
        inherited = Math.Min(iterations, int.MaxValue / 2);
        Iterations = inherited;
    }

    /// <summary>Runs a side calculation, whose iterations are limited further, and counted but not reported.</summary>
    public T Aside<T>(int iterations, Func<T> calculate)
    {
        bool wasSilent = IsSilent;
        IsSilent = true;
        endOfAside = Iterations + iterations;
        try
        {
            return calculate();
        }
        finally
        {
            IsSilent = wasSilent;
            endOfAside = int.MaxValue;
        }
    }

    /// <summary>Charges the time since the last call to a phase.</summary>
    public void Lap(Phase phase)
    {
        double now = Seconds;
        PhaseSeconds[(int)phase] += now - lastLap;
        lastLap = now;
    }

    /// <summary>Counts an iteration and reports it.</summary>
    public void Report(double energy, double dualEnergy, double residual, double? bound = null)
    {
        Iterations++;
        UpdatePace();
        if (!IsSilent)
            progress?.Report(new(Iterations, energy, dualEnergy, residual) { LowerBound = bound });
    }

    public void ReportOrbitalStep(int step, double energy, double gradient) =>
        progress?.Report(new(Iterations, energy, energy, gradient) { OrbitalStep = step });

    /// <summary>Why the run must stop even within an iteration, if it must.</summary>
    public Status? Interrupted()
    {
        if (cancellation.IsCancellationRequested)
            return Status.Cancelled;
        return Seconds >= timeLimit?.TotalSeconds ? Status.TimeLimit : null;
    }

    /// <summary>
    /// Why the run must stop, if it must, leaving a share of each limit for up to so many further iterations.
    /// </summary>
    public Status? Exhausted(int reserve = 0)
    {
        if (cancellation.IsCancellationRequested)
            return Status.Cancelled;
        int done = Iterations - inherited;
        if (Iterations >= endOfAside || done >= maxIterations - Math.Min(reserve, (int)(ReserveShare * maxIterations)))
            return Status.IterationLimit;
        if (timeLimit is not { TotalSeconds: var limit })
            return null;
        double usable = limit - PhaseSeconds[(int)Phase.Setup];
        double reservedSeconds = Math.Min(reserve * pace, ReserveShare * Math.Max(usable, 0));
        return Seconds >= limit - reservedSeconds ? Status.TimeLimit : null;
    }

    /// <summary>For long steps that cannot end early by themselves.</summary>
    /// <exception cref="OperationCanceledException">The run is <see cref="Interrupted"/>.</exception>
    public void ThrowIfInterrupted()
    {
        if (Interrupted() is not null)
            throw new OperationCanceledException();
    }

    private void UpdatePace()
    {
        double total =
            PhaseSeconds[(int)Phase.Projection]
            + PhaseSeconds[(int)Phase.LinearSolve]
            + PhaseSeconds[(int)Phase.Acceleration];
        double last = total - iteratingSeconds;
        iteratingSeconds = total;
        pace = pace == 0 ? last : pace + PaceWeight * (last - pace);
    }
}
