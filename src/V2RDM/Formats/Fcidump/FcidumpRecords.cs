using System.Buffers.Text;
using System.Numerics;
using System.Runtime.CompilerServices;
using System.Text;

namespace V2RDM.Formats;

/// <summary>One line of an FCIDUMP's body. Indices count from 1, and 0 means none.</summary>
internal readonly record struct FcidumpRecord(
    double Real,
    double Imaginary,
    short I,
    short J,
    short K,
    short L,
    int Line
)
{
    public Complex Value => new(Real, Imaginary);

    public bool IsTwoBody => K != 0;

    public bool IsOneBody => K == 0 && J != 0;

    /// <summary>The constant energy, or a separator between blocks.</summary>
    public bool IsConstant => I == 0;

    public int HighestIndex => Math.Max(Math.Max(I, J), Math.Max(K, L));

    public string Name =>
        FormattableString.Invariant(IsTwoBody ? (FormattableString)$"({I} {J}|{K} {L})" : $"h({I} {J})");
}

/// <summary>Parses the body of an FCIDUMP, checking each line by itself. Orbital energies are dropped.</summary>
internal static class FcidumpRecords
{
    /// <summary>Larger values are no integrals in any unit, and their squares would overflow.</summary>
    private const double Largest = 1e30;

    /// <summary>No number is written with more characters.</summary>
    private const int LongestNumber = 400;

    /// <summary>The records, in chemists' order whichever the file has.</summary>
    public static List<FcidumpRecord> Read(LineReader lines, int orbitals, bool physicistOrder)
    {
        var records = new List<FcidumpRecord>();
        Span<Range> fields = stackalloc Range[7];
        Span<short> indices = stackalloc short[4];

        // Whether complex values stand in two plain columns. The first record decides.
        bool? twoColumns = null;
        while (lines.TryRead(out ReadOnlySpan<byte> line))
        {
            double imaginary = 0;
            if (TryReadPlain(line, orbitals, out double real, indices))
            {
                twoColumns ??= false;
            }
            else
            {
                int count = Split(line, fields, out bool bracketed);
                if (count == 0)
                    continue;
                if (!bracketed && HasDecimalComma(line, fields[..count]))
                    throw BadValue(lines, line[fields[0].Start..fields[1].End]);
                twoColumns ??= count == 6;
                bool isReal = count == 5 && !bracketed;
                bool isComplex = count == 6 && (twoColumns.Value || bracketed);
                if (!isReal && !isComplex)
                    throw WrongCount(lines, line, count);
                real = Value(lines, line[fields[0]]);
                if (isComplex)
                    imaginary = Value(lines, line[fields[1]]);
                for (int k = 0; k < 4; k++)
                    indices[k] = Index(lines, line[fields[count - 4 + k]], orbitals);
            }

            bool isOrbitalEnergy = indices is [> 0, 0, 0, 0];
            if (isOrbitalEnergy)
                continue;
            if (indices is not ([> 0, > 0, > 0, > 0] or [> 0, > 0, 0, 0] or [0, 0, 0, 0]))
            {
                throw lines.Error(
                    $"the indices {indices[0]} {indices[1]} {indices[2]} {indices[3]} name no integral",
                    $"orbitals count from 1, and zeros come last"
                );
            }

            if (physicistOrder && indices[2] > 0)
                (indices[1], indices[2]) = (indices[2], indices[1]);
            if (records.Count == records.Capacity && records.Count > 1 << 20)
                RequireRoomToGrow(records.Count, lines.Number);
            records.Add(new(real, imaginary, indices[0], indices[1], indices[2], indices[3], lines.Number));
        }

        return records;
    }

    /// <summary>Reads a finite Fortran number: its exponent may be marked by E, by D, or by its sign alone.</summary>
    public static bool TryParseNumber(ReadOnlySpan<byte> text, out double value)
    {
        if (!Utf8Parser.TryParse(text, out value, out int used))
            return false;
        if (used == text.Length)
            return double.IsFinite(value);
        if (text.Length >= LongestNumber)
            return false;

        // What was read is the mantissa. Fortran drops the letter before an exponent of three digits.
        ReadOnlySpan<byte> exponent = text[used..];
        if (char.ToLowerInvariant((char)exponent[0]) is 'd' or 'q')
            exponent = exponent[1..];
        else if (exponent is not [(byte)'+' or (byte)'-', _, _, _])
            return false;
        Span<byte> usual = stackalloc byte[used + 1 + exponent.Length];
        text[..used].CopyTo(usual);
        usual[used] = (byte)'e';
        exponent.CopyTo(usual[(used + 1)..]);
        return Utf8Parser.TryParse(usual, out value, out used) && used == usual.Length && double.IsFinite(value);
    }

    /// <summary>
    /// The usual line, a number and four indices between blanks, in one pass. Any other is left to the general path.
    /// </summary>
    private static bool TryReadPlain(ReadOnlySpan<byte> line, int orbitals, out double value, Span<short> indices)
    {
        int at = 0;
        while (at < line.Length && line[at] == ' ')
            at++;
        if (!Utf8Parser.TryParse(line[at..], out value, out int used) || !(Math.Abs(value) < Largest))
            return false;
        at += used;
        for (int k = 0; k < indices.Length; k++)
        {
            int blank = at;
            int index = 0;
            while ((uint)at < line.Length && line[at] == ' ')
                at++;
            int first = at;
            for (; (uint)at < line.Length && (uint)(line[at] - '0') <= 9 && index <= orbitals; at++)
                index = 10 * index + line[at] - '0';
            if (first == blank || at == first || index > orbitals)
                return false;
            indices[k] = (short)index;
        }

        return at == line.Length;
    }

    /// <summary>
    /// Whether a whole number is joined to the next field by a comma, as in 0,664. In a line such as 4,1,1,1,1, where
    /// every field is, and there are just enough, the comma is a separator.
    /// </summary>
    private static bool HasDecimalComma(ReadOnlySpan<byte> line, ReadOnlySpan<Range> fields)
    {
        if (fields.Length < 2 || line[fields[0].End..fields[1].Start] is not [(byte)','])
            return false;
        bool isWhole = !line[fields[0]].ContainsAny(".eEdD"u8);
        int commas = line[..fields[^1].Start].Count((byte)',');
        return isWhole && !(fields.Length == 5 && commas == 4);
    }

    /// <summary>Splits at white space, commas, and the brackets of (re,im).</summary>
    private static int Split(ReadOnlySpan<byte> line, Span<Range> fields, out bool bracketed)
    {
        int count = 0;
        int start = -1;
        bool inBrackets = false;
        bracketed = false;
        for (int i = 0; i <= line.Length && count < fields.Length; i++)
        {
            char c = i < line.Length ? (char)line[i] : ' ';
            bool opens = c == '(' && count == 0 && start < 0;
            bool startsComment = c is '!' or '#';
            bool separates = c is <= ' ' or ',' || startsComment || opens || (inBrackets && c == ')');
            if (!separates)
            {
                if (start < 0)
                    start = i;
                continue;
            }

            if (start >= 0)
                fields[count++] = start..i;
            start = -1;
            if (startsComment)
                break;
            if (c is '(' or ')')
                inBrackets = opens;
            bracketed |= opens;
        }

        return count;
    }

    private static double Value(LineReader lines, ReadOnlySpan<byte> text) =>
        TryParseNumber(text, out double value) && Math.Abs(value) < Largest ? value : throw BadValue(lines, text);

    private static short Index(LineReader lines, ReadOnlySpan<byte> text, int orbitals)
    {
        // Up to twice NORB is left for the layout to judge: one of them numbers the β orbitals on from there.
        // Tables saved as one array of floating-point numbers have indices such as 1.0.
        bool isNumber = Utf8Parser.TryParse(text, out double index, out int used) && used == text.Length;
        if (!isNumber || !double.IsInteger(index) || index < 0 || index > 2 * orbitals)
            throw BadIndex(lines, text, orbitals);
        return (short)index;
    }

    private static string Quote(ReadOnlySpan<byte> text) => FcidumpHeader.Excerpt(Encoding.UTF8.GetString(text).Trim());

    private static InputException WrongCount(LineReader lines, ReadOnlySpan<byte> line, int count)
    {
        if (count < 6 && lines.Unterminated)
            return lines.Error($"the record '{Quote(line)}' is cut off; write or copy the file again");
        return lines.Error(
            $"'{Quote(line)}' is not a value and four indices separated by spaces or commas; correct or remove the line"
        );
    }

    private static InputException BadValue(LineReader lines, ReadOnlySpan<byte> text)
    {
        string word = Quote(text);
        bool Has(string part) => word.Contains(part, StringComparison.OrdinalIgnoreCase);
        if (Has("*"))
        {
            return lines.Error(
                $"the value overflowed its field and was printed as asterisks; write the file with a wider format"
            );
        }

        if (Has("NAN") || Has("INF") || TryParseNumber(text, out _))
            return lines.Error($"the value is {word}; check the calculation that wrote the file");
        return lines.Error($"'{word}' is not a number; write it as in -1.25E-03, with a decimal point");
    }

    private static InputException BadIndex(LineReader lines, ReadOnlySpan<byte> text, int orbitals)
    {
        if (text.Contains((byte)'*'))
        {
            return lines.Error(
                $"an index overflowed its field and was printed as asterisks; write the file with a wider format"
            );
        }

        return lines.Error(
            $"the index '{Quote(text)}' is out of range: it must be a whole number from 0 to NORB = {orbitals}",
            $"check the header and this line"
        );
    }

    /// <summary>A full list is copied into one twice as long.</summary>
    private static void RequireRoomToGrow(int records, int line)
    {
        double bytes = 3.0 * records * Unsafe.SizeOf<FcidumpRecord>();
        MemoryBudget.Require(bytes, $"Reading past line {line}", $"write the file for a smaller active space");
    }
}
