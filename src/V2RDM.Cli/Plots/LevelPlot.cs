using OxyPlot;

namespace V2RDM.Cli;

/// <summary>A level diagram of one Hamiltonian: its irreps side by side, with a colour for each spin.</summary>
internal sealed class LevelPlot
{
    private const double Width = 0.8;

    private readonly List<string> irreps;
    private readonly IGrouping<string, RunRecord>[] series;
    private readonly PlotModel model;

    private LevelPlot(IReadOnlyList<RunRecord> runs, Func<RunRecord, string> seriesOf, string heading)
    {
        irreps = [.. runs.OrderBy(run => run.Irrep).Select(run => run.IrrepText).Distinct()];
        series = [.. runs.GroupBy(seriesOf)];
        model = Figure.Panel(Figure.Literal(runs[0].Label), Figure.Named(irreps), Figure.Linear(heading));
    }

    public static bool Suits(List<RunRecord> runs) =>
        runs.TrueForAll(run => run.Lattice is null) && runs.Exists(run => (run.Irrep ?? run.Root) is not null);

    public static void Draw(string path, List<RunRecord> runs)
    {
        var plot = new LevelPlot(runs, run => $"{run.Theory} {run.SpinText}", "excitation energy (eV)");
        for (int index = 0; index < plot.series.Length; index++)
            plot.AddEnergies(index, runs);
        Figure.Write(path, (plot.model, 440));
    }

    /// <summary>Each proved interval as a band, with the best estimate as a broken line.</summary>
    public static void Draw(string path, Ladder ladder)
    {
        RunRecord[] runs = [.. ladder.States.OrderBy(run => run.SpinText, StringComparer.Ordinal)];
        var plot = new LevelPlot(runs, run => run.SpinText, "bounds on the excitation energy (eV)");
        for (int index = 0; index < plot.series.Length; index++)
            plot.AddIntervals(index, ladder);
        Figure.Write(path, (plot.model, 440));
    }

    /// <summary>Each kind of energy counts from its own lowest level.</summary>
    private void AddEnergies(int index, List<RunRecord> all)
    {
        IGrouping<string, RunRecord> own = series[index];
        IEnumerable<DataPoint> Above(Func<RunRecord, double?> energyOf)
        {
            double? lowest = all.Where(run => run.Theory == own.First().Theory).Min(energyOf);
            return Levels(index, run => energyOf(run) - lowest);
        }

        OxyColor colour = Figure.Colour(index);
        model.Series.Add(Figure.Line(own.Key, colour, Above(run => run.ConvergedEnergy)));
        foreach (Estimate estimate in Estimate.In(own))
            model.Series.Add(Figure.Line(own.Key + estimate.Suffix, colour, Above(estimate.Of), estimate.Style));
        if (own.Any(run => run.Fci?.Energy is not null))
        {
            string? name = index == 0 ? "FCI" : null;
            model.Series.Add(Figure.Line(name, OxyColors.Black, Above(run => run.Fci?.Energy), LineStyle.Dash));
        }
    }

    private void AddIntervals(int index, Ladder ladder)
    {
        foreach (RunRecord run in series[index])
        {
            (double least, double most) = run == ladder.Reference ? (0, 0) : ladder.Gap(run);
            (double left, double right) = PlaceOf(run, index);
            double bottom = Comparisons.ElectronVolts * least;
            double top = Comparisons.ElectronVolts * most;
            string? title = run == series[index].First() ? series[index].Key : null;
            model.Series.Add(Figure.Band(title, index, [(left, bottom, top), (right, bottom, top)]));
        }

        IEnumerable<DataPoint> estimates = Levels(index, run => run.Bracket!.Upper - ladder.Reference.Bracket!.Upper);
        string? name = index == series.Length - 1 ? "best estimate, no bound" : null;
        model.Series.Add(Figure.Line(name, OxyColors.Black, estimates, LineStyle.Dash));
    }

    private IEnumerable<DataPoint> Levels(int index, Func<RunRecord, double?> hartreeOf)
    {
        foreach (RunRecord run in series[index])
        {
            if (Comparisons.ElectronVolts * hartreeOf(run) is not { } height)
                continue;
            (double left, double right) = PlaceOf(run, index);
            yield return new(left, height);
            yield return new(right, height);
            yield return DataPoint.Undefined;
        }
    }

    /// <summary>Each series has its own part of an irrep's place.</summary>
    private (double Left, double Right) PlaceOf(RunRecord run, int index)
    {
        double share = Width / series.Length;
        double left = irreps.IndexOf(run.IrrepText) - Width / 2 + index * share;
        return (left, left + share);
    }
}
