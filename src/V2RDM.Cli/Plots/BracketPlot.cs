using OxyPlot;
using OxyPlot.Series;

namespace V2RDM.Cli;

/// <summary>Brackets as bands: along a series of inputs, or as a ladder of states with their gaps.</summary>
internal static class BracketPlot
{
    private const double HalfWidth = 0.3;

    /// <param name="path">The file.</param>
    /// <param name="runs">Runs that all have a bracket.</param>
    public static void Draw(string path, List<RunRecord> runs)
    {
        if (runs.DistinctBy(run => run.Label).Count() > 1)
            DrawCurves(path, runs);
        else if (LevelPlot.Suits(runs) && Ladder.Of(runs).SingleOrDefault() is { } ladder)
            LevelPlot.Draw(path, ladder);
        else
            DrawLadder(path, runs);
    }

    private static void DrawCurves(string path, List<RunRecord> runs)
    {
        var abscissa = Abscissa.For(runs);
        Units units = runs[0].Units;
        PlotModel energies = Figure.Panel(null, abscissa.NewAxis(), EnergyAxis(runs[0]));
        PlotModel widths = Figure.Panel(null, abscissa.NewAxis(), Figure.Linear(units.SmallHeading("width")));
        IEnumerable<IGrouping<string, RunRecord>> curves = runs.GroupBy(run => run.State + abscissa.Family(run));
        foreach ((int index, IGrouping<string, RunRecord> curve) in curves.Index())
        {
            IEnumerable<IGrouping<double, RunRecord>> places = curve
                .GroupBy(abscissa.Place)
                .OrderBy(place => place.Key);
            (double Place, Bracket Bracket)[] points = [.. places.Select(place => (place.Key, Narrowest(place)))];
            energies.Series.Add(Band(curve.Key, index, points));
            DataPoint[] sizes = Array.ConvertAll(points, point => new DataPoint(
                point.Place,
                units.SmallFactor * point.Bracket.Width
            ));
            LineSeries width = Figure.Line(null, Figure.Colour(index), sizes);
            width.MarkerType = MarkerType.Circle;
            widths.Series.Add(width);
            AddEstimates(energies, index, curve.Key, curve, run => [abscissa.Place(run)]);
        }

        Figure.Write(path, (energies, 380), (widths, 220));
    }

    private static void DrawLadder(string path, List<RunRecord> runs)
    {
        List<string> states = [.. runs.Select(run => run.State).Distinct()];
        Ladder? ladder = Ladder.Of(runs).SingleOrDefault();
        PlotModel model = Figure.Panel(Figure.Literal(runs[0].Label), Figure.Named(states), EnergyAxis(runs[0]));
        double span = runs.Max(run => run.Bracket!.Upper) - runs.Min(run => run.Bracket!.Lower);
        foreach (RunRecord run in ladder?.States ?? [.. runs])
        {
            int place = states.IndexOf(run.State);
            Bracket bracket = run.Bracket!;
            model.Series.Add(Band(null, place, [(place - HalfWidth, bracket), (place + HalfWidth, bracket)]));
            AddEstimates(model, place, run.State, [run], _ => [place - HalfWidth, place + HalfWidth]);
            if (ladder is null || run == ladder.Reference)
                continue;
            string gap = run.Units.AfterSmall(BracketText.Gap(ladder, run));
            string label = $"gap {gap}, about {BracketText.EstimatedGap(ladder, run)}";
            model.Annotations.Add(Figure.Label(label, new(place, bracket.Lower - 0.04 * span)));
        }

        Figure.Write(path, (model, 440));
    }

    /// <summary>Broken lines, since they are no bounds.</summary>
    private static void AddEstimates(
        PlotModel model,
        int index,
        string name,
        IEnumerable<RunRecord> runs,
        Func<RunRecord, double[]> places
    )
    {
        foreach (Estimate estimate in Estimate.In(runs))
        {
            IEnumerable<DataPoint> points = runs.Where(run => estimate.Of(run) is not null)
                .SelectMany(places, (run, place) => new DataPoint(place, estimate.Of(run)!.Value))
                .OrderBy(point => point.X);
            string title = $"{name}{estimate.Suffix}, no bound";
            model.Series.Add(Figure.Line(title, Figure.Colour(index), points, estimate.Style));
        }
    }

    private static OxyPlot.Axes.LinearAxis EnergyAxis(RunRecord run)
    {
        string title = run.Correlation is null ? "bounds on the exact energy" : "energy; bands bound the active space";
        return Figure.Linear(run.Units.Heading(title));
    }

    private static Bracket Narrowest(IEnumerable<RunRecord> runs) =>
        runs.Select(run => run.Bracket!).MinBy(bracket => bracket.Width)!;

    private static AreaSeries Band(string? title, int index, (double Place, Bracket Bracket)[] points) =>
        Figure.Band(title, index, [.. points.Select(point => (point.Place, point.Bracket.Lower, point.Bracket.Upper))]);
}
