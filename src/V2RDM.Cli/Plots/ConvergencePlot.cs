using OxyPlot;
using OxyPlot.Axes;

namespace V2RDM.Cli;

/// <summary>One run's convergence, and its natural occupations. A lattice has its maps above them.</summary>
internal static class ConvergencePlot
{
    private const int MostPoints = 2000;

    public static void Draw(string path, RunRecord run, IReadOnlyList<Iterate> history)
    {
        IReadOnlyList<double> occupations = run.Outcome!.NaturalOccupations;
        double full = occupations[0] > 1.001 ? 2 : 1;
        PlotModel bars = Figure.Bars(occupations, "natural orbital", "natural occupation", full + 0.05);
        List<(PlotModel Model, int Height)> panels = [.. LatticePlot.Panels(run)];
        if (history.Count > 1)
            panels.Add((Progress(run, history), 340));
        Figure.Write(path, [.. panels, (bars, history.Count > 1 ? 240 : 300)]);
    }

    private static PlotModel Progress(RunRecord run, IReadOnlyList<Iterate> history)
    {
        int thinning = 1 + history.Count / MostPoints;
        IEnumerable<DataPoint> Sizes(Func<Iterate, double> size)
        {
            IEnumerable<Iterate> shown = history.Where((_, i) => i % thinning == 0);
            return shown
                .Select(step => new DataPoint(step.Iteration, Math.Abs(size(step))))
                .Where(point => point.Y > 1e-13);
        }

        string title =
            $"{Figure.Literal(run.Label)}, {run.Series}{(run.ConvergedEnergy is null ? " (not converged)" : "")}";
        var sizes = new LogarithmicAxis
        {
            Title = run.Units.Heading("energy") + "; residual",
            StringFormat = "0e0",
            MinimumPadding = 0.03,
            MaximumPadding = 0.03,
        };
        PlotModel panel = Figure.Panel(title, Figure.Linear("iteration"), sizes);
        double last = run.Outcome!.Energy;
        panel.Series.Add(Figure.Line("|energy - last energy|", Figure.Colour(0), Sizes(step => step.Energy - last)));
        panel.Series.Add(Figure.Line("residual", Figure.Colour(1), Sizes(step => step.Residual)));
        return panel;
    }
}
