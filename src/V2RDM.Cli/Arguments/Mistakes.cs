using System.CommandLine;
using System.CommandLine.Parsing;
using V2RDM.Formats;

namespace V2RDM.Cli;

/// <summary>Finds what was mistyped on a command line, and says what was probably meant.</summary>
internal static class Mistakes
{
    /// <exception cref="UsageException">For the first mistake.</exception>
    public static void Refuse(ParseResult parsed)
    {
        Command root = parsed.RootCommandResult.Command;
        Command verb = parsed.CommandResult.Command;
        if (verb == root && parsed.Errors.Count > 0 && parsed.UnmatchedTokens is [string word, ..])
        {
            string hint = Suggestion(word, root.Subcommands.Where(known => !known.Hidden).Select(known => known.Name));
            throw new UsageException($"Unknown verb '{word}'; {hint}see '{root.Name} --help'.");
        }

        foreach (OptionResult option in parsed.CommandResult.Children.OfType<OptionResult>())
        {
            if (option.Tokens is [{ Value: ['-', '-', ..] and var next }])
                throw new UsageException($"{option.Option.Name} needs a value, but {next} follows it; give one.");
        }

        // The parser takes an option that it does not know for one more input.
        IEnumerable<Token> inputs = parsed
            .CommandResult.Children.OfType<ArgumentResult>()
            .SelectMany(input => input.Tokens);
        IEnumerable<string> words = inputs.Select(token => token.Value).Concat(parsed.UnmatchedTokens);
        if (words.FirstOrDefault(text => text is ['-', _, ..] && !SystemPath.IsFile(text)) is { } unknown)
            throw new UsageException(AboutOption(unknown.Split('=')[0], verb, root));
        if (parsed.Errors.Count > 0)
            throw new UsageException($"{parsed.Errors[^1].Message} See {Help(verb, root)}.");
    }

    private static string Help(Command verb, Command root) =>
        verb == root ? $"'{root.Name} --help'" : $"'{root.Name} {verb.Name} --help'";

    private static string AboutOption(string name, Command verb, Command root)
    {
        if (name == "--irrep" && verb.Name == "solve")
        {
            return "solve has no --irrep: a 2-RDM does not tell the irrep of its state, so the result is for the "
                + "lowest state of any; use 'v2rdm fci --irrep'.";
        }

        if (root.Subcommands.FirstOrDefault(other => other.Options.Any(option => option.Name == name)) is { } owner)
            return $"{name} is an option of {owner.Name}, not of {verb.Name}; see {Help(verb, root)}.";
        string hint = Suggestion(name, verb.Options.Select(option => option.Name));
        return $"Unknown option '{name}'; {hint}see {Help(verb, root)}.";
    }

    /// <summary>The start of a remedy; empty if no name is near.</summary>
    private static string Suggestion(string typed, IEnumerable<string> names)
    {
        string bare = typed.TrimStart('-').ToLowerInvariant();
        int Distance(string name)
        {
            string known = name.TrimStart('-');
            bool isShortened = bare.Length >= 3 && known.StartsWith(bare, StringComparison.Ordinal);
            return Math.Min(Edits(bare, known), isShortened ? 1 : int.MaxValue);
        }

        string? nearest = names.MinBy(Distance);
        return nearest is not null && Distance(nearest) <= (bare.Length + 1) / 3
            ? $"did you mean {nearest}? Else "
            : "";
    }

    /// <summary>
    /// The letters to insert, delete, replace or swap with a neighbour, to turn one word into another.
    /// </summary>
    private static int Edits(string first, string second)
    {
        var edits = new int[first.Length + 1, second.Length + 1];
        for (int i = 0; i <= first.Length; i++)
        {
            for (int j = 0; j <= second.Length; j++)
            {
                if (i == 0 || j == 0)
                {
                    edits[i, j] = i + j;
                    continue;
                }

                int replacing = edits[i - 1, j - 1] + (first[i - 1] == second[j - 1] ? 0 : 1);
                edits[i, j] = Math.Min(replacing, 1 + Math.Min(edits[i - 1, j], edits[i, j - 1]));
                if (i > 1 && j > 1 && first[i - 1] == second[j - 2] && first[i - 2] == second[j - 1])
                    edits[i, j] = Math.Min(edits[i, j], edits[i - 2, j - 2] + 1);
            }
        }

        return edits[first.Length, second.Length];
    }
}
