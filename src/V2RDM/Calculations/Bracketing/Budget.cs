namespace V2RDM.Calculations;

/// <summary>The time that the two sides of a bracket share, and the caller's line to the run.</summary>
internal sealed class Budget(
    TimeSpan total,
    IProgress<Iterate>? progress,
    CancellationToken cancellation,
    TimeProvider? time = null
)
{
    /// <summary>A part that starts with no time left still gets so many seconds, to make its first iteration.</summary>
    private const double LeastSeconds = 0.01;

    private readonly Clock clock = new(time);

    public IProgress<Iterate>? Progress => progress;

    public CancellationToken Cancellation => cancellation;

    public double Spent => clock.Elapsed.TotalSeconds;

    /// <summary>In seconds. None are left once the run is cancelled.</summary>
    public double Left => cancellation.IsCancellationRequested ? 0 : Math.Max(0, total.TotalSeconds - Spent);

    /// <summary>A share of what is left, as the time limit of one part.</summary>
    public TimeSpan Share(double share) => TimeSpan.FromSeconds(Math.Max(LeastSeconds, share * Left));

    /// <summary>When a share of what is left will have passed, on the clock of <see cref="Spent"/>.</summary>
    public double Deadline(double share) => Spent + share * Left;

    /// <summary>The time limit of a part that must end by then.</summary>
    public TimeSpan Until(double deadline) => TimeSpan.FromSeconds(Math.Max(LeastSeconds, deadline - Spent));

    /// <summary>Those of one part.</summary>
    public RunLimits Limits(TimeSpan limit, int iterations) => new(iterations, limit, progress, cancellation, time);

    /// <exception cref="OperationCanceledException">Nothing is left.</exception>
    public void ThrowIfSpent()
    {
        if (Left == 0)
            throw new OperationCanceledException();
    }
}
