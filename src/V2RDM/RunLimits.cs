using System.Diagnostics;

namespace V2RDM;

/// <summary>The clock, the count of iterations and the caller's requests, shared by all stages of one calculation.</summary>
internal sealed class RunLimits(
    int maxIterations,
    TimeSpan? timeLimit,
    IProgress<Iterate>? progress,
    CancellationToken cancellation
)
{
    private readonly Stopwatch clock = Stopwatch.StartNew();
    private double lastLap;
    private int inherited;

    /// <summary>Seconds spent in each <see cref="Phase"/>.</summary>
    public double[] PhaseSeconds { get; } = new double[(int)Phase.Other + 1];

    /// <summary>Those of earlier runs that this one resumes are included.</summary>
    public int Iterations { get; private set; }

    public double Seconds => clock.Elapsed.TotalSeconds;

    public void Resume(int iterations) => Iterations = inherited = Math.Min(iterations, int.MaxValue / 2);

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

    /// <summary>Why the run must stop, if it must, leaving a share of each limit for up to so many further iterations.</summary>
    public Status? Exhausted(int reserve = 0)
    {
        const int Share = 5;
        if (cancellation.IsCancellationRequested)
            return Status.Cancelled;
        if (Iterations - inherited >= maxIterations - Math.Min(reserve, maxIterations / Share))
            return Status.IterationLimit;
        return
            timeLimit is { TotalSeconds: var limit }
            && Seconds >= limit - Math.Min(reserve * Seconds / Math.Max(Iterations - inherited, 1), limit / Share)
            ? Status.TimeLimit
            : null;
    }
}
