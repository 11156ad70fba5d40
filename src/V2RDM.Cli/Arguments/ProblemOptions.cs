using System.CommandLine;
using V2RDM.Formats;
using V2RDM.Hamiltonians;
using V2RDM.Spin;

namespace V2RDM.Cli;

/// <summary>The options that say which Hamiltonians to take.</summary>
internal sealed class ProblemOptions
{
    private const string StandardInput = "-";

    private readonly Argument<string[]> inputs = new("INPUT")
    {
        Description = "FCIDUMP files, plain or gzip; - is standard input.",
        Arity = ArgumentArity.ZeroOrMore,
    };
    private readonly ModelOptions models;
    private readonly Option<string> field;
    private readonly Option<string> electrons;
    private readonly Option<bool> spinors;
    private readonly SpaceOptions spaces;

    public ProblemOptions(Command command)
    {
        command.Add(inputs);
        models = new ModelOptions(command);
        field = command.AddValue(
            "--field",
            "Bx,By,Bz",
            "Add B.S, in atomic units; M is then free unless --ms is given."
        );
        electrons = command.AddValue("--nelec", "N", "The number of electrons [the header's; half filling].");
        spinors = command.AddFlag("--spinors", "The file's orbitals are spinors, although it does not say so.");
        spaces = new SpaceOptions(command);
    }

    public string[] Files(ParseResult parsed) => parsed.GetValue(inputs) ?? [];

    public ActiveSpace? Space(ParseResult parsed) => spaces.Space(parsed);

    /// <param name="parsed">The command line.</param>
    /// <param name="terminal">For standard input and warnings.</param>
    /// <param name="projection">The spin projection to assume where a header's is impossible.</param>
    public List<Problem> Problems(ParseResult parsed, Terminal terminal, HalfInteger? projection)
    {
        string[] files = Files(parsed);
        CheckSources(parsed, files);
        int? count = parsed.Integer(electrons);
        var reading = new FcidumpOptions
        {
            Electrons = count,
            SpinProjection = projection,
            Spinors = parsed.GetValue(spinors),
        };
        Problem FromFile(string file) => new(file, null, () => Read(file, reading, terminal), IsFile: true);
        List<Problem> problems = files.Length > 0 ? [.. files.Select(FromFile)] : models.Problems(parsed, count);
        return parsed.Numbers(field) switch
        {
            null => problems,
            [double x, double y, double z] => problems.ConvertAll(problem => problem.InField(x, y, z)),
            _ => throw Values.Expected(field, parsed.GetValue(field)!, "three numbers, such as 0,0,0.01"),
        };
    }

    private static Loaded Read(string file, FcidumpOptions options, Terminal terminal)
    {
        Fcidump read =
            file == StandardInput
                ? Fcidump.ReadStream(terminal.OpenInput(), "standard input", options)
                : Fcidump.Read(file, options);
        foreach (string warning in read.Warnings)
            terminal.Warn(warning);
        return new(read.Hamiltonian, read.Description);
    }

    private void CheckSources(ParseResult parsed, string[] files)
    {
        // The parser takes an option that it does not know for one more input.
        if (Array.Find(files, file => file is ['-', _, ..] && !File.Exists(file)) is { } unknown)
        {
            throw new UsageException(
                $"Unknown option '{unknown}'; see 'v2rdm {parsed.CommandResult.Command.Name} --help'."
            );
        }

        int sources = models.Count(parsed) + (files.Length > 0 ? 1 : 0);
        if (sources != 1)
        {
            string problem = sources == 0 ? "There is no input" : "There is more than one kind of input";
            throw new UsageException($"{problem}; give FCIDUMP files, --hubbard or --shell.");
        }

        if (files.Count(file => file == StandardInput) > 1)
            throw new UsageException("Standard input can be read only once; give - once.");
        if (files.Length == 0 && parsed.GetValue(spinors))
            throw new UsageException("--spinors describes a file; leave it out for a model.");
    }
}
