namespace V2RDM.Formats;

/// <summary>
/// A file that is written beside its target, and then takes its place. Each has a name of its own, so that processes
/// which share a folder, on any machines, do not meet.
/// </summary>
internal static class PartialFile
{
    private const string Ending = ".partial";

    /// <summary>A name is cut to this length, to leave room for what is added.</summary>
    private const int LongestStem = 50;

    /// <summary>One that has not been written to for so long was left by a process that was killed.</summary>
    private static readonly TimeSpan Abandoned = TimeSpan.FromHours(1);

    /// <summary>Finds out whether one could be made, and removes those that were abandoned.</summary>
    public static void Probe(string target)
    {
        File.Create(NewPath(target), 1, FileOptions.DeleteOnClose).Dispose();
        var folder = new DirectoryInfo(Path.GetDirectoryName(target)!);
        try
        {
            foreach (FileInfo file in folder.EnumerateFiles("*" + Ending))
            {
                bool isOurs = file.Name.StartsWith(Prefix(target), StringComparison.Ordinal);
                if (isOurs && DateTime.UtcNow - file.LastWriteTimeUtc > Abandoned)
                    file.Delete();
            }
        }
        catch (UnauthorizedAccessException)
        {
            // They are another user's, and in nobody's way.
        }
    }

    /// <summary>Writes one, with the permissions of the target if that exists, and moves it into place.</summary>
    public static void Replace(string target, Action<Stream> write)
    {
        string partial = NewPath(target);
        try
        {
            using (var stream = new FileStream(partial, FileMode.CreateNew, FileAccess.ReadWrite, FileShare.Read))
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

    [System.Runtime.Versioning.UnsupportedOSPlatform("windows")]
    private static void CopyMode(string from, string to)
    {
        // A file system that has no permissions shows the same for all files, and may refuse to set them.
        UnixFileMode mode = File.GetUnixFileMode(from);
        if (mode != File.GetUnixFileMode(to))
            File.SetUnixFileMode(to, mode);
    }

    private static string Prefix(string target) => $".{string.Concat(Path.GetFileName(target).Take(LongestStem))}.";

    private static string NewPath(string target) =>
        Path.Combine(Path.GetDirectoryName(target)!, $"{Prefix(target)}{Guid.NewGuid():N}{Ending}");
}
