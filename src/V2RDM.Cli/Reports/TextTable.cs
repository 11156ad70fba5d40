using Spectre.Console;

namespace V2RDM.Cli;

/// <summary>
/// A table with one row for each item. Cells are text, never markup, and a column with none is left out. What is too
/// wide for the screen continues in further tables, each with the columns that name the rows.
/// </summary>
internal sealed class TextTable<T>
{
    /// <summary>The blanks between two columns on a screen.</summary>
    private const int Gutter = 2;

    /// <summary>A name takes at most this share of the screen.</summary>
    private const double NameShare = 0.3;

    private readonly List<Column> columns = [];

    /// <summary>Adds a column that names the rows.</summary>
    public void AddName(string heading, Func<T, string> cell) =>
        columns.Add(new(heading, cell, Justify.Left, IsName: true));

    /// <summary>Adds a column that is aligned left.</summary>
    public void AddText(string heading, Func<T, string> cell) => columns.Add(new(heading, cell, Justify.Left));

    /// <summary>Adds a column that is aligned right.</summary>
    public void AddNumber(string heading, Func<T, string> cell) => columns.Add(new(heading, cell, Justify.Right));

    public void Print(IEnumerable<T> items, Terminal terminal)
    {
        T[] rows = [.. items];
        List<Column> used = columns.FindAll(column => Array.Exists(rows, row => column.Cell(row) != ""));
        if (used.Sum(column => column.Width(rows) + Gutter) - Gutter <= terminal.Width)
        {
            Write(used, rows, terminal);
            return;
        }

        List<Column> names = Names(used, rows, terminal);
        List<Column> part = [.. names];
        foreach (Column column in used.Where(column => !column.IsName))
        {
            int width = part.Sum(earlier => earlier.Width(rows) + Gutter) + column.Width(rows);
            if (width > terminal.Width && part.Count > names.Count)
            {
                Write(part, rows, terminal);
                terminal.Output.WriteLine();
                part = [.. names];
            }

            part.Add(column);
        }

        Write(part, rows, terminal);
    }

    /// <summary>The names that differ between rows, shortened. The others are said once, above the table.</summary>
    private static List<Column> Names(List<Column> used, T[] rows, Terminal terminal)
    {
        Column Shortened(Column name) =>
            name with
            {
                Cell = row => Wrapping.Shortened(name.Cell(row), (int)(NameShare * terminal.Width)),
            };

        List<Column> names = used.FindAll(column => column.IsName);
        List<Column> shared = names.FindAll(name => rows.DistinctBy(name.Cell).Count() == 1);
        if (shared.Count > 0)
            terminal.Say(Terminal.Plain(string.Join(", ", shared.Select(name => name.Cell(rows[0])))));
        return [.. names.Except(shared).Select(Shortened)];
    }

    private static void Write(List<Column> shown, T[] rows, Terminal terminal)
    {
        if (shown.Count == 0)
            return;
        if (terminal.OutputIsScreen)
        {
            WriteCompactly(shown, rows, terminal);
            return;
        }

        var table = new Table { Border = TableBorder.Ascii2 };
        foreach (Column column in shown)
            table.AddColumn(new TableColumn(new Text(column.Heading)) { NoWrap = true, Alignment = column.Alignment });
        foreach (T row in rows)
            table.AddRow(shown.Select(column => new Text(Terminal.Plain(column.Cell(row)))));
        IAnsiConsole console = terminal.Rich();
        console.Profile.Width = 2000;
        console.Write(table);
    }

    private static void WriteCompactly(List<Column> shown, T[] rows, Terminal terminal)
    {
        Dictionary<Column, int> widths = shown.ToDictionary(column => column, column => column.Width(rows));
        void WriteLine(Func<Column, string> cell)
        {
            string Padded(Column column) =>
                column.Alignment == Justify.Left
                    ? cell(column).PadRight(widths[column])
                    : cell(column).PadLeft(widths[column]);
            terminal.Output.WriteLine(
                Terminal.Plain(string.Join(new string(' ', Gutter), shown.Select(Padded)).TrimEnd())
            );
        }

        WriteLine(column => column.Heading);
        WriteLine(column => new string('-', widths[column]));
        foreach (T row in rows)
            WriteLine(column => column.Cell(row));
    }

    private sealed record Column(string Heading, Func<T, string> Cell, Justify Alignment, bool IsName = false)
    {
        public int Width(T[] rows) => Math.Max(Heading.Length, rows.Max(row => Cell(row).Length));
    }
}
