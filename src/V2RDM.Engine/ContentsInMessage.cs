using System.Text.Json;
using System.Text.Json.Nodes;
using PureHDF;
using V2RDM.Formats;

namespace V2RDM.Engine;

/// <summary>
/// The contents of a result file within a message: a group is an object, a dataset an array, and an attribute a string
/// or a number. A result travels in this form, so the engine need not remember it.
/// </summary>
internal sealed class ContentsInMessage(Message message, JsonObject group) : StoredGroup("the result")
{
    /// <summary>JSON does not tell these attributes from floating-point ones.</summary>
    private static readonly string[] WholeNumbers = ["norb", "nelec", "ms2", "shell_l"];

    public override IEnumerable<string> Names =>
        group.Where(member => member.Value is JsonObject).Select(member => member.Key);

    public static JsonObject Attach(H5Group contents, Message message)
    {
        var json = new JsonObject();
        foreach ((string name, object value) in contents.Attributes)
            json[name] = value switch
            {
                string text => (JsonNode)text,
                int whole => whole,
                _ => (double)value,
            };
        foreach ((string name, object member) in contents)
            json[name] = member is StoredArray array ? message.Attach(array) : Attach((H5Group)member, message);
        return json;
    }

    public H5Group Detach()
    {
        var contents = new H5Group();
        foreach ((string name, JsonNode? node) in group)
        {
            if (node is JsonObject)
                contents[name] = (object?)message.ArrayAt(node) ?? Group(name)!.Detach();
            else if (node?.GetValueKind() == JsonValueKind.String)
                contents.Attributes[name] = Text(name)!;
            else if (Number(name) is { } number)
                contents.Attributes[name] = WholeNumbers.Contains(name) ? (int)number : (object)number;
        }

        return contents;
    }

    public override bool Has(string name) => group[name] is JsonObject;

    public override ContentsInMessage? Group(string name) =>
        group[name] is JsonObject inner ? new(message, inner) : null;

    public override string? Text(string name) => (string?)group[name];

    public override double? Number(string name) => (double?)group[name];

    public override bool IsComplex(string name) => Dataset(name).IsComplex;

    protected override ulong[] ShapeOf(string name) => Array.ConvertAll(Dataset(name).Shape, side => (ulong)side);

    protected override StoredArray Read(string name, int[] shape) => Dataset(name);

    private StoredArray Dataset(string name) =>
        message.ArrayAt(group[name]) ?? throw Error($"'{name}' must be an array");
}
