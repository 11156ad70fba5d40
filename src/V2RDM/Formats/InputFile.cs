namespace V2RDM.Formats;

/// <summary>Opens a file to read, and turns what can go wrong into one clear line.</summary>
internal static class InputFile
{
    public static T Read<T>(string path, Func<FileStream, T> read)
    {
        if (SystemPath.IsFolder(path))
            throw new InputException($"{path}: this is a folder; name a file in it.");
        if (!SystemPath.IsFile(path))
            throw new InputException($"{path}: no such file; check the name and the current folder.");
        try
        {
            using var stream = new FileStream(
                SystemPath.Of(path),
                FileMode.Open,
                FileAccess.Read,
                FileShare.ReadWrite | FileShare.Delete
            );
            return read(stream);
        }
        catch (Exception problem) when (problem is IOException or UnauthorizedAccessException)
        {
            throw new InputException(
                $"{path}: cannot be read ({problem.Message.TrimEnd('.')}); check its permissions and its disk.",
                problem
            );
        }
    }
}
