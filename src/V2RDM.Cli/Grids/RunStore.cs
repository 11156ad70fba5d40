using System.Text.Json;
using System.Text.Json.Nodes;
using V2RDM.Formats;

namespace V2RDM.Cli;

/// <summary>
/// Where finished runs are kept: a CSV file, a folder with one JSON file for each, or both. A failure to write is
/// reported and remembered, and costs no result.
/// </summary>
internal sealed class RunStore
{
    private readonly string? csv;
    private readonly string? folder;
    private readonly bool resume;
    private readonly Terminal terminal;

    /// <summary>The rows of the CSV file. Those of other grids are kept as they were read.</summary>
    private readonly List<JsonObject> rows = [];

    public RunStore(string? csv, string? folder, bool resume, Terminal terminal)
    {
        this.csv = csv;
        this.folder = folder;
        this.resume = resume;
        this.terminal = terminal;
        if (resume && !IsUsed)
        {
            throw new UsageException(
                "--resume needs a place where finished runs are kept; add --csv FILE or --results DIR."
            );
        }

        if (csv is not null)
            OutputFile.Check(csv);
        if (folder is not null)
            OutputFile.MakeFolder(folder);
        if (resume && File.Exists(csv))
            rows = CsvTable.Read(csv);
    }

    public bool IsUsed => csv is not null || folder is not null;

    /// <summary>The converged run with that key, if resuming.</summary>
    public RunRecord? Finished(string key) => resume ? FromTable(key) ?? FromFolder(key) : null;

    public void Add(RunRecord record, bool fresh)
    {
        JsonObject row = RunJson.Write(record);
        int at = RowOf(record.Key!);
        if (at < 0)
            rows.Add(row);
        else if (fresh)
            rows[at] = row;
        if (folder is not null && fresh)
        {
            string path = PathOf(record.Key!);
            terminal.TryWrite(() => OutputFile.WriteText(path, writer => writer.WriteLine(row.ToJsonString())));
        }

        if (csv is not null && (fresh || at < 0))
            terminal.TryWrite(() => CsvTable.Write(csv, rows));
    }

    private string PathOf(string key) => Path.Combine(folder!, key + ".json");

    private RunRecord? FromFolder(string key)
    {
        if (folder is null || !File.Exists(PathOf(key)))
            return null;
        return Read(() => JsonNode.Parse(File.ReadAllText(PathOf(key))), PathOf(key));
    }

    private RunRecord? Read(Func<JsonNode?> parse, string place)
    {
        try
        {
            return parse() is JsonObject json ? RunJson.ReadComplete(json) : null;
        }
        catch (JsonException)
        {
            terminal.Warn($"{place} is damaged, so its run is done again.");
            return null;
        }
    }

    private int RowOf(string key) => rows.FindIndex(row => (string?)row[RunJson.KeyName] == key);

    private RunRecord? FromTable(string key) =>
        RowOf(key) is >= 0 and var at ? Read(() => rows[at], $"a row of {csv}") : null;
}
