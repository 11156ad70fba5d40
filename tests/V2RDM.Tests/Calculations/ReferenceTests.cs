using System.Globalization;
using System.Text.Json.Nodes;

namespace V2RDM.Tests.Calculations;

/// <summary>
/// The optima of data/references.json, which an independent implementation found and CSDP confirmed in part.
/// </summary>
public class ReferenceTests
{
    private static readonly Dictionary<string, JsonNode> Rows = ReadRows();

    public static TheoryData<string> Quick => [.. Rows.Keys.Where(IsQuick)];

    [Theory]
    [MemberData(nameof(Quick))]
    public void ReachesTheOptimumWithATightBound(string words)
    {
        double optimum = (double)Rows[words]["energy"]!;
        double accuracy = 2 * (double)Rows[words]["accuracy"]!;
        string line = words.Contains(".fcidump") ? "% " + words.Split(".fcidump")[1] : words;
        JsonNode result = Command
            .Run($"solve {line} --json --quiet --threads 1", DataPath(words.Split(".fcidump")[0]))
            .Lines.Single();
        Assert.Equal("converged", (string?)result["status"]);
        Near(optimum, (double)result["energy"]!, 1e-6 + accuracy);
        Assert.InRange((double)result["lower_bound"]!, optimum - 1e-4, optimum + accuracy);
        if (double.TryParse((string?)Rows[words]["spin"], CultureInfo.InvariantCulture, out double s))
            Near(s * (s + 1), (double)result["s_squared"]!, 1e-8);
    }

    [Theory]
    [InlineData("h2o_631g", "DQG", Method.BoundaryPoint, 1e-6, -76.137687865)]
    [InlineData("n2_cas66_r1.1", "DQGT1T2p", Method.BoundaryPoint, 1e-5, -109.022420414)]
    [InlineData("h6_chain", "DQGT1T2p", Method.InteriorPoint, 1e-8, -2.996052311)]
    [InlineData("nh2_sto3g", "DQG", Method.BoundaryPoint, 1e-8, -54.885177276)]
    public void EachMethodKeepsThePromiseOfItsTolerance(
        string name,
        string conditions,
        Method method,
        double tolerance,
        double optimum
    )
    {
        SolveResult result = Solved(
            Data(name),
            Serial with
            {
                Conditions = Conditions.Parse(conditions),
                Method = method,
                Tolerance = tolerance,
            }
        );
        Assert.Equal(method, result.Method);
        Near(optimum, result.Energy, tolerance + 2e-9);
    }

    /// <summary>Each row under the words of its command line.</summary>
    private static Dictionary<string, JsonNode> ReadRows()
    {
        static string Words(JsonNode? list) => string.Join(' ', list!.AsArray());
        static string Line(JsonNode row) =>
            $"{Words(row["input"])} --spin {row["spin"]} --conditions {row["conditions"]} {Words(row["options"])}";
        string text = File.ReadAllText(Path.Combine(Root, "data", "references.json"));
        return JsonNode.Parse(text)!.AsArray().OfType<JsonNode>().ToDictionary(Line);
    }

    private static bool IsQuick(string words)
    {
        int orbitals = (int)Rows[words]["norb"]!;
        return words.Contains("DQGT") ? words.Contains("--spin 0 ") && orbitals <= 7 : orbitals <= 13;
    }
}
