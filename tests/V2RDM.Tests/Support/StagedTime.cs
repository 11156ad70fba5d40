namespace V2RDM.Tests;

/// <summary>A clock that a test sets, so that a time limit does not depend on the speed of the machine.</summary>
/// <param name="seconds">Tells the time.</param>
internal sealed class StagedTime(Func<double> seconds) : TimeProvider
{
    public static StagedTime Stopped { get; } = new(() => 0);

    public override long TimestampFrequency => TimeSpan.TicksPerSecond;

    public override long GetTimestamp() => TimeSpan.FromSeconds(seconds()).Ticks;
}
