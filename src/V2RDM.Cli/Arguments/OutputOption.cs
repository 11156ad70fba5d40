using System.CommandLine;

namespace V2RDM.Cli;

/// <summary>An option that names a file to write.</summary>
internal sealed class OutputOption(string name) : Option<string>(name)
{
    /// <summary>Refuses an output that would replace an input or another output.</summary>
    public static void Protect(ParseResult parsed, IEnumerable<string> inputs)
    {
        HashSet<string> taken = [.. inputs.Where(File.Exists).Select(Path.GetFullPath)];
        foreach (OutputOption output in parsed.CommandResult.Command.Options.OfType<OutputOption>())
        {
            if (parsed.GetValue(output) is { Length: > 0 } path && !taken.Add(Path.GetFullPath(path)))
            {
                throw new UsageException(
                    $"{output.Name} {path} would overwrite an input or another output; name another file."
                );
            }
        }
    }
}
