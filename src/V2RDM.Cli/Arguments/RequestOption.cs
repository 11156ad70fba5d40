using System.CommandLine;
using System.Text.Json.Nodes;

namespace V2RDM.Cli;

/// <summary>An option whose value goes into the <see cref="CommandRequest"/> by itself.</summary>
internal interface IRequestOption
{
    string Key { get; }

    /// <summary>Null if it was not given.</summary>
    JsonNode? ValueIn(ParseResult parsed);
}

/// <summary>One with a value, under its own name with underscores.</summary>
internal sealed class RequestOption(string name, Func<Option, string, JsonNode> read)
    : Option<string>(name),
        IRequestOption
{
    public string Key => KeyOf(this);

    public static string KeyOf(Option option) => option.Name.TrimStart('-').Replace('-', '_');

    public JsonNode? ValueIn(ParseResult parsed) => parsed.GetValue(this) is { } text ? read(this, text) : null;
}

/// <summary>One without a value, which stands for a fixed one.</summary>
internal sealed class RequestSwitch(string name, string? key, JsonNode value) : Option<bool>(name), IRequestOption
{
    public string Key => key ?? RequestOption.KeyOf(this);

    public JsonNode? ValueIn(ParseResult parsed) => parsed.GetValue(this) ? value : null;
}

/// <summary>Declares such options. They only read the text; the request's readers give it its meaning.</summary>
internal static class RequestOptions
{
    public static RequestOption AddWord(this Command command, string name, string placeholder, string description) =>
        command.AddRead(name, placeholder, description, (_, text) => text);

    public static RequestOption AddNumber(this Command command, string name, string placeholder, string description) =>
        command.AddRead(name, placeholder, description, (option, text) => Values.Number(option, text));

    public static RequestOption AddInteger(this Command command, string name, string placeholder, string description) =>
        command.AddRead(name, placeholder, description, (option, text) => (double)Values.Integer(option, text));

    public static RequestOption AddNumbers(this Command command, string name, string placeholder, string description) =>
        command.AddRead(name, placeholder, description, (option, text) =>
            Json.Array(Values.Parts(text), part => Values.Number(option, part))
        );

    public static RequestOption AddRead(
        this Command command,
        string name,
        string placeholder,
        string description,
        Func<Option, string, JsonNode> read
    )
    {
        var option = new RequestOption(name, read) { Description = description, HelpName = placeholder };
        command.Add(option);
        return option;
    }

    /// <param name="command">The verb.</param>
    /// <param name="name">The flag.</param>
    /// <param name="description">Its help.</param>
    /// <param name="key">By default its own name.</param>
    /// <param name="value">By default true.</param>
    public static RequestSwitch AddSwitch(
        this Command command,
        string name,
        string description,
        string? key = null,
        JsonNode? value = null
    )
    {
        var option = new RequestSwitch(name, key, value ?? true)
        {
            Description = description,
            Arity = ArgumentArity.Zero,
        };
        command.Add(option);
        return option;
    }
}
