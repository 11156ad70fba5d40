using Spectre.Console;

namespace V2RDM.Cli;

/// <summary>
/// A table with one row for each item. Cells are text, never markup, and a column with none is left out.
/// </summary>
internal sealed class TextTable<T>
{
    private readonly List<Column> columns = [];

    /// <summary>Adds a column that is aligned left.</summary>
    public void AddText(string heading, Func<T, string> cell) => columns.Add(new(heading, cell, Justify.Left));

    /// <summary>Adds a column that is aligned right.</summary>
    public void AddNumber(string heading, Func<T, string> cell) => columns.Add(new(heading, cell, Justify.Right));

    public void Print(IEnumerable<T> items, Terminal terminal)
    {
        T[] rows = [.. items];
        List<Column> used = columns.FindAll(column => Array.Exists(rows, row => column.Cell(row) != ""));
        if (used.Count == 0)
            return;
        var table = new Table { Border = terminal.OutputIsScreen ? TableBorder.Rounded : TableBorder.Ascii2 };
        foreach (Column column in used)
            table.AddColumn(new TableColumn(new Text(column.Heading)) { NoWrap = true, Alignment = column.Alignment });
        foreach (T row in rows)
            table.AddRow(used.Select(column => new Text(Terminal.Plain(column.Cell(row)))));

        // A number broken over two lines is worse than a line too long for the screen.
        IAnsiConsole console = terminal.Rich();
        console.Profile.Width = 2000;
        console.Write(table);
    }

    private sealed record Column(string Heading, Func<T, string> Cell, Justify Alignment);
}
