using System.Globalization;
using System.Text;

namespace V2RDM.Formats;

/// <summary>The Fortran namelist at the top of an FCIDUMP: each key with its values and its line.</summary>
internal sealed class FcidumpHeader
{
    private const int LongestHeader = 1 << 20;
    private const int MostValues = 100_000;

    private readonly LineReader lines;
    private readonly Dictionary<string, (List<string> Values, int Line)> entries = [];
    private long valueCount;

    /// <summary>Reads up to the end of the namelist, past any title or comments above it.</summary>
    public FcidumpHeader(LineReader lines)
    {
        this.lines = lines;
        var words = new List<(string Text, int Line)>();
        for (int size = 0, numeric = 0; ; )
        {
            if (!lines.TryRead(out ReadOnlySpan<byte> bytes))
            {
                throw Line > 0
                    ? lines.Error($"the header is cut off: it has no closing / or &END; write or copy the file again")
                : lines.Number == 0 ? lines.Error($"the file is empty, with no &FCI header", 1)
                : NoHeader();
            }

            if ((size += bytes.Length + 1) > LongestHeader)
            {
                throw Line > 0
                    ? lines.Error($"the header is longer than the limit of 1 MiB; check that it is closed by / or &END")
                    : NoHeader();
            }
            string text = Encoding.UTF8.GetString(bytes).Split('!')[0].ToUpperInvariant();
            string[] own = text.Replace("=", " = ")
                .Replace("/", " / ")
                .Replace("&", " &")
                .Replace("$", " &")
                .Replace(',', ' ')
                .Split((char[]?)null, StringSplitOptions.RemoveEmptyEntries);
            if (Line == 0)
            {
                if (own.Length >= 5 && char.IsAsciiDigit(own[^2][0]) && char.IsAsciiDigit(own[^3][0]) && ++numeric > 10)
                    throw NoHeader();
                if (own is not ["&FCI", ..])
                    continue;
                Line = lines.Number;
                own = own[1..];
            }

            int end = Array.FindIndex(own, word => word is "/" or "&END" or "&");
            foreach (string word in end < 0 ? own : own[..end])
                words.Add((word, lines.Number));
            if (end >= 0)
                break;
        }

        List<string>? values = null;
        for (int i = 0; i < words.Count; i++)
        {
            (string word, int line) = words[i];
            if (i + 1 < words.Count && words[i + 1].Text == "=")
                Begin(words[i++].Text, line, values = []);
            else if (values is null || word == "=")
                throw lines.Error($"the header has '{Excerpt(word)}' where NAME=value should stand; correct it", line);
            else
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

    public int? Integer(string key) =>
        Integers(key) switch
        {
            null => entries.TryGetValue(key, out var entry)
                ? throw Error(
                    key,
                    $"{key} must be a whole number, not '{Excerpt(string.Join(' ', entry.Values))}'; correct the header"
                )
                : null,
            [int value] => value,
            _ => throw Error(
                key,
                $"{key} must be one whole number; correct the header, and check that it is closed by / or &END"
            ),
        };

    /// <summary>Null if the key is absent or has other values.</summary>
    public int[]? Integers(string key)
    {
        if (!entries.TryGetValue(key, out var entry))
            return null;
        var numbers = new int[entry.Values.Count];
        for (int i = 0; i < numbers.Length; i++)
        {
            if (
                !int.TryParse(
                    entry.Values[i],
                    NumberStyles.AllowLeadingSign,
                    CultureInfo.InvariantCulture,
                    out numbers[i]
                )
            )
            {
                return null;
            }
        }

        return numbers;
    }

    public double? Number(string key) =>
        !entries.TryGetValue(key, out var entry) ? null
        : entry.Values is [string text] && FcidumpRecords.TryParseNumber(Encoding.UTF8.GetBytes(text), out double value)
            ? value
        : throw Error(key, $"{key} must be one number; correct the header");

    /// <summary>Whether a key is present and true, or has any non-zero number.</summary>
    public bool Flag(string key) =>
        Integers(key) is { } numbers
            ? Array.Exists(numbers, number => number != 0)
            : entries.TryGetValue(key, out var entry)
                && entry.Values[0].TrimStart('.') switch
                {
                    ['T', ..] => true,
                    ['F', ..] => false,
                    _ => throw Error(
                        key,
                        $"{key} must be true, false or a whole number, not '{Excerpt(entry.Values[0])}'; correct the header"
                    ),
                };

    private InputException NoHeader() =>
        lines.Error(
            $"no &FCI header was found; put one on top, such as ' &FCI NORB=10,NELEC=10,MS2=0 /', with each value before its indices",
            1
        );

    private void Begin(string key, int line, List<string> values)
    {
        if (!entries.TryAdd(key, (values, line)))
            throw lines.Error($"the header gives {Excerpt(key)} twice; remove one", line);
    }

    private void Append(List<string> values, string word, int line)
    {
        int star = word.IndexOf('*');
        int copies = 1;
        if (
            star > 0
            && int.TryParse(word.AsSpan(0, star), NumberStyles.None, CultureInfo.InvariantCulture, out int count)
        )
        {
            copies = count;
            word = word[(star + 1)..];
        }

        if ((valueCount += copies) > MostValues)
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
