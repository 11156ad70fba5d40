using System.Globalization;
using System.Text;

namespace V2RDM.Formats;

/// <summary>Writes files all or nothing: a crash or a full disk leaves any earlier file as it was.</summary>
public static class OutputFile
{
    /// <summary>Finds out now whether a file could be written later, and changes nothing.</summary>
    /// <exception cref="InputException">It could not.</exception>
    public static void Check(string path) => Guard(path, target =>
        {
            if (IsDevice(target))
                return;
            File.Create(
                    Sibling(target) + Environment.ProcessId.ToString(CultureInfo.InvariantCulture),
                    1,
                    FileOptions.DeleteOnClose
                )
                .Dispose();
            if (File.Exists(target))
                File.Open(target, FileMode.Open, FileAccess.Write, FileShare.ReadWrite).Dispose();
        });

    /// <summary>Writes UTF-8 text with line feeds beside the file, and then moves it into place.</summary>
    /// <exception cref="InputException">The file cannot be written.</exception>
    public static void WriteText(string path, Action<TextWriter> write) => Write(path, stream =>
        {
            var writer = new InvariantWriter(stream) { NewLine = "\n" };
            write(writer);
            writer.Flush();
        });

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

    internal static void Write(string path, Action<Stream> write) => Guard(path, target =>
        {
            // The name is fixed, so that what a killed process left behind is replaced by the next.
            string partial = IsDevice(target) ? target : Sibling(target);
            try
            {
                using (
                    var stream = new FileStream(
                        partial,
                        FileMode.Create,
                        partial == target ? FileAccess.Write : FileAccess.ReadWrite,
                        FileShare.Read
                    )
                )
                {
                    write(stream);
                    stream.Flush(flushToDisk: partial != target);
                }

                if (partial != target)
                    File.Move(partial, target, overwrite: true);
            }
            finally
            {
                if (partial != target && File.Exists(partial))
                    File.Delete(partial);
            }
        });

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
            act(
                IsDevice(file.FullName) || file.LinkTarget is null
                    ? file.FullName
                    : file.ResolveLinkTarget(returnFinalTarget: true)!.FullName
            );
        }
        catch (Exception problem)
            when (problem.GetBaseException()
                    is IOException
                        or UnauthorizedAccessException
                        or ArgumentOutOfRangeException
            )
        {
            string cause = problem.GetBaseException() switch
            {
                DirectoryNotFoundException => "its folder does not exist",
                UnauthorizedAccessException => "permission is denied",
                ArgumentOutOfRangeException => "it would pass the limit on the size of files",
                var other => other.Message.Split(" : ")[0].TrimEnd('.'),
            };
            throw new InputException(
                $"{path}: cannot be written ({cause}); choose another path, or make room.",
                problem
            );
        }
    }

    private sealed class InvariantWriter(Stream stream)
        : StreamWriter(stream, new UTF8Encoding(false), 1 << 16, leaveOpen: true)
    {
        public override IFormatProvider FormatProvider => CultureInfo.InvariantCulture;
    }
}
