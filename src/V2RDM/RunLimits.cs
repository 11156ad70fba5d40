using System.Diagnostics;

namespace V2RDM;

/// <summary>
/// The clock, the count of iterations and the caller's requests, shared by all stages of one calculation.
/// </summary>
internal sealed class RunLimits(
    int maxIterations,
    TimeSpan? timeLimit,
    IProgress<Iterate>? progress,
    CancellationToken cancellation
)
{
    /// <summary>At most one part in so many of a limit is kept in reserve.</summary>
    private const int ReserveShare = 5;
    private readonly Stopwatch clock = Stopwatch.StartNew();
    private double lastLap;
    private int inherited;

    /// <summary>Seconds spent in each <see cref="Phase"/>.</summary>
    public double[] PhaseSeconds { get; } = new double[(int)Phase.Other + 1];

    /// <summary>Those of earlier runs that this one resumes are included.</summary>
    public int Iterations { get; private set; }

    public double Seconds => clock.Elapsed.TotalSeconds;

    public void Resume(int iterations)
    {
        inherited = Math.Min(iterations, int.MaxValue / 2);
        Iterations = inherited;
    }

    /// <summary>Charges the time since the last call to a phase.</summary>
    public void Lap(Phase phase)
    {
        double now = Seconds;
        PhaseSeconds[(int)phase] += now - lastLap;
        lastLap = now;
    }

    /// <summary>Counts an iteration and reports it.</summary>
    public void Report(double energy, double dualEnergy, double residual)
    {
        Iterations++;
        progress?.Report(new(Iterations, energy, dualEnergy, residual));
    }

    /// <summary>
    /// Why the run must stop, if it must, leaving a share of each limit for up to so many further iterations.
    /// </summary>
    public Status? Exhausted(int reserve = 0)
    {
        if (cancellation.IsCancellationRequested)
            return Status.Cancelled;
        int done = Iterations - inherited;
        if (done >= maxIterations - Math.Min(reserve, maxIterations / ReserveShare))
            return Status.IterationLimit;
        if (timeLimit is not { TotalSeconds: var limit })
            return null;
        double secondsPerIteration = Seconds / Math.Max(done, 1);
        double reservedSeconds = Math.Min(reserve * secondsPerIteration, limit / ReserveShare);
        return Seconds >= limit - reservedSeconds ? Status.TimeLimit : null;
    }
}
