using System.CommandLine;
using V2RDM.Calculations;
using V2RDM.Formats;

namespace V2RDM.Cli;

/// <summary>
/// What solve and fci share: every combination of inputs and settings is run, and each result is written as it comes.
/// </summary>
internal abstract class CalculationVerb : Verb
{
    private readonly ProblemOptions problemOptions;
    private readonly StateOptions stateOptions;
    private readonly Option<string> save;
    private readonly Option<string> rdmOrder;
    private readonly Option<string> csv;
    private readonly Option<string> plot;
    private readonly Option<string> results;
    private readonly Option<string> shard;
    private readonly Option<bool> json;
    private readonly Option<bool> quiet;
    private readonly Option<bool> resume;

    protected CalculationVerb(string name, string description, params string[] examples)
        : base(name, description, examples)
    {
        problemOptions = new ProblemOptions(Command);
        stateOptions = new StateOptions(Command);
        json = Command.AddFlag("--json", "Print one JSON object for each run, one to a line.");
        csv = Command.AddValue("--csv", "FILE", "Also write the runs as a table, as they finish.");
        plot = Command.AddValue("--plot", "FILE.svg", "Draw the curve, the spin ladder, or one run's convergence.");
        save = Command.AddValue("--save", "FILE.h5", "Keep the result with its Hamiltonian and RDMs.");
        rdmOrder = Command.AddValue(
            "--rdm-order",
            "P",
            "The highest RDM to save, up to 4 [2, or what +D3 and +D4 solve for]."
        );
        results = Command.AddValue("--results", "DIR", "Also keep each finished run as a JSON file in this folder.");
        resume = Command.AddFlag("--resume", "Skip the runs that --csv or --results already hold converged.");
        shard = Command.AddValue("--shard", "auto|i/n", "Do only this process's share of the grid, into --results.");
        quiet = Command.AddFlag("--quiet", "Show no progress.");
    }

    public override ExitCode Run(ParseResult parsed, Terminal terminal)
    {
        List<CalculationOptions> settings =
        [
            .. Methods(parsed, terminal)
                .SelectMany(method =>
                    stateOptions.Apply(parsed, method with { ActiveSpace = problemOptions.Space(parsed) })
                ),
        ];
        List<Problem> problems = problemOptions.Problems(parsed, terminal, StateOptions.Projection(settings[0]));
        int count = problems.Count * settings.Count;
        Shard? share = parsed.GetValue(shard) is { } text ? Shard.Parse(text, terminal.Variable) : null;
        CheckOutputs(parsed, settings, count);
        var store = new RunStore(parsed.GetValue(csv), parsed.GetValue(results), parsed.GetValue(resume), terminal);
        RunKey keys = new(parsed);
        ProgressDisplay progress = new(
            terminal,
            parsed.GetValue(quiet),
            keepHistory: count == 1 && parsed.GetValue(plot) is not null
        );
        List<RunRecord> records = [];
        CalculationResult?[] previous = new CalculationResult?[settings.Count];
        Lazy<Loaded>? loaded = null;
        for (int index = 0; index < count && !terminal.IsInterrupted; index++)
        {
            Problem problem = problems[index / settings.Count];
            int column = index % settings.Count;
            if (column == 0)
                loaded = new(problem.Load);
            if (share?.Owns(index, count) == false)
                continue;
            string? key = store.IsUsed ? keys.Of(problem, settings[column]) : null;
            RunRecord? finished = key is null ? null : store.Finished(key);
            RunRecord record = finished ?? new(problem, settings[column], key);
            try
            {
                if (finished is null)
                {
                    record.Describe(loaded!.Value, problem, settings[column]);
                    CalculationResult? result = RunAndSave(
                        parsed,
                        new(
                            loaded.Value.Hamiltonian,
                            settings[column],
                            record,
                            previous[column],
                            count > 1 ? index + 1 : null
                        ),
                        progress,
                        terminal
                    );
                    previous[column] = problems.Count > 1 ? result : null;
                }
            }
            catch (Exception failure) when (count > 1)
            {
                terminal.Fail($"{record.Label}, {record.Series}: {record.Fail(failure)}");
            }

            records.Add(record);
            if (parsed.GetValue(json))
                terminal.Output.WriteLine(record.ToJson());
            if (store.IsUsed)
                store.Add(record, fresh: finished is null);
        }

        if (!parsed.GetValue(json) && count > 1)
            GridTable.Print(records, terminal);
        else if (!parsed.GetValue(json))
            records.ForEach(record => new Summary(record, terminal).Print());
        if (parsed.GetValue(plot) is { } picture)
            terminal.TryWrite(() => RunPlots.Draw(picture, records, progress.History));
        ExitCode[] precedence = [ExitCode.Fault, ExitCode.BadInput, ExitCode.NotConverged];
        return Array.Find(precedence, code => records.Exists(record => record.ExitCode == code));
    }

    /// <summary>The verb's own settings: one for each method or set of conditions asked for.</summary>
    protected abstract IEnumerable<CalculationOptions> Methods(ParseResult parsed, Terminal terminal);

    /// <summary>Fills in the run's record. Returns null if nothing was calculated.</summary>
    protected abstract CalculationResult? Calculate(
        ParseResult parsed,
        Run run,
        ProgressDisplay progress,
        Terminal terminal
    );

    /// <summary>Finds out, before anything is calculated, whether it could be written.</summary>
    protected virtual void CheckOutputs(ParseResult parsed, List<CalculationOptions> settings, int runs)
    {
        parsed.RequireFor(save, rdmOrder);
        parsed.RequireFor(results, shard);
        if (parsed.GetValue(shard) is not null && (parsed.GetValue(csv) ?? parsed.GetValue(plot)) is not null)
        {
            throw new UsageException(
                "Shards would overwrite each other's --csv and --plot; give those to the final call, with --resume and no --shard."
            );
        }
        if (parsed.GetValue(plot) is { } picture)
            Figure.Check(picture);
        if (parsed.GetValue(save) is { } file)
            OutputFile.Check(file);
        problemOptions.ProtectInputs(parsed);
        if (
            parsed.Integer(rdmOrder) is { } order
            && (order < 1 || settings.Exists(options => order > HighestOrder(options)))
        )
        {
            throw Values.Expected(
                rdmOrder,
                parsed.GetValue(rdmOrder)!,
                "1 to 4; solve has a 3-RDM only with +D3 or +D4, and a 4-RDM only with +D4"
            );
        }
    }

    private static int HighestOrder(CalculationOptions options) =>
        options is SolveOptions solve ? solve.Conditions.Order : 4;

    private CalculationResult? RunAndSave(ParseResult parsed, Run run, ProgressDisplay progress, Terminal terminal)
    {
        string? path = parsed.GetValue(save) is { } name ? run.OwnPath(name) : null;
        int order = parsed.Integer(rdmOrder) ?? (run.Options is SolveOptions ? HighestOrder(run.Options) : 2);
        if (path is not null)
            ResultFile.CheckSize(run.Active, order);
        CalculationResult? result = Calculate(parsed, run, progress, terminal);
        if (path is not null && result is not null && terminal.TryWrite(() => ResultFile.Write(path, result, order)))
            run.Record.Fields["saved"] = path;
        return result;
    }
}
