using System.CommandLine;
using System.Globalization;
using System.Text.Json.Nodes;
using V2RDM.Spin;

namespace V2RDM.Cli;

/// <summary>Declares options and reads their values, with errors that say what was expected.</summary>
internal static class Values
{
    public static Option<string> AddValue(this Command command, string name, string placeholder, string description)
    {
        var option = new Option<string>(name) { Description = description, HelpName = placeholder };
        command.Add(option);
        return option;
    }

    public static OutputOption AddOutput(this Command command, string name, string placeholder, string description)
    {
        var option = new OutputOption(name) { Description = description, HelpName = placeholder };
        command.Add(option);
        return option;
    }

    public static Option<bool> AddFlag(this Command command, string name, string description)
    {
        var option = new Option<bool>(name) { Description = description, Arity = ArgumentArity.Zero };
        command.Add(option);
        return option;
    }

    public static int? Integer(this ParseResult parsed, Option<string> option) =>
        parsed.GetValue(option) is { } text ? Integer(option, text) : null;

    public static double? Number(this ParseResult parsed, Option<string> option) =>
        parsed.GetValue(option) is { } text ? Number(option, text) : null;

    public static HalfInteger? Half(this ParseResult parsed, Option<string> option) =>
        parsed.GetValue(option) is { } text ? Half(option, text) : (HalfInteger?)null;

    public static string[] Parts(string list) => list.Split(',', StringSplitOptions.TrimEntries);

    /// <summary>The comma-separated values of an option; null if it is absent.</summary>
    public static string[]? List(this ParseResult parsed, Option<string> option) =>
        parsed.GetValue(option) is { } text ? Parts(text) : null;

    /// <summary>The same, as values of a request.</summary>
    public static JsonNode[]? Words(this ParseResult parsed, Option<string> option) =>
        parsed.List(option)?.Select(word => (JsonNode)word).ToArray();

    /// <summary>
    /// Numbers, of which each may also be a range FROM:TO:STEP with both ends. The step is 1 by default.
    /// </summary>
    public static double[]? Series(this ParseResult parsed, Option<string> option) =>
        parsed
            .List(option)
            ?.SelectMany(text => text.Contains(':') ? Range(option, text) : [Number(option, text)])
            .ToArray();

    public static T Choice<T>(this ParseResult parsed, Option<string> option, T fallback)
        where T : struct, Enum
    {
        if (parsed.GetValue(option) is not { } text)
            return fallback;
        if (Names.Parse<T>(text) is { } value)
            return value;
        throw Expected(
            option,
            text,
            "one of " + string.Join(", ", Enum.GetValues<T>().Select(choice => Names.Of(choice)))
        );
    }

    /// <summary>Seconds as a duration, cut to what a <see cref="TimeSpan"/> holds with room to spare.</summary>
    public static TimeSpan Duration(double seconds) => TimeSpan.FromSeconds(Math.Clamp(seconds, 0, 1e9));

    public static int Integer(Option option, string text) =>
        int.TryParse(text, NumberStyles.Integer, CultureInfo.InvariantCulture, out int value)
            ? value
            : throw Expected(option, text, "a whole number");

    public static HalfInteger Half(Option option, string text) =>
        HalfInteger.TryParse(text, out HalfInteger value)
            ? value
            : throw Expected(option, text, "a multiple of one half, such as 1, 0.5 or 3/2");

    public static UsageException Expected(Option option, string text, string what) =>
        new($"{option.Name} cannot be '{text}'; give {what}.");

    /// <summary>Refuses options that mean nothing without another.</summary>
    public static void RequireFor(this ParseResult parsed, Option needed, params Option[] dependants)
    {
        if (parsed.Has(needed))
            return;
        if (Array.Find(dependants, parsed.Has) is { } stray)
            throw new UsageException($"{stray.Name} goes with {needed.Name}; add that, or leave it out.");
    }

    /// <summary>Whether the user gave an option.</summary>
    public static bool Has(this ParseResult parsed, Option option) => parsed.GetResult(option) is { Implicit: false };

    public static double Number(Option option, string text) =>
        double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out double value)
        && Math.Abs(value) < 1e30
            ? value
            : throw Expected(option, text, "a number, such as 4, 0.25 or 1e-6");

    private static IEnumerable<double> Range(Option option, string text)
    {
        const int MostValues = 10_000;
        const string Form = "FROM:TO:STEP, such as 0:8:2, with a step that leads from the one to the other";

        // In decimal arithmetic, so that 0:1:0.1 gives 0.3 and ends at 1.
        decimal Exact(string part) =>
            decimal.TryParse(part, NumberStyles.Float, CultureInfo.InvariantCulture, out decimal value)
            && Math.Abs(value) < 1e12m
                ? value
                : throw Expected(option, text, Form);

        decimal[] parts = Array.ConvertAll(text.Split(':'), Exact);
        decimal step = parts.Length > 2 ? parts[2] : 1;
        decimal span = parts[1] - parts[0];
        if (parts.Length > 3 || step == 0 || Math.Sign(span) == -Math.Sign(step))
            throw Expected(option, text, Form);
        if (Math.Abs(span) >= MostValues * Math.Abs(step))
            throw Expected(option, text, FormattableString.Invariant($"a range of at most {MostValues} values"));
        return Enumerable.Range(0, (int)(span / step) + 1).Select(k => (double)(parts[0] + k * step));
    }
}
