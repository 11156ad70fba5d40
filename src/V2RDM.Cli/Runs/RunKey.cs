using System.CommandLine;
using System.CommandLine.Parsing;
using System.Text;
using V2RDM.Calculations;

namespace V2RDM.Cli;

/// <summary>
/// Names a run by all that decides its result, so that a changed input or setting is never taken for a finished run.
/// </summary>
internal sealed class RunKey(ParseResult parsed)
{
    /// <summary>
    /// Options that change no converged result, and those that the run's own problem and settings spell out.
    /// </summary>
    private static readonly string[] Neutral =
    [
        "--json",
        "--quiet",
        "--csv",
        "--plot",
        "--results",
        "--resume",
        "--shard",
        "--threads",
        "--time-limit",
        "--max-iterations",
        "--checkpoint",
        "--checkpoint-interval",
        "--spin",
        "--j",
        "--conditions",
        "--u",
    ];

    private readonly Dictionary<string, ulong> contents = [];

    public string Of(Problem problem, CalculationOptions options)
    {
        IEnumerable<string> given = parsed
            .CommandResult.Children.OfType<OptionResult>()
            .Where(option => !option.Implicit && !Neutral.Contains(option.Option.Name))
            .Select(option => $"{option.Option.Name} {string.Join(' ', option.Tokens.Select(token => token.Value))}")
            .Order(StringComparer.Ordinal);
        if (!contents.TryGetValue(problem.Name, out ulong content))
            contents[problem.Name] = content = problem.IsFile ? Content(problem.Name) : 0;
        string text = FormattableString.Invariant(
            $"{parsed.CommandResult.Command.Name}|{problem.Name}|{problem.U}|{options.Spin}|{options.AnySpin}|{options.J}|{(options as SolveOptions)?.Conditions}|{string.Join('|', given)}"
        );
        return FormattableString.Invariant($"run-{Hash(content, Encoding.UTF8.GetBytes(text)):x16}");
    }

    /// <summary>FNV-1a.</summary>
    private static ulong Hash(ulong hash, ReadOnlySpan<byte> bytes)
    {
        foreach (byte next in bytes)
            hash = (hash ^ next) * 0x100000001B3;
        return hash;
    }

    /// <summary>What cannot be read twice, or at all, gets a key that matches no earlier run.</summary>
    private static ulong Content(string path)
    {
        try
        {
            if (path == "-" || new FileInfo(path).Length == 0)
                return (ulong)Random.Shared.NextInt64();
            using FileStream stream = File.OpenRead(path);
            byte[] buffer = new byte[1 << 16];
            ulong hash = 0xCBF29CE484222325;
            for (int count; (count = stream.Read(buffer)) > 0; )
                hash = Hash(hash, buffer.AsSpan(0, count));
            return hash;
        }
        catch (Exception problem) when (problem is IOException or UnauthorizedAccessException or ArgumentException)
        {
            return 0;
        }
    }
}
