using System.Globalization;
using System.Text.Json.Nodes;
using Spectre.Console;
using V2RDM.Spin;

namespace V2RDM.Cli;

/// <summary>Numbers, labelled lines and tables as the readable reports show them. Cells are text, never markup.</summary>
internal static class Format
{
    private const int NumbersPerLine = 8;

    /// <summary>Fixed decimals without a negative zero; empty for no value.</summary>
    public static string Fixed(double? value, int decimals) =>
        value is { } known
            ? (Math.Round(known, decimals) + 0.0).ToString(
                "F" + decimals.ToString(CultureInfo.InvariantCulture),
                CultureInfo.InvariantCulture
            )
            : "";

    /// <summary>Rounded down, so that a printed bound is still one.</summary>
    public static string Bound(double? value, int decimals) =>
        Fixed(value is { } known ? Math.Round(known, decimals, MidpointRounding.ToNegativeInfinity) : null, decimals);

    public static string Small(double? value) => value?.ToString("0.0e+00", CultureInfo.InvariantCulture) ?? "";

    public static string Half(double value) => HalfInteger.FromTwice((int)Math.Round(2 * value)).ToString();

    public static void Line(Terminal terminal, string name, string value)
    {
        string line = $"{name, -21}{value}".TrimEnd();
        Style? style =
            value.StartsWith("NOT", StringComparison.Ordinal) ? new Style(Color.Red)
            : name is "Total energy" ? new Style(decoration: Decoration.Bold)
            : (Style?)null;
        if (terminal.OutputIsScreen && style is { } marked)
            terminal.Rich().WriteLine(line, marked);
        else
            terminal.Output.WriteLine(line);
    }

    public static void Occupations(Terminal terminal, JsonNode? occupations)
    {
        string name = "Natural occupations";
        foreach (JsonNode[] part in occupations.Items().Chunk(NumbersPerLine))
        {
            Line(terminal, name, string.Join("  ", part.Select(occupation => Fixed((double)occupation, 5))));
            name = "";
        }
    }

    /// <summary>Prints a table without its empty columns. The first so many are aligned left.</summary>
    public static void Table<T>(
        Terminal terminal,
        IEnumerable<T> items,
        int leftAligned,
        params (string Heading, Func<T, string> Cell)[] columns
    )
    {
        string[][] rows = [.. items.Select(item => Array.ConvertAll(columns, column => column.Cell(item)))];
        int[] used = [.. Enumerable.Range(0, columns.Length).Where(c => Array.Exists(rows, row => row[c] != ""))];
        var table = new Table { Border = terminal.OutputIsScreen ? TableBorder.Rounded : TableBorder.Ascii2 };
        foreach (int c in used)
            table.AddColumn(
                new TableColumn(new Text(columns[c].Heading))
                {
                    NoWrap = true,
                    Alignment = c < leftAligned ? Justify.Left : Justify.Right,
                }
            );
        foreach (string[] row in rows)
            table.AddRow(used.Select(c => new Text(Terminal.Plain(row[c]))));

        // A number broken over two lines is worse than a line too long for the screen.
        IAnsiConsole console = terminal.Rich();
        console.Profile.Width = 2000;
        if (used.Length > 0)
            console.Write(table);
    }
}
