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

    /// <summary>The records of the folder that have been looked at for the files that they point to.</summary>
    private readonly Dictionary<string, JsonObject?> seen = [];

    /// <summary>Whether the table goes to a pipe or a device, which gets it once, at the end.</summary>
    private readonly bool streamsTable;

    public RunStore(string? csv, string? folder, bool resume, Terminal terminal)
    {
        this.csv = csv;
        this.resume = resume;
        this.terminal = terminal;
        if (resume && csv is null && folder is null)
        {
            throw new UsageException(
                "--resume needs a place where finished runs are kept; add --csv FILE or --results DIR."
            );
        }

        if (csv is not null)
            OutputFile.Check(csv);
        if (folder is not null)
        {
            OutputFile.MakeFolder(folder);
            this.folder = SystemPath.Of(folder);
        }

        streamsTable = csv is not null && OutputFile.IsStream(csv);
        if (resume && csv is not null && !streamsTable && SystemPath.IsFile(csv))
            rows = CsvTable.Read(csv);
    }

    public bool IsUsed => csv is not null || folder is not null;

    /// <summary>The converged run with that key, if resuming, and if its files are still there.</summary>
    public RunRecord? Finished(string key)
    {
        RunRecord? record = resume ? FromTable(key) ?? FromFolder(key) : null;
        if (record is null || LostFile(record) is not { } path)
            return record;
        terminal.Warn($"{path} no longer holds the result of {record.Label}, so that run is done again.");
        return null;
    }

    /// <summary>Whether a kept run with another key points to a file.</summary>
    public bool BelongsToAnother(string path, string? key)
    {
        if (!SystemPath.IsFile(path))
            return false;
        IEnumerable<string> files = folder is null ? [] : Directory.EnumerateFiles(folder, "run-*.json");
        foreach (string file in files.Where(file => !seen.ContainsKey(file)))
            seen[file] = Peek(file);
        IEnumerable<JsonObject> others = rows.Concat(seen.Values.OfType<JsonObject>())
            .Where(row => row[RunJson.KeyName]?.ToString() != key);
        return others.SelectMany(RunJson.FilesOf).Any(other => OutputFile.AreSame(path, other));
    }

    public void Close()
    {
        if (streamsTable)
            terminal.TryWrite(() => CsvTable.Write(csv!, rows));
    }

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

        if (csv is not null && !streamsTable && (fresh || at < 0))
            terminal.TryWrite(() => CsvTable.Write(csv, rows));
    }

    private static string? LostFile(RunRecord record)
    {
        if (record.Saved is { } saved && !Holds(saved, record))
            return saved;
        IEnumerable<string> others = new[] { record.Certificate, record.SavedFcidump }.OfType<string>();
        return others.FirstOrDefault(path => !SystemPath.IsFile(path) && !OutputFile.IsStream(path));
    }

    private static bool Holds(string path, RunRecord record)
    {
        try
        {
            return OutputFile.IsStream(path) || ResultFile.Read(path).Energy == record.Outcome?.Energy;
        }
        catch (InputException)
        {
            return false;
        }
    }

    private static JsonObject? Peek(string file)
    {
        try
        {
            return JsonNode.Parse(File.ReadAllText(file)) as JsonObject;
        }
        catch (JsonException)
        {
            return null;
        }
    }

    private string PathOf(string key) => Path.Combine(folder!, key + ".json");

    private RunRecord? FromFolder(string key)
    {
        if (folder is null || !SystemPath.IsFile(PathOf(key)))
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
