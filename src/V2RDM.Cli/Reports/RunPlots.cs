using System.Globalization;
using System.Text.RegularExpressions;
using OxyPlot;
using OxyPlot.Axes;
using OxyPlot.Series;

namespace V2RDM.Cli;

/// <summary>The picture that fits a set of runs: a curve, a ladder, or one run's convergence and occupations.</summary>
internal static partial class RunPlots
{
    public static void Draw(string path, List<RunRecord> all, IReadOnlyList<Iterate> history)
    {
        List<RunRecord> runs = all.FindAll(run => run.ConvergedEnergy is not null);
        if (all is [RunRecord only] && only.Number("energy") is not null)
            DrawRun(path, only, history);
        else if (runs.Count == 0)
            throw new UsageException($"{path} is not drawn: no run has converged to an energy.");
        else if (runs.DistinctBy(run => run.Label).Count() > 1)
            DrawCurve(path, runs);
        else
            DrawLadder(path, runs);
    }

    private static LineSeries Curve(
        string? title,
        OxyColor colour,
        IEnumerable<DataPoint> points,
        MarkerType marker = MarkerType.Circle,
        LineStyle style = LineStyle.Solid
    ) =>
        new()
        {
            Title = title,
            Color = colour,
            MarkerFill = colour,
            MarkerType = marker,
            MarkerSize = 3,
            StrokeThickness = 1.6,
            LineStyle = style,
            ItemsSource = points.ToList(),
        };

    private static void DrawRun(string path, RunRecord run, IReadOnlyList<Iterate> history)
    {
        double[] occupations = run.Fields["natural_occupations"].Numbers();
        LinearAxis filling = Figure.Linear("natural occupation");
        filling.Minimum = 0;
        filling.Maximum = occupations[0] > 1.001 ? 2.05 : 1.05;
        PlotModel bars = Figure.Panel(
            null,
            Figure.Named([.. occupations.Select((_, i) => Format.Fixed(i + 1, 0))], "natural orbital"),
            filling
        );
        var series = new RectangleBarSeries
        {
            FillColor = Figure.Colour(0),
            StrokeThickness = 0,
            LabelFormatString = null,
        };
        foreach ((int i, double occupation) in occupations.Index())
            series.Items.Add(new(i - 0.4, 0, i + 0.4, occupation));
        bars.Series.Add(series);

        string title =
            $"{Figure.Literal(run.Label)}, {run.Series}{(run.ConvergedEnergy is null ? " (not converged)" : "")}";
        PlotModel progress = Figure.Panel(
            title,
            Figure.Linear("iteration"),
            new LogarithmicAxis
            {
                Title = "hartree; residual",
                StringFormat = "0e0",
                MinimumPadding = 0.03,
                MaximumPadding = 0.03,
            }
        );
        IEnumerable<DataPoint> Sizes(Func<Iterate, double> size) =>
            history
                .Where((_, i) => i % (1 + history.Count / 2000) == 0)
                .Select(step => new DataPoint(step.Iteration, Math.Abs(size(step))))
                .Where(point => point.Y > 1e-13);
        progress.Series.Add(
            Curve(
                "|energy - last energy|",
                Figure.Colour(0),
                Sizes(step => step.Energy - run.Number("energy")!.Value),
                MarkerType.None
            )
        );
        progress.Series.Add(Curve("residual", Figure.Colour(1), Sizes(step => step.Residual), MarkerType.None));
        Figure.Write(path, history.Count > 1 ? [(progress, 340), (bars, 240)] : [(bars, 300)]);
    }

    private static void DrawCurve(string path, List<RunRecord> runs)
    {
        (Func<RunRecord, double> place, Func<Axis> axis) = Abscissa(runs);
        PlotModel energies = Figure.Panel(null, axis(), Figure.Linear("energy (Eh)"));
        PlotModel errors = Figure.Panel(null, axis(), Figure.Linear("error against FCI (mEh)"));
        IEnumerable<DataPoint> Points(IEnumerable<RunRecord> part, Func<RunRecord, double?> value) =>
            part.Where(run => value(run) is not null)
                .Select(run => new DataPoint(place(run), value(run)!.Value))
                .DistinctBy(point => point.X)
                .OrderBy(point => point.X);
        foreach ((int index, IGrouping<string, RunRecord> curve) in runs.GroupBy(run => run.Series).Index())
        {
            energies.Series.Add(Curve(curve.Key, Figure.Colour(index), Points(curve, run => run.ConvergedEnergy)));
            errors.Series.Add(Curve(null, Figure.Colour(index), Points(curve, run => 1000 * Comparisons.Error(run))));
        }

        RunRecord[] exact = [.. runs.Where(run => run.Number("fci_energy") is not null)];
        foreach ((int index, IGrouping<string, RunRecord> state) in exact.GroupBy(run => run.State).Index())
        {
            energies.Series.Add(
                Curve(
                    index == 0 ? "FCI" : null,
                    OxyColors.Black,
                    Points(state, run => run.Number("fci_energy")),
                    MarkerType.None,
                    LineStyle.Dash
                )
            );
        }
        if (exact.Length > 0)
            errors.Series.Add(Curve(null, OxyColors.Black, Points(exact, _ => 0), MarkerType.None, LineStyle.Dash));
        Figure.Write(path, exact.Length > 0 ? [(energies, 380), (errors, 220)] : [(energies, 420)]);
    }

    /// <summary>
    /// U; or the one number in which the inputs' names differ, such as a bond length; or else their order.
    /// </summary>
    private static (Func<RunRecord, double> Place, Func<Axis> Axis) Abscissa(List<RunRecord> runs)
    {
        if (runs.TrueForAll(run => run.Number("u") is not null))
            return (run => run.Number("u")!.Value, () => Figure.Linear("U"));
        List<string> labels = [.. runs.Select(run => run.Label).Distinct()];
        string[][] parts = [.. labels.Select(label => Numbers().Split(label))];
        int[] differing =
        [
            .. Enumerable
                .Range(0, parts[0].Length)
                .Where(k => Array.Exists(parts, own => own.Length != parts[0].Length || own[k] != parts[0][k])),
        ];
        if (differing is not [int at] || at % 2 == 0)
        {
            return (
                run => labels.IndexOf(run.Label),
                () =>
                    Figure.Named(
                        labels.ConvertAll(label =>
                            labels.Count > 6
                                ? Format.Fixed(labels.IndexOf(label) + 1, 0)
                                : Figure.Literal(Path.GetFileNameWithoutExtension(label))
                        ),
                        "input"
                    )
            );
        }
        string pattern = Path.GetFileName(string.Concat(parts[0].Select((part, k) => k == at ? "[x]" : part)));
        return (
            run => double.Parse(parts[labels.IndexOf(run.Label)][at], CultureInfo.InvariantCulture),
            () => Figure.Linear("x in " + Figure.Literal(pattern))
        );
    }

    private static void DrawLadder(string path, List<RunRecord> runs)
    {
        List<string> states = [.. runs.Select(run => run.State).Distinct()];
        PlotModel model = Figure.Panel(
            Figure.Literal(runs[0].Label),
            Figure.Named(states),
            Figure.Linear("energy (Eh)")
        );
        void AddLevels(string title, OxyColor colour, LineStyle style, IEnumerable<RunRecord> part, string key)
        {
            IEnumerable<DataPoint> Level(RunRecord run) =>
                run.Number(key) is { } energy
                    ?
                    [
                        new(states.IndexOf(run.State) - 0.3, energy),
                        new(states.IndexOf(run.State) + 0.3, energy),
                        DataPoint.Undefined,
                    ]
                    : [];
            if (part.SelectMany(Level).Any())
                model.Series.Add(Curve(title, colour, part.SelectMany(Level), MarkerType.None, style));
        }

        foreach (
            (int index, IGrouping<string, RunRecord> method) in runs.GroupBy(run => run.Text("conditions") ?? "FCI")
                .Index()
        )
        {
            AddLevels(method.Key, Figure.Colour(index), LineStyle.Solid, method, "energy");
        }
        AddLevels("FCI", OxyColors.Black, LineStyle.Dash, runs.DistinctBy(run => run.State), "fci_energy");
        Figure.Write(path, (model, 440));
    }

    [GeneratedRegex("([0-9]+(?:\\.[0-9]+)?)")]
    private static partial Regex Numbers();
}
