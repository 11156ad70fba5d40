using System.CommandLine;
using V2RDM.Engine;

namespace V2RDM.Cli;

/// <summary>The options that say which Hamiltonians to take.</summary>
internal sealed class ProblemOptions
{
    private readonly Argument<string[]> inputs = new("INPUT")
    {
        Description = "FCIDUMP files, plain or gzip; - is standard input.",
        Arity = ArgumentArity.ZeroOrMore,
    };
    private readonly ModelOptions models;
    private readonly Option<string> electrons;
    private readonly Option<bool> spinors;
    private readonly Option<bool> physicistOrder;
    private readonly SpaceOptions spaces;

    public ProblemOptions(Command command)
    {
        command.Add(inputs);
        models = new ModelOptions(command);
        command.AddNumbers("--field", "Bx,By,Bz", "Add B.S, in atomic units; M is then free unless --ms is given.");
        electrons = command.AddValue("--nelec", "N,...", "The number of electrons [the header's; half filling].");
        spinors = command.AddSwitch(
            "--spinors",
            "The file's orbitals are spinors, although it does not say so.",
            "orbitals",
            "spinors"
        );
        physicistOrder = command.AddSwitch("--physicist-order", "The file's records are <ij|kl>, not (ij|kl).");
        spaces = new SpaceOptions(command);
    }

    public string[] Files(ParseResult parsed) => parsed.GetValue(inputs) ?? [];

    public SpaceOptions Spaces => spaces;

    /// <summary>How many <see cref="Problems"/> there are, without making them.</summary>
    public double Count(ParseResult parsed) =>
        Math.Max(1, Files(parsed).Length) * models.CountProblems(parsed) * ElectronCounts(parsed).Length;

    /// <param name="parsed">The command line.</param>
    /// <param name="request">Its spin is assumed where a header's is impossible.</param>
    public List<Problem> Problems(ParseResult parsed, CommandRequest request)
    {
        string[] files = Files(parsed);
        CheckSources(parsed, files);
        ProblemRequest.Field(request);
        int?[] counts = ElectronCounts(parsed);
        IEnumerable<Problem> WithElectrons(int? count)
        {
            CommandRequest filled = request.With("nelec", (double?)count);
            IEnumerable<Problem> own =
                files.Length > 0 ? files.Select(file => FromFile(file, filled)) : models.Problems(parsed, filled);
            return counts.Length > 1 ? own.Select(problem => problem with { Electrons = count }) : own;
        }

        List<Problem> problems = [.. counts.SelectMany(WithElectrons)];
        if (counts.Length > 1 && problems.Exists(problem => problem.IsReadOnlyOnce))
            throw new UsageException("A pipe can be read only once; give one --nelec, or a file.");
        return problems;
    }

    private static Problem FromFile(string file, CommandRequest request)
    {
        CommandRequest named = request.With("source", "file").With("fcidump", file);
        return new(file, null, () => ProblemRequest.Load(named), IsFile: true);
    }

    private int?[] ElectronCounts(ParseResult parsed)
    {
        int? Whole(double count) =>
            double.IsInteger(count) && Math.Abs(count) < int.MaxValue
                ? (int)count
                : throw Values.Expected(electrons, parsed.GetValue(electrons)!, "a whole number, or several");

        return parsed.Series(electrons) is { } counts ? Array.ConvertAll(counts, Whole) : [null];
    }

    private void CheckSources(ParseResult parsed, string[] files)
    {
        int sources = models.Count(parsed) + (files.Length > 0 ? 1 : 0);
        if (sources != 1)
        {
            string problem = sources == 0 ? "There is no input" : "There is more than one kind of input";
            throw new UsageException($"{problem}; give FCIDUMP files, --hubbard or --shell.");
        }

        if (files.Count(file => file == Problem.StandardInput) > 1)
            throw new UsageException("Standard input can be read only once; give - once.");
        if (files.Length == 0 && Array.Find([spinors, physicistOrder], parsed.Has) is { } stray)
            throw new UsageException($"{stray.Name} describes a file; leave it out for a model.");
    }
}
