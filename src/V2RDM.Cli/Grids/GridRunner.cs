using V2RDM.Calculations;
using V2RDM.Engine;
using V2RDM.Formats;

namespace V2RDM.Cli;

/// <summary>
/// Runs a grid: skips what is finished, starts each point from its neighbour, and stores each record as it comes.
/// </summary>
/// <param name="grid">The grid.</param>
/// <param name="store">Where runs are kept.</param>
/// <param name="keys">Their names there.</param>
/// <param name="terminal">For errors and the interruption.</param>
/// <param name="calculate">Fills in a run's record, and returns its result if it calculated one.</param>
internal sealed class GridRunner(
    Grid grid,
    RunStore store,
    RunKey keys,
    Terminal terminal,
    Func<Run, CalculationResult?> calculate
)
{
    /// <summary>For each of the settings, its result on the problem before.</summary>
    private readonly Dictionary<int, CalculationResult?> previous = [];

    /// <param name="share">The part of the grid to run; null for all.</param>
    /// <param name="show">Told of each record, before it is stored.</param>
    public List<RunRecord> Run(Shard? share, Action<RunRecord> show)
    {
        var records = new List<RunRecord>();
        foreach (GridPoint point in grid.Points(share).TakeWhile(_ => !terminal.IsInterrupted))
        {
            string? key = store.IsUsed ? keys.Of(point.Problem, point.Column) : null;
            RunRecord? finished = key is null ? null : store.Finished(key);
            finished?.Place(point.Problem);
            RunRecord record = finished ?? Calculate(point, key);
            records.Add(record);
            show(record);
            if (store.IsUsed)
                store.Add(record, fresh: finished is null);
        }

        return records;
    }

    private RunRecord Calculate(GridPoint point, string? key)
    {
        var record = RunRecord.For(point.Problem, point.Column, key);
        record.Place(point.Problem);
        try
        {
            Loaded input = point.Input.Value;
            record.Describe(input, point.Column.Options);
            int? number = grid.Count > 1 ? point.Index + 1 : null;
            var run = new Run(
                input.Hamiltonian,
                point.Column.Options,
                record,
                previous.GetValueOrDefault(point.Place),
                number
            )
            {
                IsTaken = path => store.BelongsToAnother(path, key) || IsInput(path),
            };
            CalculationResult? result = calculate(run);
            if (grid.Rows.Count > 1)
                previous[point.Place] = result;
        }
        catch (Exception problem) when (grid.Count > 1)
        {
            // One failed run does not stop the others.
            record.Failure = Failure.Of(problem);
            terminal.Fail($"{record.Label}, {record.Series}: {record.Failure.Message}");
        }

        return record;
    }

    private bool IsInput(string path) =>
        SystemPath.IsFile(path)
        && grid.Rows.Exists(row => row.Problem.IsFile && OutputFile.AreSame(path, row.Problem.Name));
}
