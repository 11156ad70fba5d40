using System.CommandLine;
using V2RDM.Engine;

namespace V2RDM.Cli;

/// <summary>The options of the built-in models, which stand in place of a file.</summary>
internal sealed class ModelOptions(Command command)
{
    private readonly LatticeOptions lattices = new(command);
    private readonly Option<string> shell = command.AddWord(
        "--shell",
        "s|p|d|f",
        "One atomic shell in place of a file."
    );
    private readonly Option<string> slater = command.AddNumbers(
        "--slater",
        "F0,F2,..",
        "Its unreduced Slater integrals."
    );
    private readonly Option<string> zeta = command.AddNumber("--zeta", "Z", "Its spin-orbit constant [0].");

    /// <summary>How many models the command line names. Refuses the options of one that it does not.</summary>
    public int Count(ParseResult parsed)
    {
        parsed.RequireFor(shell, slater, zeta);
        return (lattices.AreGiven(parsed) ? 1 : 0) + (parsed.Has(shell) ? 1 : 0);
    }

    /// <inheritdoc cref="LatticeOptions.CountProblems"/>
    public double CountProblems(ParseResult parsed) => lattices.CountProblems(parsed);

    /// <summary>The problems of the one model that it names.</summary>
    public IEnumerable<Problem> Problems(ParseResult parsed, CommandRequest request) =>
        lattices.AreGiven(parsed)
            ? lattices.Problems(parsed, request)
            : [Shell(parsed, request.With("source", "shell"))];

    private Problem Shell(ParseResult parsed, CommandRequest request)
    {
        char letter = ProblemRequest.ShellLetter(request);
        if (!parsed.Has(slater))
        {
            throw new UsageException(
                "--shell needs the Slater integrals; add --slater, such as --slater 0.5,0.25 for p."
            );
        }

        if (request.Integer("nelec") is not { } filling)
            throw new UsageException("--shell needs the number of electrons; add --nelec.");
        return new($"shell {letter}{filling}", null, () => ProblemRequest.Load(request));
    }
}
