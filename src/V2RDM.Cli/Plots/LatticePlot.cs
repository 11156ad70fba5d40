using OxyPlot;
using OxyPlot.Axes;
using OxyPlot.Series;

namespace V2RDM.Cli;

/// <summary>
/// n(k) and the structure factors of a lattice: as curves for a chain, and otherwise as maps over the first two long
/// directions, in the plane through the highest value.
/// </summary>
internal sealed class LatticePlot(Lattice lattice)
{
    private const int MapHeight = 380;
    private const int CurveHeight = 240;

    /// <summary>With these on either side, a map is about square.</summary>
    private const int SideMargin = 190;

    private readonly int[] directions =
    [
        .. lattice.Model.Lengths.Index().Where(axis => axis.Item > 1).Select(axis => axis.Index),
    ];

    public static IEnumerable<(PlotModel Model, int Height)> Panels(RunRecord run)
    {
        if (run is not { Lattice: { Sites: > 1 } lattice, Observables: { } observables })
            return [];
        var plot = new LatticePlot(lattice);
        string standing = run.Outcome?.LowerBound is null ? "" : " (an estimate, no bound)";
        return observables.Maps.Select(map =>
            plot.directions.Length == 1
                ? (plot.Curve(map.Name + standing, map.Values, map.IsOfElectrons), CurveHeight)
                : (plot.Map(map.Name + standing, map.Values, map.IsOfElectrons), MapHeight)
        );
    }

    private static LinearAxis WaveAxis(int direction, bool isOfElectrons)
    {
        LinearAxis axis = Figure.Linear(
            FormattableString.Invariant($"{(isOfElectrons ? 'k' : 'q')}{direction + 1} / π")
        );
        axis.MajorStep = 0.5;
        return axis;
    }

    /// <summary>A wave number at the edge of the zone is drawn at both edges.</summary>
    private static double[] Places(double waveNumber) => waveNumber == 1 ? [-1, 1] : [waveNumber];

    private PlotModel Curve(string title, IReadOnlyList<double> values, bool isOfElectrons)
    {
        IEnumerable<DataPoint> Points(double value, int place) =>
            Places(lattice.WaveVector(place, isOfElectrons)[directions[0]]).Select(k => new DataPoint(k, value));

        PlotModel panel = Figure.Panel(title, WaveAxis(directions[0], isOfElectrons), Figure.Linear(""));
        LineSeries line = Figure.Line(null, Figure.Colour(0), values.SelectMany(Points).OrderBy(point => point.X));
        line.MarkerType = MarkerType.Circle;
        panel.Series.Add(line);
        return panel;
    }

    private PlotModel Map(string title, IReadOnlyList<double> values, bool isOfElectrons)
    {
        (int across, int up) = (directions[0], directions[1]);
        (double halfWidth, double halfHeight) = (1.0 / lattice.Model.Lengths[across], 1.0 / lattice.Model.Lengths[up]);
        double[] peak = lattice.WaveVector(values.Index().MaxBy(entry => entry.Item).Index, isOfElectrons);
        var cells = new RectangleSeries();
        foreach ((int place, double value) in values.Index())
        {
            double[] k = lattice.WaveVector(place, isOfElectrons);
            if (directions[2..].Any(d => k[d] != peak[d]))
                continue;
            foreach ((double x, double y) in Places(k[across]).SelectMany(_ => Places(k[up]), (x, y) => (x, y)))
                cells.Items.Add(new(x - halfWidth, x + halfWidth, y - halfHeight, y + halfHeight, value));
        }

        string plane = string.Concat(
            directions[2..].Select(d => FormattableString.Invariant($", component {d + 1} at {peak[d]:0.##} π"))
        );
        LinearAxis[] axes = [WaveAxis(across, isOfElectrons), WaveAxis(up, isOfElectrons)];
        Array.ForEach(axes, axis => (axis.MinimumPadding, axis.MaximumPadding) = (0, 0));
        PlotModel panel = Figure.Panel(title + plane, axes[0], axes[1]);
        panel.PlotMargins = new(SideMargin, double.NaN, SideMargin, 48);
        panel.Axes.Add(ColourScale(Math.Max(1e-3, values.Max())));
        panel.Series.Add(cells);
        return panel;
    }

    private static LinearColorAxis ColourScale(double highest) =>
        new()
        {
            Position = AxisPosition.Right,
            Minimum = 0,
            Maximum = highest,
            Palette = OxyPalette.Interpolate(64, OxyColors.White, Figure.Colour(0)),
            StringFormat = "0.###",
        };
}
