using System.Globalization;
using System.Text;

namespace V2RDM.Formats;

/// <summary>
/// Writes files all or nothing: a crash or a full disk leaves any earlier file as it was, and its permissions are kept.
/// A pipe, a device or an open descriptor is written to, and never replaced or truncated.
/// </summary>
public static class OutputFile
{
    /// <summary>Finds out now whether a file could be written later, and changes nothing.</summary>
    /// <exception cref="InputException">It could not.</exception>
    public static void Check(string path)
    {
        void Probe()
        {
            if (IsStream(path))
                return;
            string target = SystemPath.Follow(path);
            PartialFile.Probe(target);
            if (File.Exists(target))
                File.Open(target, FileMode.Open, FileAccess.Write, FileShare.ReadWrite).Dispose();
        }

        Guard(path, Probe);
    }

    /// <summary>Whether two paths lead to one file, through whatever links. It need not exist yet.</summary>
    public static bool AreSame(string first, string second) => FileIdentity.Of(first) == FileIdentity.Of(second);

    /// <summary>
    /// Whether a path is a pipe, a device or a descriptor that is open already, such as /dev/stdout. What is written
    /// there is added to what came before, and what is read from there may come only once.
    /// </summary>
    public static bool IsStream(string path) =>
        FileIdentity.Of(path).IsSpecial || StandardStream(path) is not null || NamesDescriptor(path);

    /// <summary>Writes UTF-8 text with line feeds beside the file, and then moves it into place.</summary>
    /// <exception cref="InputException">The file cannot be written.</exception>
    public static void WriteText(string path, Action<TextWriter> write)
    {
        void WriteStream(Stream stream)
        {
            var writer = new InvariantWriter(stream) { NewLine = "\n" };
            write(writer);
            writer.Flush();
        }

        Write(path, WriteStream);
    }

    /// <summary>Makes a folder to write in, if it does not exist.</summary>
    /// <exception cref="InputException">It cannot be made, or written in.</exception>
    public static void MakeFolder(string folder)
    {
        if (string.IsNullOrWhiteSpace(folder) || SystemPath.IsFile(folder))
            throw new InputException($"'{folder}' is no folder; name one to write in.");
        string probe = Path.Combine(folder, "files");
        Guard(probe, () => Directory.CreateDirectory(SystemPath.Of(folder)));
        Check(probe);
    }

    /// <param name="path">The file.</param>
    /// <param name="write">Writes it.</param>
    /// <param name="seeks">Whether that needs to seek and to read back.</param>
    internal static void Write(string path, Action<Stream> write, bool seeks = false)
    {
        void WriteTarget()
        {
            if (IsStream(path))
                Append(path, seeks ? Buffered(write) : write);
            else
                PartialFile.Replace(SystemPath.Follow(path), write);
        }

        Guard(path, WriteTarget);
    }

    private static Action<Stream> Buffered(Action<Stream> write)
    {
        var buffer = new MemoryStream();
        write(buffer);
        return buffer.WriteTo;
    }

    /// <summary>Opens standard output or error, if that is where a path leads.</summary>
    private static Func<Stream>? StandardStream(string path)
    {
        var identity = FileIdentity.Of(path);
        if (path == "/dev/stdout" || identity == FileIdentity.OfDescriptor(1))
            return Console.OpenStandardOutput;
        return path == "/dev/stderr" || identity == FileIdentity.OfDescriptor(2) ? Console.OpenStandardError : null;
    }

    private static bool NamesDescriptor(string path) =>
        Path.GetDirectoryName(Path.GetFullPath(path)) is "/dev/fd" or "/proc/self/fd";

    private static void Guard(string path, Action act)
    {
        if (string.IsNullOrWhiteSpace(path) || SystemPath.IsFolder(path) || Path.EndsInDirectorySeparator(path))
            throw new InputException($"'{path}' is no file name; name a file to write.");
        try
        {
            act();
        }
        catch (Exception problem) when (Cause(problem.GetBaseException()) is { } cause)
        {
            throw new InputException(
                $"{path}: cannot be written ({cause}); choose another path, or make room.",
                problem
            );
        }
    }

    /// <summary>Why a file could not be written; null for an exception that is not about the file.</summary>
    private static string? Cause(Exception problem) =>
        problem switch
        {
            DirectoryNotFoundException => "its folder does not exist",
            UnauthorizedAccessException => "permission is denied",
            ArgumentOutOfRangeException => "it would pass the limit on the size of files",
            IOException => problem.Message.Split(" : ")[0].TrimEnd('.'),
            _ => null,
        };

    private static void Append(string path, Action<Stream> write)
    {
        using Stream stream = StandardStream(path)?.Invoke()
            ?? File.Open(SystemPath.Of(path), FileMode.Open, FileAccess.Write, FileShare.ReadWrite);
        if (stream.CanSeek && stream.Length > 0)
            stream.Seek(0, SeekOrigin.End);
        write(stream);
        stream.Flush();
    }

    private sealed class InvariantWriter(Stream stream)
        : StreamWriter(stream, new UTF8Encoding(false), 1 << 16, leaveOpen: true)
    {
        public override IFormatProvider FormatProvider => CultureInfo.InvariantCulture;
    }
}
