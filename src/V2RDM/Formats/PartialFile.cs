using System.Diagnostics;
using System.Globalization;

namespace V2RDM.Formats;

/// <summary>
/// A file that is written beside its target, and then takes its place. Each has a name of its own, so that processes
/// which share a folder, on any machines, do not meet: .TARGET.MACHINE-PROCESS-RANDOM.partial.
/// </summary>
internal static class PartialFile
{
    private const string Ending = ".partial";

    /// <summary>A name is cut to this length, to leave room for what is added.</summary>
    private const int LongestStem = 50;

    /// <summary>One that has not been written to for so long was left by a process that was killed, anywhere.</summary>
    private static readonly TimeSpan Abandoned = TimeSpan.FromHours(1);

    private static string Machine => field ??= Mark(Environment.MachineName);

    /// <summary>Finds out whether one could be made, and removes those that were abandoned.</summary>
    public static void Probe(string target)
    {
        File.Create(NewPath(target), 1, FileOptions.DeleteOnClose).Dispose();
        RemoveAbandoned(target);
    }

    /// <summary>Writes one, with the permissions of the target if that exists, and moves it into place.</summary>
    public static void Replace(string target, Action<Stream> write)
    {
        RemoveAbandoned(target);
        string partial = NewPath(target);
        try
        {
            using (var stream = new FileStream(partial, FileMode.CreateNew, FileAccess.ReadWrite, FileShare.None))
            {
                if (!OperatingSystem.IsWindows() && File.Exists(target))
                    CopyMode(target, partial);
                write(stream);
                stream.Flush(flushToDisk: true);
            }

            File.Move(partial, target, overwrite: true);
        }
        finally
        {
            if (File.Exists(partial))
                File.Delete(partial);
        }
    }

    private static void RemoveAbandoned(string target)
    {
        string prefix = Prefix(target);
        var folder = new DirectoryInfo(Path.GetDirectoryName(target)!);
        foreach (FileInfo file in folder.EnumerateFiles("*" + Ending, new EnumerationOptions { AttributesToSkip = 0 }))
        {
            if (!file.Name[..^Ending.Length].StartsWith(prefix, StringComparison.Ordinal))
                continue;
            try
            {
                bool isOld = DateTime.UtcNow - file.LastWriteTimeUtc > Abandoned;
                if (isOld || !MayHaveWriter(file.Name[prefix.Length..^Ending.Length]))
                    DeleteUnlessLocked(file);
            }
            catch (Exception problem) when (problem is IOException or UnauthorizedAccessException)
            {
                // It is being written, or is another user's and in nobody's way.
            }
        }
    }

    /// <summary>
    /// Whether the middle of a name points to another machine, or to another process that still runs.
    /// </summary>
    private static bool MayHaveWriter(string middle)
    {
        // Earlier releases name no process, so only their lock tells.
        if (Guid.TryParseExact(middle, "N", out _))
            return false;
        if (middle.Split('-') is not [string machine, string number, _] || machine != Machine)
            return true;
        return !int.TryParse(number, CultureInfo.InvariantCulture, out int id) || IsAnotherProcess(id);
    }

    private static bool IsAnotherProcess(int id)
    {
        try
        {
            using var process = Process.GetProcessById(id);
            return id != Environment.ProcessId;
        }
        catch (ArgumentException)
        {
            return false;
        }
    }

    /// <summary>The lock tells of a writer whose process number means nothing here, as in another container.</summary>
    private static void DeleteUnlessLocked(FileInfo file)
    {
        file.Open(FileMode.Open, FileAccess.Write, FileShare.None).Dispose();
        file.Delete();
    }

    /// <summary>Eight hexadecimal digits that stand for a name: its FNV-1a hash.</summary>
    private static string Mark(string name)
    {
        uint hash = name.Aggregate(2166136261, (sum, letter) => unchecked((sum ^ letter) * 16777619));
        return hash.ToString("x8", CultureInfo.InvariantCulture);
    }

    [System.Runtime.Versioning.UnsupportedOSPlatform("windows")]
    private static void CopyMode(string from, string to)
    {
        // A file system that has no permissions shows the same for all files, and may refuse to set them.
        UnixFileMode mode = File.GetUnixFileMode(from);
        if (mode != File.GetUnixFileMode(to))
            File.SetUnixFileMode(to, mode);
    }

    private static string Prefix(string target) => $".{string.Concat(Path.GetFileName(target).Take(LongestStem))}.";

    private static string NewPath(string target)
    {
        string middle = FormattableString.Invariant($"{Machine}-{Environment.ProcessId}-{Guid.NewGuid():N}");
        return Path.Combine(Path.GetDirectoryName(target)!, Prefix(target) + middle + Ending);
    }
}
