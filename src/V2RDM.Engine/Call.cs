using System.Text.Json.Nodes;
using V2RDM.Formats;

namespace V2RDM.Engine;

/// <summary>A request that has come through the pipe, with its reply.</summary>
internal sealed class Call(long id, Message message, Message reply) : Request
{
    public long Id => id;

    public Message Message => message;

    public Message Reply => reply;

    public required IProgress<Iterate> Progress { get; init; }

    public required CancellationToken Cancellation { get; init; }

    /// <summary>What the user should know.</summary>
    public List<Remark> Remarks { get; } = [];

    /// <summary>Puts a question to the caller, and waits for the answer. Its argument fills in the question.</summary>
    public required Func<Func<Message, JsonNode>, Message> Ask { get; init; }

    public override JsonNode? this[string name] => message.Header[name];

    public StoredArray? Array(string name) => message.ArrayAt(this[name]);

    public override void Warn(Remark remark) => Remarks.Add(remark);

    protected override (string Option, string Value) AsGiven(string name) =>
        (name, this[name]?.ToJsonString() ?? "None");
}
