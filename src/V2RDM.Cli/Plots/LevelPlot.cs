using OxyPlot;

namespace V2RDM.Cli;

/// <summary>A level diagram of one Hamiltonian: its irreps side by side, with a colour for each spin.</summary>
internal static class LevelPlot
{
    private const double Width = 0.8;

    public static void Draw(string path, List<RunRecord> runs)
    {
        List<string> irreps = [.. runs.OrderBy(run => run.Irrep).Select(run => run.IrrepText).Distinct()];
        IGrouping<string, RunRecord>[] series = [.. runs.GroupBy(run => $"{run.Theory} {run.SpinText}")];
        string title = Figure.Literal(runs[0].Label);
        PlotModel model = Figure.Panel(title, Figure.Named(irreps), Figure.Linear("excitation energy (eV)"));
        foreach ((int index, IGrouping<string, RunRecord> own) in series.Index())
        {
            // Each series has its own part of an irrep's place, and each kind of energy its own lowest level.
            IEnumerable<DataPoint> Levels(Func<RunRecord, double?> energyOf)
            {
                double? lowest = runs.Where(run => run.Theory == own.First().Theory).Min(energyOf);
                foreach (RunRecord run in own.Where(run => energyOf(run) is not null))
                {
                    double left = irreps.IndexOf(run.IrrepText) + Width * ((double)index / series.Length - 0.5);
                    double height = Comparisons.ElectronVolts * (energyOf(run) - lowest)!.Value;
                    yield return new(left, height);
                    yield return new(left + Width / series.Length, height);
                    yield return DataPoint.Undefined;
                }
            }

            OxyColor colour = Figure.Colour(index);
            model.Series.Add(Figure.Line(own.Key, colour, Levels(run => run.ConvergedEnergy)));
            foreach (Estimate estimate in Estimate.In(own))
                model.Series.Add(Figure.Line(own.Key + estimate.Suffix, colour, Levels(estimate.Of), estimate.Style));
            if (own.Any(run => run.Fci?.Energy is not null))
            {
                string? name = index == 0 ? "FCI" : null;
                model.Series.Add(Figure.Line(name, OxyColors.Black, Levels(run => run.Fci?.Energy), LineStyle.Dash));
            }
        }

        Figure.Write(path, (model, 440));
    }
}
