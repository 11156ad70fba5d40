using System.Text.Json;
using System.Text.Json.Nodes;
using V2RDM.Formats;
using V2RDM.Spin;

namespace V2RDM.Engine;

/// <summary>
/// One calculation as either front end asks for it: values under the keywords of Python, which are the tool's flags
/// with underscores. They are a user's, so each is checked; an absent one is null.
/// </summary>
internal abstract class Request
{
    private const double MostSeconds = 1e9;

    public abstract JsonNode? this[string name] { get; }

    /// <summary>Tells the user something.</summary>
    public abstract void Warn(Remark remark);

    /// <summary>The file that the request names.</summary>
    public virtual Fcidump ReadFile(FcidumpOptions options) => Fcidump.Read(Text("fcidump")!, options);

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

    /// <summary>Whether the value is this word, in any letter case.</summary>
    public bool Says(string name, string word) =>
        word.Equals(this[name]?.ToString(), StringComparison.OrdinalIgnoreCase);

    public double? Number(string name) => this[name] is { } node ? NumberIn(name, node) : null;

    public int? Integer(string name) => this[name] is { } node ? IntegerIn(name, node) : null;

    public double[]? Numbers(string name) => List(name)?.Select(node => NumberIn(name, node)).ToArray();

    public int[]? Integers(string name) => List(name)?.Select(node => IntegerIn(name, node)).ToArray();

    public TimeSpan? Seconds(string name) =>
        Number(name) is { } seconds ? TimeSpan.FromSeconds(Math.Clamp(seconds, 0, MostSeconds)) : null;

    public HalfInteger? Half(string name)
    {
        if (this[name] is not { } node)
            return null;
        return HalfInteger.TryParse(node.ToString(), out HalfInteger value)
            ? value
            : throw Wrong(name, "a multiple of one half, such as 1, 0.5 or 3/2");
    }

    public T? Choice<T>(string name)
        where T : struct, Enum
    {
        if (Text(name) is not { } text)
            return null;
        return Named<T>.Parse(text.ToLowerInvariant())
            ?? throw Wrong(name, "one of " + string.Join(", ", Enum.GetValues<T>().Select(Named<T>.Of)));
    }

    public InputException Wrong(string name, string expected)
    {
        (string option, string value) = AsGiven(name);
        return new($"{option} cannot be {FcidumpHeader.Excerpt(value)}; give {expected}.");
    }

    /// <summary>An option and its value as the user wrote them.</summary>
    protected abstract (string Option, string Value) AsGiven(string name);

    private JsonArray? List(string name) =>
        this[name] is { } node ? node as JsonArray ?? throw Wrong(name, "a sequence") : null;

    private double NumberIn(string name, JsonNode? node) =>
        node?.GetValueKind() == JsonValueKind.Number ? (double)node : throw Wrong(name, "a real number");

    private int IntegerIn(string name, JsonNode? node)
    {
        double value = NumberIn(name, node);
        return double.IsInteger(value) && Math.Abs(value) <= int.MaxValue
            ? (int)value
            : throw Wrong(name, "a whole number");
    }
}
