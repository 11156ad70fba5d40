using System.CommandLine;
using V2RDM.Formats;

namespace V2RDM.Cli;

/// <summary>An option that names a file to write.</summary>
internal sealed class OutputOption(string name) : Option<string>(name)
{
    /// <summary>Refuses an output that would replace an input or another output.</summary>
    public static void Protect(ParseResult parsed, IEnumerable<string> inputs)
    {
        List<string> taken = [.. inputs.Where(SystemPath.IsFile)];
        foreach (OutputOption output in parsed.CommandResult.Command.Options.OfType<OutputOption>())
        {
            if (parsed.GetValue(output) is not { Length: > 0 } path || OutputFile.IsStream(path))
                continue;
            if (taken.Exists(other => OutputFile.AreSame(path, other)))
                throw new UsageException(
                    $"{output.Name} {path} would overwrite an input or another output; name another file."
                );
            taken.Add(path);
        }
    }
}
