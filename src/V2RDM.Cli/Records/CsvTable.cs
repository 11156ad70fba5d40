using System.Text.Json;
using System.Text.Json.Nodes;
using Microsoft.VisualBasic.FileIO;
using V2RDM.Formats;

namespace V2RDM.Cli;

/// <summary>
/// Runs as a CSV file with the JSON keys as its columns. It holds all of a record, so a grid can resume from it.
/// </summary>
internal static class CsvTable
{
    public static void Write(string path, IReadOnlyList<JsonObject> rows)
    {
        string[] present = [.. rows.SelectMany(row => row.Select(field => field.Key)).Distinct()];
        string[] columns = [.. RunJson.Leading.Intersect(present).Union(present)];
        void WriteTable(TextWriter writer)
        {
            writer.WriteLine(string.Join(',', columns));
            foreach (JsonObject row in rows)
                writer.WriteLine(string.Join(',', columns.Select(column => Cell(column, row[column]))));
        }

        OutputFile.WriteText(path, WriteTable);
    }

    public static List<JsonObject> Read(string path)
    {
        try
        {
            using var parser = new TextFieldParser(SystemPath.Of(path)) { Delimiters = [","], TrimWhiteSpace = false };
            string[] columns = parser.ReadFields() ?? [RunJson.KeyName];
            if (!columns.Contains(RunJson.KeyName))
                throw new FormatException();
            var rows = new List<JsonObject>();
            while (parser.ReadFields() is { } cells)
                rows.Add(Row(columns, cells));
            return rows;
        }
        catch (Exception problem)
            when (problem is MalformedLineException or JsonException or FormatException or ArgumentException)
        {
            throw new UsageException(
                $"{path} is not a table as v2rdm writes it, and is left as it is; "
                    + "name another --csv file, or leave out --resume."
            );
        }
    }

    private static string Cell(string column, JsonNode? value)
    {
        if (value is null)
            return "";
        bool textual = RunJson.Textual.Contains(column);
        string text = textual ? (string)value! : value.ToJsonString();

        // A spreadsheet would run text that starts like a formula.
        if (textual && text is ['=' or '+' or '-' or '@' or '\t' or '\r' or '\'', ..])
            text = "'" + text;
        return text.AsSpan().ContainsAny(",\"\r\n;") ? $"\"{text.Replace("\"", "\"\"")}\"" : text;
    }

    private static JsonNode? Value(string column, string cell)
    {
        if (!RunJson.Textual.Contains(column))
            return JsonNode.Parse(cell);
        return cell[0] == '\'' ? cell[1..] : cell;
    }

    private static JsonObject Row(string[] columns, string[] cells)
    {
        var row = new JsonObject();
        foreach ((string column, string cell) in columns.Zip(cells))
        {
            if (cell != "")
                row.Add(column, Value(column, cell));
            else if (RunJson.Nullable.Contains(column))
                row.Add(column, null);
        }

        return row;
    }
}
