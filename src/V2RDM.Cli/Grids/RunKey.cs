using System.CommandLine;
using System.CommandLine.Parsing;
using System.Text;
using V2RDM.Calculations;
using V2RDM.Formats;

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
        "--roots",
        "--conditions",
        "--u",
        "--t2",
        "--v",
    ];

    private readonly Dictionary<string, ulong> contents = [];

    public string Of(Problem problem, Column column)
    {
        CalculationOptions options = column.Options;
        if (!contents.ContainsKey(problem.Name))
            contents[problem.Name] = problem.IsFile ? Content(problem) : 0;

        // Kept runs are found by this text, so it must not change.
        string verb = parsed.CommandResult.Command.Name;
        string state = $"{options.Spin}|{options.AnySpin}|{options.J}|{(options as SolveOptions)?.Conditions}";

        // A bracket is as narrow as its time allows, and chooses the conditions that are not given.
        if (options is SolveOptions { Bracket: true })
        {
            bool namesConditions = parsed.GetResult("--conditions") is not null;
            double? seconds = options.TimeLimit?.TotalSeconds;
            state += FormattableString.Invariant($"|{seconds}|{options.MaxIterations}|{namesConditions}");
        }

        if (column.Root is { } root)
            state += FormattableString.Invariant($"|root {root}");
        string text = FormattableString.Invariant(
            $"{verb}|{problem.Name}|{problem.U}{problem.Lattice?.Terms}|{state}|{GivenOptions(problem, column.Irrep)}"
        );
        return FormattableString.Invariant($"run-{Hash(contents[problem.Name], Encoding.UTF8.GetBytes(text)):x16}");
    }

    /// <summary>FNV-1a.</summary>
    private static ulong Hash(ulong hash, ReadOnlySpan<byte> bytes)
    {
        foreach (byte next in bytes)
            hash = (hash ^ next) * 0x100000001B3;
        return hash;
    }

    /// <summary>What cannot be read twice, or at all, gets a key that matches no earlier run.</summary>
    private static ulong Content(Problem file)
    {
        try
        {
            if (file.IsReadOnlyOnce)
                return (ulong)Random.Shared.NextInt64();
            using FileStream stream = File.OpenRead(SystemPath.Of(file.Name));
            var buffer = new byte[1 << 16];
            ulong hash = 0xCBF29CE484222325;
            for (int count = stream.Read(buffer); count > 0; count = stream.Read(buffer))
                hash = Hash(hash, buffer.AsSpan(0, count));
            return hash;
        }
        catch (Exception problem) when (problem is IOException or UnauthorizedAccessException or ArgumentException)
        {
            return 0;
        }
    }

    private string GivenOptions(Problem problem, int? irrep)
    {
        string AsTyped(OptionResult option)
        {
            // One of several numbers of electrons, or of several irreps, is the same run as that one alone.
            if (option.Option.Name == "--nelec" && problem.Electrons is { } own)
                return FormattableString.Invariant($"--nelec {own}");
            if (option.Option.Name == "--irrep" && irrep is not null)
                return FormattableString.Invariant($"--irrep {irrep}");
            return $"{option.Option.Name} {string.Join(' ', option.Tokens.Select(token => token.Value))}";
        }
        IEnumerable<OptionResult> given = parsed
            .CommandResult.Children.OfType<OptionResult>()
            .Where(option => !option.Implicit);
        IEnumerable<OptionResult> decisive = given.Where(option => !Neutral.Contains(option.Option.Name));
        return string.Join('|', decisive.Select(AsTyped).Order(StringComparer.Ordinal));
    }
}
