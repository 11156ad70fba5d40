using System.CommandLine;
using V2RDM.Formats;
using V2RDM.Hamiltonians;
using V2RDM.Spin;

namespace V2RDM.Cli;

/// <summary>One Hamiltonian of a run, made when it is first needed.</summary>
/// <param name="Name">The file's name, or the model's.</param>
/// <param name="U">The repulsion of a Hubbard model.</param>
/// <param name="Load">Makes the Hamiltonian, and says how its input was understood.</param>
/// <param name="IsFile">Whether the name is a path.</param>
internal sealed record Problem(string Name, double? U, Func<Loaded> Load, bool IsFile = false);

internal sealed record Loaded(Hamiltonian Hamiltonian, string Description);

/// <summary>The options that say which Hamiltonians to take.</summary>
internal sealed class ProblemOptions
{
    private readonly Argument<string[]> inputs = new("INPUT")
    {
        Description = "FCIDUMP files, plain or gzip; - is standard input.",
        Arity = ArgumentArity.ZeroOrMore,
    };
    private readonly Option<string> hubbard;
    private readonly Option<string> u;
    private readonly Option<string> t;
    private readonly Option<string> shell;
    private readonly Option<string> slater;
    private readonly Option<string> zeta;
    private readonly Option<string> field;
    private readonly Option<string> electrons;
    private readonly Option<string> frozen;
    private readonly Option<string> active;
    private readonly Option<bool> open;
    private readonly Option<bool> spinors;

    public ProblemOptions(Command command)
    {
        command.Add(inputs);
        hubbard = command.AddValue("--hubbard", "6|4x4", "A Hubbard lattice in place of a file.");
        u = command.AddValue("--u", "U,...", "Its on-site repulsion.");
        t = command.AddValue("--t", "T", "Its hopping [1].");
        open = command.AddFlag("--open", "Open boundaries in place of periodic ones.");
        shell = command.AddValue("--shell", "s|p|d|f", "One atomic shell in place of a file.");
        slater = command.AddValue("--slater", "F0,F2,..", "Its unreduced Slater integrals.");
        zeta = command.AddValue("--zeta", "Z", "Its spin-orbit constant [0].");
        field = command.AddValue(
            "--field",
            "Bx,By,Bz",
            "Add B.S, in atomic units; M is then free unless --ms is given."
        );
        electrons = command.AddValue("--nelec", "N", "The number of electrons [the header's; half filling].");
        spinors = command.AddFlag("--spinors", "The file's orbitals are spinors, although it does not say so.");
        frozen = command.AddValue(
            "--frozen",
            "K|1,2,16",
            "Keep the first K orbitals doubly occupied, or the listed ones (from 1)."
        );
        active = command.AddValue(
            "--active",
            "N|4,5,8-11",
            "Correlate only the next N orbitals, or the listed ones (from 1)."
        );
    }

    public ActiveSpace? Space(ParseResult parsed) =>
        (Orbitals(parsed, frozen), Orbitals(parsed, active)) switch
        {
            ((null, null), (null, null)) => null,
            ((_, { } core), (_, { } listed)) => new(core, listed),
            ((_, { } core), var (count, _)) => new(core, count),
            (var (core, _), (_, { } listed)) => new(core ?? 0, listed),
            (var (core, _), var (count, _)) => new(core ?? 0, count),
        };

    /// <param name="parsed">The command line.</param>
    /// <param name="terminal">For standard input and warnings.</param>
    /// <param name="projection">The spin projection to assume where a header's is impossible.</param>
    public List<Problem> Problems(ParseResult parsed, Terminal terminal, HalfInteger? projection)
    {
        string[] files = parsed.GetValue(inputs) ?? [];
        if (Array.Find(files, file => file.Length > 1 && file[0] == '-' && !File.Exists(file)) is { } unknown)
        {
            throw new UsageException(
                $"Unknown option '{unknown}'; see 'v2rdm {parsed.CommandResult.Command.Name} --help'."
            );
        }
        parsed.RequireFor(hubbard, u, t, open);
        parsed.RequireFor(shell, slater, zeta);
        int sources =
            (files.Length > 0 ? 1 : 0)
            + (parsed.GetValue(hubbard) is null ? 0 : 1)
            + (parsed.GetValue(shell) is null ? 0 : 1);
        if (sources != 1)
        {
            throw new UsageException(
                $"{(sources == 0 ? "There is no input" : "There is more than one kind of input")}; give FCIDUMP files, --hubbard or --shell."
            );
        }
        if (files.Count(file => file == "-") > 1)
            throw new UsageException("Standard input can be read only once; give - once.");
        if (files.Length == 0 && parsed.GetValue(spinors))
            throw new UsageException("--spinors describes a file; leave it out for a model.");

        int? count = parsed.Integer(electrons);
        var reading = new FcidumpOptions
        {
            Electrons = count,
            SpinProjection = projection,
            Spinors = parsed.GetValue(spinors),
        };
        List<Problem> problems =
            parsed.GetValue(hubbard) is { } lattice ? Lattices(parsed, lattice, count)
            : parsed.GetValue(shell) is { } letter ? [Shell(parsed, letter, count)]
            : [.. files.Select(file => new Problem(file, null, () => Read(file, reading, terminal), IsFile: true))];
        return parsed.Numbers(field) switch
        {
            null => problems,
            [double x, double y, double z] => problems.ConvertAll(problem => InField(problem, x, y, z)),
            _ => throw Values.Expected(field, parsed.GetValue(field)!, "three numbers, such as 0,0,0.01"),
        };
    }

    /// <summary>Refuses an output that would replace an input or another output.</summary>
    public void ProtectInputs(ParseResult parsed)
    {
        HashSet<string> taken = [.. (parsed.GetValue(inputs) ?? []).Where(File.Exists).Select(Path.GetFullPath)];
        foreach (
            Option<string> output in parsed
                .CommandResult.Command.Options.OfType<Option<string>>()
                .Where(option => option.HelpName?.StartsWith("FILE", StringComparison.Ordinal) == true)
        )
        {
            if (parsed.GetValue(output) is { Length: > 0 } path && !taken.Add(Path.GetFullPath(path)))
            {
                throw new UsageException(
                    $"{output.Name} {path} would overwrite an input or another output; name another file."
                );
            }
        }
    }

    /// <summary>One number is a count; anything else is a list of orbitals and ranges, from 1.</summary>
    private static (int? Count, int[]? List) Orbitals(ParseResult parsed, Option<string> option) =>
        parsed.List(option) switch
        {
            null => (null, null),
            [string count] when count.IndexOf('-', StringComparison.Ordinal) <= 0 => (
                Values.Integer(option, count),
                null
            ),
            var parts => (
                null,
                [
                    .. parts.SelectMany(part =>
                        Array.ConvertAll(part.Split('-'), text => Values.Integer(option, text)) switch
                        {
                            [int only] => [only - 1],
                            [int first, int last] when first <= last && last < 10_000 => Enumerable.Range(
                                first - 1,
                                last - first + 1
                            ),
                            _ => throw Values.Expected(option, part, "a count, or a list such as 4,5,8-11"),
                        }
                    ),
                ]
            ),
        };

    private static Problem InField(Problem problem, double x, double y, double z) =>
        problem with
        {
            Load = () =>
            {
                (Hamiltonian plain, string description) = problem.Load();
                return new(
                    plain.WithField(x, y, z),
                    FormattableString.Invariant($"{description}; field {x}, {y}, {z}")
                );
            },
        };

    private static Loaded Read(string file, FcidumpOptions options, Terminal terminal)
    {
        Fcidump read =
            file == "-"
                ? Fcidump.ReadStream(terminal.OpenInput(), "standard input", options)
                : Fcidump.Read(file, options);
        foreach (string warning in read.Warnings)
            terminal.Warn(warning);
        return new(read.Hamiltonian, read.Description);
    }

    private Problem Shell(ParseResult parsed, string letter, int? count)
    {
        int l = letter.Length == 1 ? "spdf".IndexOf(letter, StringComparison.OrdinalIgnoreCase) : -1;
        if (l < 0)
            throw Values.Expected(shell, letter, "s, p, d or f");
        double[] integrals = parsed.Numbers(slater)
            ?? throw new UsageException(
                "--shell needs the Slater integrals; add --slater, such as --slater 0.5,0.25 for p."
            );
        int filling = count ?? throw new UsageException("--shell needs the number of electrons; add --nelec.");
        double coupling = parsed.Number(zeta) ?? 0;
        return new($"shell {"spdf"[l]}{filling}", null, () =>
            new(
                AtomicShell.Create(l, integrals, coupling, filling),
                FormattableString.Invariant($"spinors |j m>, zeta = {coupling}")
            )
        );
    }

    private List<Problem> Lattices(ParseResult parsed, string lattice, int? count)
    {
        int[] lengths =
        [
            .. lattice
                .Split('x', 'X')
                .Select(text =>
                    int.TryParse(text, out int length)
                        ? length
                        : throw Values.Expected(hubbard, lattice, "a size such as 6 or 4x4")
                ),
        ];
        double[] repulsions = parsed.Numbers(u)
            ?? throw new UsageException("--hubbard needs the on-site repulsion; add --u, such as --u 4.");
        double hopping = parsed.Number(t) ?? 1;
        bool periodic = !parsed.GetValue(open);
        return
        [
            .. repulsions.Select(repulsion => new Problem($"hubbard {string.Join('x', lengths)}", repulsion, () =>
                new(
                    HubbardModel.Create(lengths, repulsion, hopping, periodic, count),
                    FormattableString.Invariant($"{(periodic ? "periodic" : "open")}, U = {repulsion}, t = {hopping}")
                )
            )),
        ];
    }
}
