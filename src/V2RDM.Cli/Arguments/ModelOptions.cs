using System.CommandLine;
using V2RDM.Hamiltonians;
using static System.FormattableString;

namespace V2RDM.Cli;

/// <summary>The options of the built-in models, which stand in place of a file.</summary>
internal sealed class ModelOptions(Command command)
{
    private const string ShellLetters = "spdf";

    private readonly LatticeOptions lattices = new(command);
    private readonly Option<string> shell = command.AddValue(
        "--shell",
        "s|p|d|f",
        "One atomic shell in place of a file."
    );
    private readonly Option<string> slater = command.AddValue(
        "--slater",
        "F0,F2,..",
        "Its unreduced Slater integrals."
    );
    private readonly Option<string> zeta = command.AddValue("--zeta", "Z", "Its spin-orbit constant [0].");

    /// <summary>How many models the command line names. Refuses the options of one that it does not.</summary>
    public int Count(ParseResult parsed)
    {
        parsed.RequireFor(shell, slater, zeta);
        return (lattices.AreGiven(parsed) ? 1 : 0) + (parsed.Has(shell) ? 1 : 0);
    }

    /// <inheritdoc cref="LatticeOptions.CountProblems"/>
    public double CountProblems(ParseResult parsed) => lattices.CountProblems(parsed);

    /// <summary>The problems of the one model that it names.</summary>
    public List<Problem> Problems(ParseResult parsed, int? electrons) =>
        lattices.AreGiven(parsed) ? lattices.Problems(parsed, electrons) : [Shell(parsed, electrons)];

    private Problem Shell(ParseResult parsed, int? electrons)
    {
        string letter = parsed.GetValue(shell)!;
        int l = letter.Length == 1 ? ShellLetters.IndexOf(letter, StringComparison.OrdinalIgnoreCase) : -1;
        if (l < 0)
            throw Values.Expected(shell, letter, "s, p, d or f");
        if (parsed.Numbers(slater) is not { } integrals)
        {
            throw new UsageException(
                "--shell needs the Slater integrals; add --slater, such as --slater 0.5,0.25 for p."
            );
        }

        if (electrons is not { } filling)
            throw new UsageException("--shell needs the number of electrons; add --nelec.");
        double coupling = parsed.Number(zeta) ?? 0;
        string description = Invariant($"spinors |j m>, zeta = {coupling}");
        Loaded Load() => new(AtomicShell.Create(l, integrals, coupling, filling), description);
        return new($"shell {ShellLetters[l]}{filling}", null, Load);
    }
}
