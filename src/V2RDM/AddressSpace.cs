using System.Globalization;
using System.Runtime.InteropServices;

namespace V2RDM;

/// <summary>The limits that ulimit -v and -d set on Linux, as batch queues do. The runtime does not report them.</summary>
internal static partial class AddressSpace
{
    private const int DataResource = 2;
    private const int AddressResource = 9;

    /// <summary>The lower of the two limits, in bytes; null if there is none.</summary>
    public static double? Limit => LowerLimit()?.Bytes;

    /// <summary>That limit in words.</summary>
    public static string Name
    {
        get
        {
            string kind = LowerLimit()?.Resource == DataResource ? "data (ulimit -d)" : "address space (ulimit -v)";
            return $"the limit of {MemoryBudget.Describe(Limit ?? 0)} on the {kind}";
        }
    }

    /// <summary>The bytes that the process can still map; null if there is no limit.</summary>
    public static double? Unmapped()
    {
        if (LowerLimit() is not var (resource, bytes))
            return null;

        // The first number counts all pages, and the sixth those of data.
        string[] pages = File.ReadAllText("/proc/self/statm").Split(' ');
        string mapped = pages[resource == DataResource ? 5 : 0];
        return bytes - double.Parse(mapped, CultureInfo.InvariantCulture) * Environment.SystemPageSize;
    }

    private static (int Resource, double Bytes)? LowerLimit()
    {
        if (!OperatingSystem.IsLinux() || !Environment.Is64BitProcess)
            return null;
        ulong addresses = SoftLimit(AddressResource);
        ulong data = SoftLimit(DataResource);
        if (Math.Min(addresses, data) == ulong.MaxValue)
            return null;
        return addresses <= data ? (AddressResource, addresses) : (DataResource, data);
    }

    private static ulong SoftLimit(int resource) =>
        GetLimit(resource, out Pair limits) == 0 ? limits.Soft : ulong.MaxValue;

    [LibraryImport("libc", EntryPoint = "getrlimit")]
    private static partial int GetLimit(int resource, out Pair limits);

    private readonly record struct Pair(ulong Soft, ulong Hard);
}
