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
    private static readonly string[] Leading =
    [
        "input",
        "u",
        "spin",
        "j",
        "ms",
        "conditions",
        "status",
        "energy",
        "lower_bound",
        "fci_energy",
    ];
    private static readonly string[] Textual =
    [
        "input",
        "description",
        "conditions",
        "spin_conditions",
        "method",
        "status",
        "fci_status",
        "error",
        "key",
        "saved",
        "sdpa",
    ];

    public static void Write(string path, IReadOnlyList<RunRecord> records) => OutputFile.WriteText(path, writer =>
        {
            string[] present = [.. records.SelectMany(record => record.Fields.Select(field => field.Key)).Distinct()];
            string[] columns = [.. Leading.Intersect(present).Union(present)];
            writer.WriteLine(string.Join(',', columns));
            foreach (RunRecord record in records)
                writer.WriteLine(string.Join(',', columns.Select(column => Cell(column, record.Fields[column]))));
        });

    public static List<RunRecord> Read(string path)
    {
        try
        {
            using var parser = new TextFieldParser(path) { Delimiters = [","], TrimWhiteSpace = false };
            string[] columns = parser.ReadFields() ?? ["key"];
            var records = new List<RunRecord>();
            if (!columns.Contains("key"))
                throw new FormatException();
            while (parser.ReadFields() is { } cells)
            {
                records.Add(
                    new(
                        new JsonObject(
                            columns
                                .Zip(cells)
                                .Where(cell => cell.Second != "" || cell.First is "spin" or "ms" or "s_squared")
                                .Select(cell => KeyValuePair.Create(cell.First, Value(cell.First, cell.Second)))
                        )
                    )
                );
            }
            return records;
        }
        catch (Exception problem)
            when (problem is MalformedLineException or JsonException or FormatException or ArgumentException)
        {
            throw new UsageException(
                $"{path} is not a table as v2rdm writes it, and is left as it is; name another --csv file, or leave out --resume."
            );
        }
    }

    private static string Cell(string column, JsonNode? value)
    {
        string text =
            value is null ? ""
            : Textual.Contains(column) ? (string)value!
            : value.ToJsonString();

        // A spreadsheet would run text that starts like a formula.
        if (Textual.Contains(column) && text is ['=' or '+' or '-' or '@' or '\t' or '\r' or '\'', ..])
            text = "'" + text;
        return text.AsSpan().ContainsAny(",\"\r\n;") ? $"\"{text.Replace("\"", "\"\"")}\"" : text;
    }

    private static JsonNode? Value(string column, string cell) =>
        cell == "" ? null
        : Textual.Contains(column)
            ? cell[0] == '\'' ? cell[1..]
                : cell
        : JsonNode.Parse(cell);
}
