using System.Text.Json.Nodes;

namespace V2RDM.Cli;

/// <summary>Lists to and from JSON.</summary>
internal static class Json
{
    public static JsonArray Array<T>(IEnumerable<T> items, Func<T, JsonNode> convert) =>
        new([.. items.Select(convert)]);

    public static JsonArray Array(IEnumerable<double> numbers)
    {
        var array = new JsonArray();
        foreach (double number in numbers)
            array.Add((JsonNode)number);
        return array;
    }

    public static IEnumerable<JsonNode> Items(this JsonNode? array) => array?.AsArray().OfType<JsonNode>() ?? [];

    public static double[] Numbers(this JsonNode? array) => [.. array.Items().Select(item => (double)item)];
}
