using System.Globalization;
using Spectre.Console;

namespace V2RDM.Cli;

/// <summary>How a line stands out on a screen.</summary>
internal enum Emphasis
{
    None,
    Strong,
    Alarm,
}

/// <summary>Numbers and labelled lines as the readable reports show them.</summary>
internal static class Format
{
    private const int NumbersPerLine = 6;
    private const int NameWidth = 21;

    /// <summary>Fixed decimals without a negative zero; empty for no value.</summary>
    public static string Fixed(double? value, int decimals)
    {
        if (value is not { } known)
            return "";

        // Adding zero turns −0 into 0.
        double rounded = Math.Round(known, decimals) + 0.0;
        return rounded.ToString("F" + decimals.ToString(CultureInfo.InvariantCulture), CultureInfo.InvariantCulture);
    }

    /// <summary>Rounded down, so that a printed bound is still one.</summary>
    public static string Bound(double? value, int decimals) =>
        value is { } known ? Fixed(Math.Round(known, decimals, MidpointRounding.ToNegativeInfinity), decimals) : "";

    public static string Small(double? value) => value?.ToString("0.0e+00", CultureInfo.InvariantCulture) ?? "";

    public static void Line(Terminal terminal, string name, string value, Emphasis emphasis = Emphasis.None)
    {
        foreach ((int index, string part) in Wrapping.Lines(value, terminal.Width - NameWidth).Index())
        {
            string line = ((index == 0 ? name : "").PadRight(NameWidth) + part).TrimEnd();
            if (terminal.OutputIsScreen && emphasis != Emphasis.None)
                WriteStyled(terminal, line, emphasis);
            else
                terminal.Output.WriteLine(line);
        }
    }

    public static void Occupations(Terminal terminal, IEnumerable<double> occupations)
    {
        string name = "Natural occupations";
        foreach (double[] part in occupations.Chunk(NumbersPerLine))
        {
            Line(terminal, name, string.Join("  ", part.Select(occupation => Fixed(occupation, 5))));
            name = "";
        }
    }

    /// <summary>A rough time, in the unit that suits it.</summary>
    public static string Duration(TimeSpan time) =>
        time.TotalSeconds switch
        {
            < 100 => Fixed(Math.Ceiling(time.TotalSeconds), 0) + " s",
            < 6000 => Fixed(time.TotalMinutes, 0) + " min",
            _ => Fixed(time.TotalHours, 0) + " h",
        };

    /// <summary>An upper bound, rounded upward.</summary>
    public static string Ceiling(double? value, int decimals) =>
        value is { } known ? Fixed(Math.Round(known, decimals, MidpointRounding.ToPositiveInfinity), decimals) : "";

    private static void WriteStyled(Terminal terminal, string line, Emphasis emphasis)
    {
        Style style = emphasis == Emphasis.Alarm ? new Style(Color.Red) : new Style(decoration: Decoration.Bold);
        terminal.Rich().WriteLine(line, style);
    }
}
