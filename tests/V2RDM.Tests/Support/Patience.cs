namespace V2RDM.Tests;

internal static class Patience
{
    /// <summary>Only ends a test that would hang. No machine needs that long.</summary>
    private static readonly TimeSpan Hang = TimeSpan.FromMinutes(5);

    /// <summary>Waits for what another process does.</summary>
    public static void Until(Func<bool> condition) => Assert.True(SpinWait.SpinUntil(condition, Hang));
}
