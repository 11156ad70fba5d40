namespace V2RDM;

/// <summary>Refuses work that cannot fit in memory, before anything is allocated.</summary>
internal static class MemoryBudget
{
    /// <summary>The process before it holds any problem.</summary>
    public const double RuntimeBytes = 60e6;

    /// <summary>Of the addresses that are left, the collector wastes some between its segments.</summary>
    private const double UsableShare = 0.85;

    /// <summary>The runtime takes container and heap limits into account.</summary>
    private static readonly double Physical = GC.GetGCMemoryInfo().TotalAvailableMemoryBytes;

    /// <summary>Bytes this process may use.</summary>
    public static double Available { get; } = Math.Min(Physical, Addressable());

    public static void Require(double bytes, FormattableString what, FormattableString remedy)
    {
        if (!(bytes > Available))
            return;
        string needed = Describe(bytes);
        string available = Describe(Available);
        string limit = Available < Physical ? $" under {AddressSpace.Name}" : "";
        throw new InputException($"{what} needs about {needed} of memory and {available} is available{limit}", remedy);
    }

    /// <summary>The same for one array, which also has a limit on its length.</summary>
    public static void RequireArray(double length, int bytesEach, FormattableString what, FormattableString remedy)
    {
        Require(length * bytesEach, what, remedy);
        if (length > Array.MaxLength)
            throw new InputException($"{what} has {length:G3} elements, more than one array can hold; {remedy}.");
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

    private static double Addressable()
    {
        if (AddressSpace.Unmapped() is not { } unmapped)
            return double.PositiveInfinity;

        // The runtime's default collector has set aside half of the limit, and can use no more. The tool has another.
        bool hasFixedRange = AppContext.GetData("System.GC.Name") is null;
        return hasFixedRange ? AddressSpace.Limit!.Value / 2 : UsableShare * unmapped + Environment.WorkingSet;
    }
}
