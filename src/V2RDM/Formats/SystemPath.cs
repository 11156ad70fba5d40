namespace V2RDM.Formats;

/// <summary>
/// Paths as the operating system follows them. .NET strikes out "folder/.." by its letters, but on Unix that leads to the
/// parent of wherever the folder is linked to. Every path that a user gives must pass through here on its way to .NET.
/// </summary>
public static class SystemPath
{
    private const string Parent = "..";

    /// <summary>Linux gives up after so many links.</summary>
    private const int MostLinks = 40;

    /// <summary>A path to the same place in which .NET has no ".." to strike out.</summary>
    /// <exception cref="IOException">It passes through a folder that does not exist, or a circle of links.</exception>
    public static string Of(string path)
    {
        ArgumentNullException.ThrowIfNull(path);
        string[] parts = path.Split('/');
        int last = Array.LastIndexOf(parts, Parent);
        if (last < 0 || OperatingSystem.IsWindows())
            return path;
        string folder = Follow(string.Join('/', parts[..(last + 1)]));
        return Path.Join(folder, string.Join('/', parts[(last + 1)..]));
    }

    /// <summary>Whether the path leads to something that is no folder.</summary>
    public static bool IsFile(string? path) => path is not null && File.Exists(OrNull(path));

    internal static bool IsFolder(string path) => Directory.Exists(OrNull(path));

    /// <summary>The full path, past every link. Its last part need not exist.</summary>
    /// <exception cref="IOException">It passes through a folder that does not exist, or a circle of links.</exception>
    internal static string Follow(string path)
    {
        if (OperatingSystem.IsWindows())
        {
            var file = new FileInfo(path);
            return file.LinkTarget is null ? file.FullName : file.ResolveLinkTarget(returnFinalTarget: true)!.FullName;
        }

        string reached = path.StartsWith('/') ? "/" : Directory.GetCurrentDirectory();
        List<string> ahead = [.. PartsOf(path)];
        for (int links = 0; ahead.Count > 0; )
        {
            string part = ahead[0];
            ahead.RemoveAt(0);
            if (!Directory.Exists(reached))
                throw new DirectoryNotFoundException($"There is no folder {reached}");
            string next = part == Parent ? Path.GetDirectoryName(reached) ?? "/" : Path.Join(reached, part);
            if (new FileInfo(next).LinkTarget is not { } target)
            {
                reached = next;
                continue;
            }

            links++;
            if (links > MostLinks)
                throw new IOException("its links lead in a circle");
            ahead.InsertRange(0, PartsOf(target));
            if (target.StartsWith('/'))
                reached = "/";
        }

        return reached;
    }

    private static IEnumerable<string> PartsOf(string path) => path.Split('/').Where(part => part is not ("" or "."));

    private static string? OrNull(string path)
    {
        try
        {
            return Of(path);
        }
        catch (Exception problem) when (problem is IOException or UnauthorizedAccessException or ArgumentException)
        {
            return null;
        }
    }
}
