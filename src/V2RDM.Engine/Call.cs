using System.Text.Json;
using System.Text.Json.Nodes;
using V2RDM.Formats;
using V2RDM.Spin;

namespace V2RDM.Engine;

/// <summary>One request, with its reply. Its values are a user's, so each is checked; an absent one is null.</summary>
internal sealed record Call(
    long Id,
    Message Request,
    Message Reply,
    IProgress<Iterate> Progress,
    CancellationToken Cancellation
)
{
    /// <summary>What the user should know.</summary>
    public List<Remark> Remarks { get; } = [];

    /// <summary>Puts a question to the caller, and waits for the answer. Its argument fills in the question.</summary>
    public required Func<Func<Message, JsonNode>, Message> Ask { get; init; }

    public JsonNode? this[string name] => Request.Header[name];

    public StoredArray? Array(string name) => Request.ArrayAt(this[name]);

    public string? Text(string name) =>
        this[name] switch
        {
            null => null,
            JsonNode node when node.GetValueKind() == JsonValueKind.String => (string?)node,
            _ => throw Wrong(name, "a string"),
        };

    public bool? Flag(string name) =>
        this[name]?.GetValueKind() switch
        {
            null => null,
            JsonValueKind.True => true,
            JsonValueKind.False => false,
            _ => throw Wrong(name, "True or False"),
        };

    public double? Number(string name) => this[name] is { } node ? NumberIn(name, node) : null;

    public int? Integer(string name) => this[name] is { } node ? IntegerIn(name, node) : null;

    public double[]? Numbers(string name) => List(name)?.Select(node => NumberIn(name, node)).ToArray();

    public int[]? Integers(string name) => List(name)?.Select(node => IntegerIn(name, node)).ToArray();

    public TimeSpan? Seconds(string name) =>
        Number(name) is { } seconds ? TimeSpan.FromSeconds(Math.Clamp(seconds, 0, 1e9)) : null;

    public HalfInteger? Half(string name)
    {
        if (this[name] is not { } node)
            return null;
        return HalfInteger.TryParse(node.ToString(), out HalfInteger value)
            ? value
            : throw Wrong(name, "a multiple of one half");
    }

    public T? Choice<T>(string name)
        where T : struct, Enum
    {
        if (Text(name) is not { } text)
            return null;
        return Named<T>.Parse(text)
            ?? throw Wrong(name, "one of " + string.Join(", ", Enum.GetValues<T>().Select(Named<T>.Of)));
    }

    public InputException Wrong(string name, string expected) =>
        new($"{name} cannot be {FcidumpHeader.Excerpt(this[name]?.ToJsonString() ?? "None")}; give {expected}.");

    private JsonArray? List(string name) =>
        this[name] is { } node ? node as JsonArray ?? throw Wrong(name, "a sequence") : null;

    private double NumberIn(string name, JsonNode? node) =>
        node?.GetValueKind() == JsonValueKind.Number ? (double)node : throw Wrong(name, "a real number");

    private int IntegerIn(string name, JsonNode? node)
    {
        double value = NumberIn(name, node);
        return double.IsInteger(value) && Math.Abs(value) < int.MaxValue
            ? (int)value
            : throw Wrong(name, "a whole number");
    }
}
