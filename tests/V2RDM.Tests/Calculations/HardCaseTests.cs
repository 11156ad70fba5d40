using System.Text.Json.Nodes;

namespace V2RDM.Tests.Calculations;

/// <summary>The problems of data/hard, on which a solver is easily deceived.</summary>
public class HardCaseTests
{
    private static readonly string Folder = Path.Combine(Root, "data", "hard");

    public static TheoryData<string> Bracketed => CommandsOf("hard.json");

    public static TheoryData<string> Known => CommandsOf("numbers.json");

    [Theory]
    [MemberData(nameof(Bracketed))]
    public void ConvergedIsProvedAndLiesBetweenTheOptimumAndFci(string words)
    {
        JsonNode expected = Find("hard.json", words);
        JsonNode result = Run("solve " + words);
        double fci = (double)expected["fci"]!;
        double energy = (double)result["energy"]!;
        double bound = (double)result["lower_bound"]!;
        Assert.InRange(bound, double.MinValue, fci + 1e-9 + 1e-13 * Math.Abs(fci));
        if (expected["may_stall"] is not null && (string?)result["status"] == "stalled")
            return;

        string[] given = words.Split(' ');
        int at = Array.IndexOf(given, "--tolerance");
        double tolerance = at < 0 ? 1e-6 : (double)JsonNode.Parse(given[at + 1])!;
        Assert.Equal("converged", (string?)result["status"]);
        Assert.InRange(energy - bound, 0, tolerance);
        Assert.InRange(energy, (double)expected["optimum_at_least"]! - tolerance, fci + tolerance);
    }

    [Theory]
    [MemberData(nameof(Known))]
    public void AKnownValueIsReached(string words)
    {
        JsonNode expected = Find("numbers.json", words);
        JsonNode result = Run(expected["like_fci"] is null ? words : words + " --fci");
        if (expected["bound_at_least"] is { } least)
        {
            Assert.InRange((double)result["lower_bound"]!, (double)least, 0);
            return;
        }

        Assert.Equal("converged", (string?)result["status"]);
        double energy = (double)(expected["energy"] ?? result["fci_energy"])!;
        Near(energy, (double)result["energy"]!, (double)(expected["within"] ?? expected["like_fci"])!);
    }

    private static IEnumerable<JsonNode> Cases(string file) =>
        JsonNode.Parse(File.ReadAllText(Path.Combine(Folder, file)))!.AsArray().OfType<JsonNode>();

    private static string WordsOf(JsonNode entry) => string.Join(' ', entry["args"]!.AsArray().GetValues<string>());

    private static TheoryData<string> CommandsOf(string file) => [.. Cases(file).Select(WordsOf)];

    private static JsonNode Find(string file, string words) => Cases(file).Single(entry => WordsOf(entry) == words);

    /// <summary>The last result of a command, whose files are named from the folder.</summary>
    private static JsonNode Run(string words)
    {
        const string Extension = ".fcidump";
        string? file = Array.Find(words.Split(' '), word => word.EndsWith(Extension, StringComparison.Ordinal));
        string[] paths = file is null ? [] : [DataPath(Path.Combine("hard", file[..^Extension.Length]))];
        string command = file is null ? words : words.Replace(file, "%", StringComparison.Ordinal);
        return Command.Run(command + " --threads 1 --json", paths).Lines[^1];
    }
}
