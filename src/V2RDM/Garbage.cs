namespace V2RDM;

/// <summary>
/// Keeps the peak memory near what is in use. Left alone, the collector lets the old objects that each change of metric
/// drops grow to several times that.
/// </summary>
internal static class Garbage
{
    /// <summary>So much is left alone: some bytes and this share of what is in use, up to a limit.</summary>
    private const double Share = 0.15;
    private const double LeastBytes = 32e6;
    private const double MostBytes = 256e6;

    /// <summary>The heap after the last collection. Threads may race for it, which only moves the next.</summary>
    private static long inUse;

    /// <summary>The most that there is at a call of <see cref="KeepDown"/>, beside so many bytes in use.</summary>
    public static double Bytes(double bytesInUse) => Math.Min(LeastBytes + Share * bytesInUse, MostBytes);

    /// <summary>Collects, if the heap has grown by more than that. Otherwise it costs next to nothing.</summary>
    /// <param name="justDropped">Bytes that were in use at the last call, and are now garbage.</param>
    public static void KeepDown(double justDropped = 0)
    {
        long heap = GC.GetTotalMemory(forceFullCollection: false);
        inUse = Math.Min(inUse, heap);
        if (heap - inUse + justDropped < Bytes(inUse))
            return;
        GC.Collect();
        inUse = GC.GetTotalMemory(forceFullCollection: false);
    }
}
