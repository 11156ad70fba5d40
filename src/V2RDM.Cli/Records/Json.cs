using System.Text.Json.Nodes;
using V2RDM.Spin;

namespace V2RDM.Cli;

/// <summary>Values to and from JSON.</summary>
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

    public static HalfInteger? Half(this JsonNode? node) =>
        node is null ? (HalfInteger?)null : HalfInteger.FromTwice((int)Math.Round(2 * (double)node));

    public static T Named<T>(this JsonNode node)
        where T : struct, Enum => Names.Parse<T>((string)node!) ?? throw new FormatException();

    /// <summary>Adds a key, unless it has no value.</summary>
    public static void AddKnown(this JsonObject json, string key, JsonNode? value)
    {
        if (value is not null)
            json[key] = value;
    }

    public static void AddIfTrue(this JsonObject json, string key, bool value)
    {
        if (value)
            json[key] = true;
    }

    public static JsonNode Required(this JsonObject json, string key) =>
        json[key] ?? throw new FormatException($"'{key}' is missing.");
}
