using System.Runtime.InteropServices;
using System.Text;

namespace V2RDM.Engine;

/// <summary>Fits this process under a limit on its address space, and names that limit where it cannot.</summary>
internal static partial class ProcessLimit
{
    /// <summary>The libraries that are yet to be loaded, and a few threads, take so many bytes.</summary>
    private const double LeastRoom = 100 << 20;

    /// <summary>The parameter M_ARENA_MAX of mallopt(3).</summary>
    private const int MostArenas = -8;

    private const string Remedy = "raise it, or ask the queue for more memory";

    /// <summary>To be called first. Returns the refusal if the limit leaves no room to run.</summary>
    public static string? Prepare()
    {
        if (AddressSpace.Limit is null)
            return null;
        try
        {
            // The C library would set aside 64 MiB of addresses for each new thread.
            _ = SetAllocator(MostArenas, 1);
        }
        catch (EntryPointNotFoundException)
        {
            // Only glibc has that habit, and this function.
        }

        return AddressSpace.Unmapped() < LeastRoom
            ? $"There is no room to start under {AddressSpace.Name}; {Remedy}."
            : null;
    }

    /// <summary>Writes an error to standard error, with no need to load a library.</summary>
    public static void Complain(string message)
    {
        byte[] line = Encoding.UTF8.GetBytes($"error: {message}\n");
        _ = Write(2, line, line.Length);
    }

    /// <summary>The message for a failure that the limit has caused; null for any other.</summary>
    public static string? Explain(Exception problem)
    {
        if (AddressSpace.Limit is null)
            return null;

        // A library that cannot be mapped is reported as missing.
        bool isShortage = problem.GetBaseException() is OutOfMemoryException || AddressSpace.Unmapped() < LeastRoom / 4;
        return isShortage ? $"The calculation ran out of memory under {AddressSpace.Name}; {Remedy}." : null;
    }

    [LibraryImport("libc", EntryPoint = "mallopt")]
    private static partial int SetAllocator(int parameter, int value);

    [LibraryImport("libc", EntryPoint = "write")]
    private static partial nint Write(int descriptor, ReadOnlySpan<byte> bytes, nint count);
}
