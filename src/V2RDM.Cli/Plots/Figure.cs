using System.Xml.Linq;
using OxyPlot;
using OxyPlot.Annotations;
using OxyPlot.Axes;
using OxyPlot.Legends;
using OxyPlot.Series;
using V2RDM.Formats;

namespace V2RDM.Cli;

/// <summary>The look that all pictures share, and their writing as SVG.</summary>
internal static class Figure
{
    private const int Width = 680;

    /// <summary>Okabe and Ito's colours, which stay apart under colour blindness.</summary>
    private static readonly string[] Palette = ["#0072B2", "#D55E00", "#009E73", "#CC79A7", "#E69F00", "#56B4E9"];
    private static readonly XNamespace Svg = "http://www.w3.org/2000/svg";

    public static OxyColor Colour(int index) => OxyColor.Parse(Palette[index % Palette.Length]);

    public static void Check(string path)
    {
        if (!path.EndsWith(".svg", StringComparison.OrdinalIgnoreCase))
            throw new UsageException($"--plot writes SVG; name a file that ends in .svg, not '{path}'.");
        OutputFile.Check(path);
    }

    /// <summary>
    /// A user's text, cut short, with the plotting library's sub- and superscript marks broken by a zero-width space.
    /// </summary>
    public static string Literal(string text) =>
        Terminal.Plain(text.Length > 60 ? "..." + text[^57..] : text).Replace("{", "\u200B{");

    public static PlotModel Panel(string? title, Axis across, Axis up)
    {
        across.Position = AxisPosition.Bottom;
        up.Position = AxisPosition.Left;
        up.MajorGridlineStyle = LineStyle.Solid;
        up.MajorGridlineColor = OxyColor.FromRgb(230, 230, 230);

        // The exporter sets turned text a line too close to its axis.
        across.AxisTitleDistance = 8;
        up.AxisTitleDistance = 18;
        return new PlotModel
        {
            Title = title,
            TitleFontSize = 15,
            DefaultFont = "Arial",
            Background = OxyColors.White,
            PlotMargins = new(100, double.NaN, 12, 48),
            Axes = { across, up },
            Legends =
            {
                new Legend
                {
                    LegendPlacement = LegendPlacement.Outside,
                    LegendPosition = LegendPosition.TopCenter,
                    LegendOrientation = LegendOrientation.Horizontal,
                    LegendMargin = 2,
                    LegendPadding = 4,
                    LegendItemSpacing = 20,
                },
            },
        };
    }

    public static LinearAxis Linear(string title) =>
        new()
        {
            Title = title,
            MinimumPadding = 0.05,
            MaximumPadding = 0.05,
            MinimumRange = 1e-6,
            StringFormat = "0.#######",
        };

    /// <summary>An axis with one named place for each whole number from 0.</summary>
    public static LinearAxis Named(IReadOnlyList<string> names, string? title = null) =>
        new()
        {
            Title = title,
            Minimum = -0.5,
            Maximum = names.Count - 0.5,
            MajorStep = 1 + (names.Count - 1) / 25,
            MinorStep = 1,
            LabelFormatter = place => place > -0.5 && place < names.Count - 0.5 ? names[(int)Math.Round(place)] : "",
        };

    /// <summary>The area between two lines, in the colour of an index.</summary>
    public static AreaSeries Band(string? title, int index, (double Place, double Bottom, double Top)[] points)
    {
        const byte Opacity = 80;
        OxyColor colour = Colour(index);
        var band = new AreaSeries
        {
            Title = title,
            Color = colour,
            Color2 = colour,
            Fill = OxyColor.FromAColor(Opacity, colour),
            StrokeThickness = 1.5,
        };
        band.Points.AddRange(points.Select(point => new DataPoint(point.Place, point.Top)));
        band.Points2.AddRange(points.Select(point => new DataPoint(point.Place, point.Bottom)));
        return band;
    }

    /// <summary>A panel with a bar for each value, numbered from 1.</summary>
    public static PlotModel Bars(IReadOnlyList<double> values, string across, string up, double top)
    {
        LinearAxis heights = Linear(up);
        heights.Minimum = 0;
        heights.Maximum = top;
        var bars = new RectangleBarSeries
        {
            FillColor = Colour(0),
            StrokeThickness = 0,
            LabelFormatString = null,
        };
        foreach ((int i, double value) in values.Index())
            bars.Items.Add(new(i - 0.4, 0, i + 0.4, value));
        PlotModel panel = Panel(null, Named(Numbers(values.Count), across), heights);
        panel.Series.Add(bars);
        return panel;
    }

    /// <summary>Writes panels one below the other.</summary>
    public static void Write(string path, params (PlotModel Model, int Height)[] panels)
    {
        var page = new XElement(Svg + "svg");
        int top = 0;
        foreach ((PlotModel model, int height) in panels)
        {
            page.Add(Render(model, height, top));
            top += height;
        }

        XAttribute[] Size() => [new("width", Width), new("height", top)];
        page.AddFirst(new XElement(Svg + "rect", Size(), new XAttribute("fill", "white")));
        page.Add(Size(), new XAttribute("viewBox", FormattableString.Invariant($"0 0 {Width} {top}")));
        OutputFile.WriteText(path, writer => writer.WriteLine(page));
    }

    /// <summary>The names 1, 2, 3 and so on.</summary>
    public static string[] Numbers(int count) =>
        [.. Enumerable.Range(1, count).Select(number => Format.Fixed(number, 0))];

    public static TextAnnotation Label(string text, DataPoint centre) =>
        new()
        {
            Text = text,
            TextPosition = centre,
            StrokeThickness = 0,
            TextVerticalAlignment = VerticalAlignment.Middle,
            FontSize = 11,
        };

    /// <summary>A line through points, without markers.</summary>
    public static LineSeries Line(
        string? title,
        OxyColor colour,
        IEnumerable<DataPoint> points,
        LineStyle style = LineStyle.Solid
    ) =>
        new()
        {
            Title = title,
            Color = colour,
            MarkerFill = colour,
            MarkerSize = 3,
            StrokeThickness = 1.6,
            LineStyle = style,
            ItemsSource = points.ToList(),
        };

    private static XElement Render(PlotModel model, int height, int top)
    {
        // Not every viewer knows dominant-baseline, so the exporter is asked to place text by itself.
        var exporter = new SvgExporter
        {
            Width = Width,
            Height = height,
            IsDocument = false,
            UseVerticalTextAlignmentWorkaround = true,
            TextMeasurer = new RoomyText(height),
        };
        XElement panel = XElement.Parse(exporter.ExportToString(model));
        if (model.GetLastPlotException() is { } failure)
            throw failure;

        // Each panel numbers its clipping paths from the start, and identifiers must be unique in a document.
        string prefix = FormattableString.Invariant($"panel{top}clip");
        foreach (XAttribute attribute in panel.Descendants().Attributes())
        {
            if (attribute.Name.LocalName is "id" or "clip-path")
                attribute.Value = attribute.Value.Replace("clipPath", prefix);
        }

        var shift = new XAttribute("transform", FormattableString.Invariant($"translate(0,{top})"));
        return new XElement(Svg + "g", shift, panel.Elements());
    }

    /// <summary>The library's own widths of text are less than viewers draw, and it clips a legend to them.</summary>
    private sealed class RoomyText(int height) : PdfRenderContext(Width, height, OxyColors.White)
    {
        public override OxySize MeasureText(string text, string fontFamily, double fontSize, double fontWeight)
        {
            OxySize size = base.MeasureText(text, fontFamily, fontSize, fontWeight);
            return new(1.5 * size.Width, size.Height);
        }
    }
}
