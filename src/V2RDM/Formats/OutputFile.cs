using System.Globalization;
using System.Text;

namespace V2RDM.Formats;

/// <summary>Writes files all or nothing: a crash or a full disk leaves any earlier file as it was.</summary>
public static class OutputFile
{
    /// <summary>Finds out now whether a file could be written later, and changes nothing.</summary>
    /// <exception cref="InputException">It could not.</exception>
    public static void Check(string path)
    {
        static void Probe(string target)
        {
            if (IsDevice(target))
                return;
            string probe = Sibling(target) + Environment.ProcessId.ToString(CultureInfo.InvariantCulture);
            File.Create(probe, 1, FileOptions.DeleteOnClose).Dispose();
            if (File.Exists(target))
                File.Open(target, FileMode.Open, FileAccess.Write, FileShare.ReadWrite).Dispose();
        }

        Guard(path, Probe);
    }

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
        if (string.IsNullOrWhiteSpace(folder) || File.Exists(folder))
            throw new InputException($"'{folder}' is no folder; name one to write in.");
        string probe = Path.Combine(folder, "files");
        Guard(probe, _ => Directory.CreateDirectory(folder));
        Check(probe);
    }

    internal static void Write(string path, Action<Stream> write)
    {
        void WriteTarget(string target)
        {
            if (IsDevice(target))
                WriteDevice(target, write);
            else
                Replace(target, write);
        }

        Guard(path, WriteTarget);
    }

    private static bool IsDevice(string path) =>
        path.StartsWith("/dev/", StringComparison.Ordinal) && !path.StartsWith("/dev/shm/", StringComparison.Ordinal);

    private static string Sibling(string path) =>
        Path.Combine(Path.GetDirectoryName(path) ?? "", $".{Path.GetFileName(path)}.partial");

    private static void Guard(string path, Action<string> act)
    {
        if (string.IsNullOrWhiteSpace(path) || Directory.Exists(path) || Path.EndsInDirectorySeparator(path))
            throw new InputException($"'{path}' is no file name; name a file to write.");
        try
        {
            var file = new FileInfo(path);
            bool followsLink = !IsDevice(file.FullName) && file.LinkTarget is not null;
            act(followsLink ? file.ResolveLinkTarget(returnFinalTarget: true)!.FullName : file.FullName);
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

    private static void WriteDevice(string device, Action<Stream> write)
    {
        using var stream = new FileStream(device, FileMode.Create, FileAccess.Write, FileShare.Read);
        write(stream);
        stream.Flush();
    }

    private static void Replace(string target, Action<Stream> write)
    {
        // The name is fixed, so that what a killed process left behind is replaced by the next.
        string partial = Sibling(target);
        try
        {
            using (var stream = new FileStream(partial, FileMode.Create, FileAccess.ReadWrite, FileShare.Read))
            {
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

    private sealed class InvariantWriter(Stream stream)
        : StreamWriter(stream, new UTF8Encoding(false), 1 << 16, leaveOpen: true)
    {
        public override IFormatProvider FormatProvider => CultureInfo.InvariantCulture;
    }
}
