using System.CommandLine;
using V2RDM.Calculations;
using V2RDM.Engine;
using V2RDM.Formats;
using V2RDM.Hamiltonians;

namespace V2RDM.Cli;

/// <summary>What solve and fci share: their options become a grid, and its records are shown.</summary>
internal abstract class CalculationVerb : Verb
{
    /// <summary>Every run keeps a record in memory, of a few kilobytes.</summary>
    private const int MostRuns = 1_000_000;

    private static readonly ExitCode[] Precedence = [ExitCode.Fault, ExitCode.BadInput, ExitCode.NotConverged];

    private readonly ProblemOptions problemOptions;
    private readonly StateOptions stateOptions;
    private readonly IrrepOptions irrepOptions;
    private readonly GridOptions gridOptions;
    private readonly OutputOption csv;
    private readonly OutputOption plot;
    private readonly OutputOption save;
    private readonly Option<string> rdmOrder;
    private readonly Option<bool> json;
    private readonly Option<bool> quiet;

    protected CalculationVerb(string name, string description, params string[] examples)
        : base(name, description, examples)
    {
        problemOptions = new ProblemOptions(Command);
        stateOptions = new StateOptions(Command);
        irrepOptions = new IrrepOptions(Command);
        json = Command.AddFlag("--json", "Print one JSON object for each run, one to a line.");
        csv = Command.AddOutput("--csv", "FILE", "Also write the runs as a table, as they finish.");
        plot = Command.AddOutput("--plot", "FILE.svg", "Draw the curve, the levels, or one run's convergence.");
        save = Command.AddOutput("--save", "FILE.h5", "Keep the result with its Hamiltonian and RDMs.");
        rdmOrder = Command.AddInteger(
            "--rdm-order",
            "P",
            "The highest RDM to save, up to 4 [2, or what the conditions solve for]."
        );
        gridOptions = new GridOptions(Command);
        quiet = Command.AddFlag("--quiet", "Show no progress.");
    }

    public override ExitCode Run(ParseResult parsed, Terminal terminal)
    {
        Grid grid = ReadGrid(parsed, new(parsed, terminal));
        Shard? share = gridOptions.Share(parsed, terminal);
        if (share is not null && (parsed.Has(csv) || parsed.Has(plot)))
        {
            throw new UsageException(
                "Shards would overwrite each other's --csv and --plot; "
                    + "give those to the final call, with --resume and no --shard."
            );
        }

        CheckOutputs(parsed, grid);
        RunStore store = gridOptions.OpenStore(parsed, parsed.GetValue(csv), terminal);
        bool plotsConvergence = grid.Count == 1 && parsed.Has(plot);
        var progress = new ProgressDisplay(terminal, parsed.GetValue(quiet), keepHistory: plotsConvergence);

        bool asJson = parsed.GetValue(json);
        void Show(RunRecord record)
        {
            if (asJson)
                terminal.Output.WriteLine(RunJson.Write(record).ToJsonString());
        }

        var runner = new GridRunner(grid, store, new RunKey(parsed), terminal, run =>
            RunAndSave(parsed, run, progress, terminal)
        );
        List<RunRecord> records = runner.Run(share, Show);
        if (!asJson && grid.Count > 1 && records.Exists(record => record.WantsBracket && !record.IsDryRun))
            BracketTable.Print(records, terminal);
        else if (!asJson && grid.Count > 1)
            GridTable.Print(records, terminal);
        else if (!asJson)
            records.ForEach(record => new Summary(record, terminal).Print());
        if (parsed.GetValue(plot) is { } picture)
            terminal.TryWrite(() => RunPlots.Draw(picture, records, progress.History));
        store.Close();

        ExitCode worst = Precedence.FirstOrDefault(
            code => records.Exists(record => record.ExitCode == code),
            ExitCode.Success
        );
        if (worst == ExitCode.Success || share is null || !Shard.IsUnderOpenMpi(terminal.Variable))
            return worst;
        terminal.Warn(
            "some runs of this rank failed or did not converge. It ends with exit code 0, or mpirun would cancel the "
                + "others; the final call with --resume gives the true one."
        );
        return ExitCode.Success;
    }

    /// <summary>A copy of a request for each set of conditions asked for, if the verb has any.</summary>
    protected virtual IEnumerable<CommandRequest> Methods(ParseResult parsed, CommandRequest request) => [request];

    /// <summary>The roots that each of the settings has a run for; null stands for the lowest state as such.</summary>
    protected virtual IEnumerable<int?> Roots(CommandRequest request) => [null];

    protected abstract CalculationOptions Read(CommandRequest request);

    /// <summary>Fills in the run's record. Returns null if nothing was calculated.</summary>
    protected abstract CalculationResult? Calculate(
        ParseResult parsed,
        Run run,
        ProgressDisplay progress,
        Terminal terminal
    );

    /// <summary>Finds out, before anything is calculated, whether it could be written.</summary>
    protected virtual void CheckOutputs(ParseResult parsed, Grid grid)
    {
        parsed.RequireFor(save, rdmOrder);
        if (parsed.GetValue(plot) is { } picture)
            Figure.Check(picture);
        if (parsed.GetValue(save) is { } file)
            OutputFile.Check(file);
        OutputOption.Protect(parsed, problemOptions.Files(parsed));
    }

    private Grid ReadGrid(ParseResult parsed, CommandRequest request)
    {
        IEnumerable<CommandRequest> RequestsFor(Hamiltonian? active) =>
            Methods(parsed, request).SelectMany(method => stateOptions.States(parsed, method, active));
        List<Column> ColumnsFor(Hamiltonian? active)
        {
            IEnumerable<CalculationOptions> settings = RequestsFor(active)
                .SelectMany(state => irrepOptions.Each(parsed, state, active, Read));
            return [.. settings.SelectMany(_ => Roots(request), (options, root) => new Column(options, root))];
        }

        List<Column> shared = ColumnsFor(null);
        shared.ForEach(column => OptionsRequest.RdmOrder(request, column.Options));
        ActiveSpace? space = shared[0].Options.ActiveSpace;
        double runs = problemOptions.Count(parsed) * shared.Count;
        if (runs > MostRuns)
        {
            string size = FormattableString.Invariant($"This grid has {runs:G3} runs, and the most is {MostRuns}");
            throw new UsageException($"{size}; give fewer values, or longer steps.");
        }

        List<Problem> problems = problemOptions.Problems(parsed, RequestsFor(null).First());
        GridRow WithOwnStates(Problem problem)
        {
            // Several files are read twice, so that only one is held at a time.
            if (problems.Count == 1 || problem.IsReadOnlyOnce)
                problem = problem.Kept();
            try
            {
                Hamiltonian input = problem.Load().Hamiltonian;
                return new(problem, ColumnsFor(space is null ? input : input.InActiveSpace(space)));
            }
            catch (InputException refusal)
            {
                // Its runs report that, and the others go on.
                return new(problem with { Load = () => throw refusal }, shared);
            }
        }

        bool statesDiffer = stateOptions.WantsAllSpins(parsed) || irrepOptions.DependOnInput(parsed);
        return new(problems.ConvertAll(problem => statesDiffer ? WithOwnStates(problem) : new(problem, shared)));
    }

    private CalculationResult? RunAndSave(ParseResult parsed, Run run, ProgressDisplay progress, Terminal terminal)
    {
        if (run.Options.ActiveSpace is { } space)
        {
            OrbitalSelection chosen = problemOptions.Spaces.Announce(
                parsed,
                space,
                run.Hamiltonian,
                run.Record.Label,
                terminal
            );
            run.Record.Orbitals = new(chosen.Frozen, chosen.Active);
        }

        string? name = parsed.GetValue(save);
        int order = parsed.Integer(rdmOrder) ?? (run.Options as SolveOptions)?.Conditions.Order ?? 2;
        if (name is not null)
            ResultFile.CheckSize(run.Active, order);

        CalculationResult? result = Calculate(parsed, run, progress, terminal);
        if (name is not null)
            run.Record.AddMemory(ResultFile.EstimateBytes(run.Active, order));
        if (result is not null)
            run.Record.Saved = run.Write(name, terminal, path => ResultFile.Write(path, result, order));
        return result;
    }
}
