using System.Text;

namespace V2RDM.Formats;

/// <summary>A word of the header, in upper case, and the line that it stands on.</summary>
internal readonly record struct NamelistWord(string Text, int Line);

/// <summary>
/// Finds the Fortran namelist at the top of an FCIDUMP, past any title or comments, and cuts it into words.
/// </summary>
internal static class NamelistWords
{
    private const int LongestHeader = 1 << 20;

    /// <summary>
    /// So many lines that look like integrals may stand above the header before it is taken to be missing.
    /// </summary>
    private const int MostRecordsAbove = 10;

    /// <summary>Reads up to the end of the namelist.</summary>
    /// <returns>Its words, and the line on which it opens.</returns>
    public static (List<NamelistWord> Words, int Line) Read(LineReader lines)
    {
        var words = new List<NamelistWord>();
        int opening = 0;
        int size = 0;
        int recordsAbove = 0;
        while (lines.TryRead(out ReadOnlySpan<byte> bytes))
        {
            size += bytes.Length + 1;
            if (size > LongestHeader && opening == 0)
                throw NoHeader(lines);
            if (size > LongestHeader)
            {
                throw lines.Error(
                    $"the header is longer than the limit of 1 MiB; check that it is closed by / or &END"
                );
            }

            string[] own = Split(bytes);
            if (opening == 0)
            {
                if (LooksLikeRecord(own))
                    recordsAbove++;
                if (recordsAbove > MostRecordsAbove)
                    throw NoHeader(lines);
                if (own is not ["&FCI", ..])
                    continue;
                opening = lines.Number;
                own = own[1..];
            }

            foreach (string word in own)
            {
                if (word is "/" or "&END" or "&")
                    return (words, opening);
                words.Add(new(word, lines.Number));
            }
        }

        if (opening > 0)
            throw lines.Error($"the header is cut off: it has no closing / or &END; write or copy the file again");
        throw lines.Number == 0 ? lines.Error($"the file is empty, with no &FCI header", 1) : NoHeader(lines);
    }

    private static string[] Split(ReadOnlySpan<byte> line)
    {
        string text = Encoding.UTF8.GetString(line).Split('!')[0].ToUpperInvariant();
        string spaced = text.Replace("=", " = ").Replace("/", " / ").Replace("&", " &").Replace("$", " &");
        return spaced.Replace(',', ' ').Split((char[]?)null, StringSplitOptions.RemoveEmptyEntries);
    }

    private static bool LooksLikeRecord(string[] words) =>
        words.Length >= 5 && char.IsAsciiDigit(words[^2][0]) && char.IsAsciiDigit(words[^3][0]);

    private static InputException NoHeader(LineReader lines) =>
        lines.Error(
            $"no &FCI header was found",
            $"put one on top, such as ' &FCI NORB=10,NELEC=10,MS2=0 /', with each value before its indices",
            1
        );
}
