using System.CommandLine;
using System.Text.Json.Nodes;
using V2RDM.Engine;
using V2RDM.Formats;

namespace V2RDM.Cli;

/// <summary>A command line, or one point of its grid, as the request that Python would send for it.</summary>
internal sealed class CommandRequest : Request
{
    private readonly ParseResult parsed;
    private readonly Terminal terminal;
    private readonly Dictionary<string, JsonNode?> values;

    /// <summary>The warnings that all points of a model have in common, so that each is given once.</summary>
    private readonly HashSet<string> said;

    /// <summary>With the value of each <see cref="RequestOption"/> that was given.</summary>
    public CommandRequest(ParseResult parsed, Terminal terminal)
        : this(parsed, terminal, [], [])
    {
        foreach (IRequestOption option in parsed.CommandResult.Command.Options.OfType<IRequestOption>())
            values[option.Key] = option.ValueIn(parsed);
    }

    private CommandRequest(
        ParseResult parsed,
        Terminal terminal,
        Dictionary<string, JsonNode?> values,
        HashSet<string> said
    )
    {
        this.parsed = parsed;
        this.terminal = terminal;
        this.values = values;
        this.said = said;
    }

    public override JsonNode? this[string name] => values.GetValueOrDefault(name);

    /// <summary>A copy with one value changed. Numbers go in as doubles, as JSON has them.</summary>
    public CommandRequest With(string name, JsonNode? value) =>
        new(parsed, terminal, new(values) { [name] = value }, said);

    /// <summary>A copy for each of some values; or this one, if there are none.</summary>
    public IEnumerable<CommandRequest> WithEach(string name, IEnumerable<JsonNode>? choices) =>
        choices?.Select(choice => With(name, choice)) ?? [this];

    public override void Warn(Remark remark)
    {
        string text = Flags.Spell(remark);
        if (Says("source", "file") || said.Add(text))
            terminal.Warn(text);
    }

    public override Fcidump ReadFile(FcidumpOptions options) =>
        Text("fcidump") == Problem.StandardInput
            ? Fcidump.ReadStream(terminal.OpenInput(), "standard input", options)
            : base.ReadFile(options);

    protected override (string Option, string Value) AsGiven(string name)
    {
        string flag = "--" + name.Replace('_', '-');
        string? typed = parsed.GetResult(flag)?.Tokens is [var token] ? token.Value : null;
        bool isWord = this[name]?.GetValueKind() == System.Text.Json.JsonValueKind.String;
        return (flag, $"'{(isWord ? Text(name) : typed)}'");
    }
}
