namespace V2RDM;

/// <summary>Refuses work that cannot fit in memory, before anything is allocated.</summary>
internal static class MemoryBudget
{
    /// <summary>Bytes this process may use. The runtime takes container and heap limits into account.</summary>
    public static double Available { get; } = GC.GetGCMemoryInfo().TotalAvailableMemoryBytes;

    public static void Require(double bytes, FormattableString what, string remedy)
    {
        if (!(bytes > Available))
            return;
        string needed = Describe(bytes);
        string available = Describe(Available);
        throw new InputException($"{what} needs about {needed} of memory and {available} is available; {remedy}.");
    }

    /// <summary>The same for one array, which also has a limit on its length.</summary>
    public static void RequireArray(double length, int bytesEach, FormattableString what, string remedy)
    {
        Require(length * bytesEach, what, remedy);
        if (length > Array.MaxLength)
            throw new InputException($"{what} has {length:G3} elements, more than one array can hold; {remedy}.");
    }

    /// <summary>
    /// Collects garbage now if there may be this much and that is a lot, so that the peak stays near its estimate.
    /// </summary>
    public static void Reclaim(double bytes)
    {
        if (bytes > 30e6)
            GC.Collect();
    }

    public static string Describe(double bytes)
    {
        FormattableString text = bytes switch
        {
            < 1L << 30 => (FormattableString)$"{Math.Ceiling(bytes / (1 << 20)):F0} MiB",
            < 1L << 40 => $"{bytes / (1L << 30):F1} GiB",
            _ => $"{bytes / (1L << 40):G3} TiB",
        };
        return FormattableString.Invariant(text);
    }
}
