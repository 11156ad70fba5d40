using OxyPlot;

namespace V2RDM.Cli;

/// <summary>The levels of one Hamiltonian, with a place for each state.</summary>
internal static class LadderPlot
{
    private const double HalfWidth = 0.3;

    public static void Draw(string path, List<RunRecord> runs)
    {
        List<string> states = [.. runs.Select(run => run.State).Distinct()];
        List<DataPoint> Levels(IEnumerable<RunRecord> part, Func<RunRecord, double?> energyOf)
        {
            var points = new List<DataPoint>();
            foreach (RunRecord run in part)
            {
                if (energyOf(run) is not { } energy)
                    continue;
                int place = states.IndexOf(run.State);
                points.AddRange([new(place - HalfWidth, energy), new(place + HalfWidth, energy), DataPoint.Undefined]);
            }

            return points;
        }

        string title = Figure.Literal(runs[0].Label);
        PlotModel model = Figure.Panel(title, Figure.Named(states), Figure.Linear(runs[0].Units.Heading("energy")));
        foreach ((int index, IGrouping<string, RunRecord> theory) in runs.GroupBy(run => run.Theory).Index())
        {
            model.Series.Add(Figure.Line(theory.Key, Figure.Colour(index), Levels(theory, run => run.ConvergedEnergy)));
            foreach (Estimate estimate in Estimate.In(theory))
            {
                List<DataPoint> levels = Levels(theory, estimate.Of);
                model.Series.Add(
                    Figure.Line(theory.Key + estimate.Suffix, Figure.Colour(index), levels, estimate.Style)
                );
            }
        }

        List<DataPoint> exact = Levels(runs.DistinctBy(run => run.State), run => run.Fci?.Energy);
        if (exact.Count > 0)
            model.Series.Add(Figure.Line("FCI", OxyColors.Black, exact, LineStyle.Dash));
        Figure.Write(path, (model, 440));
    }
}
