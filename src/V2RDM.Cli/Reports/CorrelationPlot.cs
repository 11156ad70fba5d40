using OxyPlot;
using OxyPlot.Annotations;
using OxyPlot.Axes;
using OxyPlot.Series;

namespace V2RDM.Cli;

/// <summary>⟨S_i · S_j⟩ as a map: blue where two orbitals' spins are opposed, red where they are parallel.</summary>
internal static class CorrelationPlot
{
    /// <summary>Up to this many orbitals, each cell also shows its number.</summary>
    private const int MostLabelled = 12;

    public static void Draw(string path, IReadOnlyList<IReadOnlyList<double>> correlations)
    {
        int n = correlations.Count;
        string[] names = [.. Enumerable.Range(1, n).Select(i => Format.Fixed(i, 0))];
        LinearAxis down = Figure.Named(names, "orbital i");
        down.StartPosition = 1;
        down.EndPosition = 0;
        PlotModel model = Figure.Panel("Spin-spin correlations <S(i) · S(j)>", Figure.Named(names, "orbital j"), down);
        double range = Math.Max(1e-3, correlations.Max(row => row.Max(Math.Abs)));
        OxyPalette palette = OxyPalette.Interpolate(101, Figure.Colour(0), OxyColors.White, Figure.Colour(1));
        model.Axes.Add(
            new LinearColorAxis
            {
                Position = AxisPosition.Right,
                Minimum = -range,
                Maximum = range,
                Palette = palette,
                StringFormat = "0.####",
            }
        );
        model.PlotMargins = new(70, double.NaN, 90, 48);
        var cells = new RectangleSeries();
        for (int at = 0; at < n * n; at++)
        {
            (int i, int j) = Math.DivRem(at, n);
            cells.Items.Add(new(j - 0.5, j + 0.5, i - 0.5, i + 0.5, correlations[i][j]));
            if (n <= MostLabelled)
            {
                model.Annotations.Add(
                    new TextAnnotation
                    {
                        Text = Format.Fixed(correlations[i][j], 2),
                        TextPosition = new(j, i),
                        StrokeThickness = 0,
                        TextVerticalAlignment = VerticalAlignment.Middle,
                        FontSize = 11,
                    }
                );
            }
        }

        model.Series.Add(cells);
        Figure.Write(path, (model, 600));
    }
}
