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
    private readonly List<RunRecord> rows = [];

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
    public RunRecord? Finished(string key) =>
        !resume
            ? null
            : new[] { rows.Find(row => row.Text("key") == key), FromFolder(key) }.FirstOrDefault(record =>
                record is { IsComplete: true }
            );

    public void Add(RunRecord record, bool fresh)
    {
        int at = rows.FindIndex(row => row.Text("key") == record.Text("key"));
        if (at < 0)
            rows.Add(record);
        else
            rows[at] = record;
        if (folder is not null && fresh)
        {
            terminal.TryWrite(() =>
                OutputFile.WriteText(PathOf(record.Text("key")!), writer => writer.WriteLine(record.ToJson()))
            );
        }
        if (csv is not null && (fresh || at < 0))
            terminal.TryWrite(() => CsvTable.Write(csv, rows));
    }

    private string PathOf(string key) => Path.Combine(folder!, key + ".json");

    private RunRecord? FromFolder(string key)
    {
        try
        {
            return
                folder is not null
                && File.Exists(PathOf(key))
                && JsonNode.Parse(File.ReadAllText(PathOf(key))) is JsonObject fields
                ? new(fields)
                : null;
        }
        catch (JsonException)
        {
            terminal.Warn($"{PathOf(key)} is damaged, so its run is done again.");
            return null;
        }
    }
}
