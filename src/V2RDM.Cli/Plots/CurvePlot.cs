using OxyPlot;
using OxyPlot.Series;

namespace V2RDM.Cli;

/// <summary>The energy along a series of inputs, and below it the error against FCI.</summary>
internal static class CurvePlot
{
    public static void Draw(string path, List<RunRecord> runs)
    {
        var abscissa = Abscissa.For(runs);
        Units units = runs[0].Units;
        IEnumerable<DataPoint> Points(IEnumerable<RunRecord> part, Func<RunRecord, double?> value)
        {
            IEnumerable<RunRecord> known = part.Where(run => value(run) is not null);
            IEnumerable<DataPoint> points = known.Select(run => new DataPoint(abscissa.Place(run), value(run)!.Value));
            return points.DistinctBy(point => point.X).OrderBy(point => point.X);
        }

        PlotModel energies = Figure.Panel(null, abscissa.NewAxis(), Figure.Linear(units.Heading("energy")));
        PlotModel errors = Figure.Panel(
            null,
            abscissa.NewAxis(),
            Figure.Linear(units.SmallHeading("error against FCI"))
        );
        IEnumerable<IGrouping<string, RunRecord>> curves = runs.GroupBy(run => run.Series + abscissa.Family(run));
        foreach ((int index, IGrouping<string, RunRecord> curve) in curves.Index())
        {
            energies.Series.Add(Marked(curve.Key, index, Points(curve, run => run.ConvergedEnergy)));
            errors.Series.Add(Marked(null, index, Points(curve, run => units.SmallFactor * Comparisons.Error(run))));
            foreach (Estimate estimate in Estimate.In(curve))
            {
                LineSeries line = Marked(curve.Key + estimate.Suffix, index, Points(curve, estimate.Of));
                line.MarkerType = estimate.Marker;
                line.LineStyle = estimate.Style;
                energies.Series.Add(line);
            }
        }

        List<RunRecord> compared = runs.FindAll(run => run.Fci?.Energy is not null);
        if (compared.Count == 0)
        {
            Figure.Write(path, (energies, 420));
            return;
        }

        string exactName = runs[0].Correlation is null ? "FCI" : "FCI of the active space";
        IEnumerable<IGrouping<string, RunRecord>> states = compared.GroupBy(run => run.State + abscissa.Family(run));
        foreach ((int index, IGrouping<string, RunRecord> state) in states.Index())
            energies.Series.Add(Exact(index == 0 ? exactName : null, Points(state, run => run.Fci?.Energy)));
        errors.Series.Add(Exact(null, Points(compared, _ => 0)));
        Figure.Write(path, (energies, 380), (errors, 220));
    }

    private static LineSeries Marked(string? title, int index, IEnumerable<DataPoint> points)
    {
        LineSeries line = Figure.Line(title, Figure.Colour(index), points);
        line.MarkerType = MarkerType.Circle;
        return line;
    }

    private static LineSeries Exact(string? title, IEnumerable<DataPoint> points) =>
        Figure.Line(title, OxyColors.Black, points, LineStyle.Dash);
}
