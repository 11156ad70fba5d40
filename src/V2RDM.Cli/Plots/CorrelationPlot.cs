using OxyPlot;
using OxyPlot.Axes;
using OxyPlot.Series;

namespace V2RDM.Cli;

/// <summary>
/// ⟨S_i · S_j⟩ as a map: blue where two orbitals' spins are opposed, red where they are parallel. Below it, the entropy
/// of each orbital.
/// </summary>
internal static class CorrelationPlot
{
    /// <summary>Up to this many orbitals, each cell also shows its number.</summary>
    private const int MostLabelled = 12;

    public static void Draw(
        string path,
        IReadOnlyList<IReadOnlyList<double>> correlations,
        IReadOnlyList<double> entropies
    )
    {
        int n = correlations.Count;
        string[] names = Figure.Numbers(n);
        LinearAxis down = Figure.Named(names, "orbital i");
        down.StartPosition = 1;
        down.EndPosition = 0;
        PlotModel model = Figure.Panel("Spin-spin correlations <S(i) · S(j)>", Figure.Named(names, "orbital j"), down);
        model.Axes.Add(ColourScale(Math.Max(1e-3, correlations.Max(row => row.Max(Math.Abs)))));
        model.PlotMargins = new(70, double.NaN, 90, 48);
        var cells = new RectangleSeries();
        for (int i = 0; i < n; i++)
        {
            for (int j = 0; j < n; j++)
            {
                cells.Items.Add(new(j - 0.5, j + 0.5, i - 0.5, i + 0.5, correlations[i][j]));
                if (n <= MostLabelled)
                    model.Annotations.Add(Figure.Label(Format.Fixed(correlations[i][j], 2), new(j, i)));
            }
        }

        model.Series.Add(cells);
        PlotModel bars = Figure.Bars(entropies, "orbital", "orbital entropy", 1.1 * Math.Max(entropies.Max(), 1e-3));
        bars.PlotMargins = model.PlotMargins;
        Figure.Write(path, (model, 600), (bars, 240));
    }

    private static LinearColorAxis ColourScale(double range) =>
        new()
        {
            Position = AxisPosition.Right,
            Minimum = -range,
            Maximum = range,
            Palette = OxyPalette.Interpolate(101, Figure.Colour(0), OxyColors.White, Figure.Colour(1)),
            StringFormat = "0.####",
        };
}
