using System.Globalization;
using System.Text;

namespace V2RDM.Formats;

/// <summary>The Fortran namelist at the top of an FCIDUMP: each key with its values and its line.</summary>
internal sealed class FcidumpHeader
{
    private const int MostValues = 100_000;

    private readonly LineReader lines;
    private readonly Dictionary<string, (List<string> Values, int Line)> entries = [];
    private long valueCount;

    /// <summary>Reads up to the end of the namelist, past any title or comments above it.</summary>
    public FcidumpHeader(LineReader lines)
    {
        this.lines = lines;
        (List<NamelistWord> words, Line) = NamelistWords.Read(lines);
        List<string>? values = null;
        for (int i = 0; i < words.Count; i++)
        {
            (string word, int line) = words[i];
            if (i + 1 < words.Count && words[i + 1].Text == "=")
            {
                values = [];
                if (!entries.TryAdd(word, (values, line)))
                    throw lines.Error($"the header gives {Excerpt(word)} twice; remove one", line);
                i++;
                continue;
            }

            if (values is null || word == "=")
                throw lines.Error($"the header has '{Excerpt(word)}' where NAME=value should stand; correct it", line);
            Append(values, word, line);
        }
    }

    /// <summary>The line on which the header opens.</summary>
    public int Line { get; }

    public IEnumerable<string> Keys => entries.Keys;

    /// <summary>A user's text, cut short and without control characters, to quote in a message.</summary>
    public static string Excerpt(string text) =>
        string.Concat(text.Take(40).Select(c => char.IsControl(c) ? '?' : c)) + (text.Length > 40 ? "..." : "");

    public InputException Error(string key, FormattableString cause) =>
        lines.Error(cause, entries.TryGetValue(key, out var entry) ? entry.Line : Line);

    public InputException Error(string key, FormattableString cause, FormattableString remedy) =>
        Error(key, $"{cause}; {remedy}");

    public int? Integer(string key)
    {
        if (!entries.TryGetValue(key, out var entry))
            return null;
        int[]? numbers = Integers(key);
        if (numbers is [int value])
            return value;
        if (numbers is not null)
        {
            throw Error(
                key,
                $"{key} must be one whole number; correct the header, and check that it is closed by / or &END"
            );
        }

        string given = Excerpt(string.Join(' ', entry.Values));
        throw Error(key, $"{key} must be a whole number, not '{given}'; correct the header");
    }

    /// <summary>Null if the key is absent or has other values.</summary>
    public int[]? Integers(string key)
    {
        if (!entries.TryGetValue(key, out var entry))
            return null;
        var numbers = new int[entry.Values.Count];
        for (int i = 0; i < numbers.Length; i++)
        {
            string text = entry.Values[i];
            if (!int.TryParse(text, NumberStyles.AllowLeadingSign, CultureInfo.InvariantCulture, out numbers[i]))
                return null;
        }

        return numbers;
    }

    public double? Number(string key)
    {
        if (!entries.TryGetValue(key, out var entry))
            return null;
        if (
            entry.Values is [string text]
            && FcidumpRecords.TryParseNumber(Encoding.UTF8.GetBytes(text), out double value)
        )
        {
            return value;
        }

        throw Error(key, $"{key} must be one number; correct the header");
    }

    /// <summary>The one value of a key, without quotes; null if it has no single one.</summary>
    public string? Word(string key) =>
        entries.TryGetValue(key, out var entry) && entry.Values is [string only] ? only.Trim('\'', '"') : null;

    /// <summary>Whether a key is present and true, or has any non-zero number.</summary>
    public bool Flag(string key)
    {
        if (!entries.TryGetValue(key, out var entry))
            return false;
        if (Integers(key) is { } numbers)
            return Array.Exists(numbers, number => number != 0);
        string word = entry.Values[0];
        return word.TrimStart('.') switch
        {
            ['T', ..] => true,
            ['F', ..] => false,
            _ => throw Error(
                key,
                $"{key} must be true, false or a whole number, not '{Excerpt(word)}'; correct the header"
            ),
        };
    }

    /// <summary>Appends a value, or several for a word such as 5*1.</summary>
    private void Append(List<string> values, string word, int line)
    {
        int star = word.IndexOf('*');
        int copies = 1;
        if (star > 0 && int.TryParse(word[..star], NumberStyles.None, CultureInfo.InvariantCulture, out int count))
        {
            copies = count;
            word = word[(star + 1)..];
        }

        valueCount += copies;
        if (valueCount > MostValues)
        {
            throw lines.Error(
                $"the header has more than {MostValues} values; check that it is closed by / or &END",
                line
            );
        }

        for (int i = 0; i < copies; i++)
            values.Add(word);
    }
}
