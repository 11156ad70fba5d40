using System.CommandLine;
using V2RDM.Hamiltonians;
using static System.FormattableString;

namespace V2RDM.Cli;

/// <summary>The options of the built-in models, which stand in place of a file.</summary>
internal sealed class ModelOptions(Command command)
{
    private const string ShellLetters = "spdf";

    private readonly Option<string> hubbard = command.AddValue(
        "--hubbard",
        "6|4x4",
        "A Hubbard lattice in place of a file."
    );
    private readonly Option<string> u = command.AddValue(
        "--u",
        "U,...",
        "Its on-site repulsion: values, or FROM:TO:STEP."
    );
    private readonly Option<string> t = command.AddValue("--t", "T", "Its hopping [1].");
    private readonly Option<bool> open = command.AddFlag("--open", "Open boundaries in place of periodic ones.");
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
        parsed.RequireFor(hubbard, u, t, open);
        parsed.RequireFor(shell, slater, zeta);
        return (parsed.Has(hubbard) ? 1 : 0) + (parsed.Has(shell) ? 1 : 0);
    }

    /// <summary>The problems of the one model that it names.</summary>
    public List<Problem> Problems(ParseResult parsed, int? electrons) =>
        parsed.GetValue(hubbard) is { } lattice ? Lattices(parsed, lattice, electrons) : [Shell(parsed, electrons)];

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

    private List<Problem> Lattices(ParseResult parsed, string lattice, int? electrons)
    {
        int Length(string text) =>
            int.TryParse(text, out int length)
                ? length
                : throw Values.Expected(hubbard, lattice, "a size such as 6 or 4x4");
        int[] lengths = Array.ConvertAll(lattice.Split('x', 'X'), Length);
        if (parsed.Series(u) is not { } repulsions)
            throw new UsageException("--hubbard needs the on-site repulsion; add --u, such as --u 4.");
        double hopping = parsed.Number(t) ?? 1;
        bool periodic = !parsed.GetValue(open);
        Loaded Load(double repulsion)
        {
            string description = Invariant($"{(periodic ? "periodic" : "open")}, U = {repulsion}, t = {hopping}");
            return new(HubbardModel.Create(lengths, repulsion, hopping, periodic, electrons), description);
        }

        string name = $"hubbard {string.Join('x', lengths)}";
        var shape = new Lattice(lengths.Aggregate((sites, length) => sites * length), hopping);
        return
        [
            .. repulsions.Select(repulsion => new Problem(name, repulsion, () => Load(repulsion)) { Lattice = shape }),
        ];
    }
}
