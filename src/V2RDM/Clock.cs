namespace V2RDM;

/// <summary>The time since it was made.</summary>
internal sealed class Clock
{
    private readonly TimeProvider time;
    private readonly long start;

    /// <param name="time">By default the system's. A test gives its own, and so waits for nothing.</param>
    public Clock(TimeProvider? time = null)
    {
        this.time = time ?? TimeProvider.System;
        start = this.time.GetTimestamp();
    }

    public TimeSpan Elapsed => time.GetElapsedTime(start);
}
