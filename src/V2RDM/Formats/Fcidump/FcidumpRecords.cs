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

    public static List<FcidumpRecord> Read(LineReader lines, int orbitals)
    {
        var records = new List<FcidumpRecord>();
        Span<Range> fields = stackalloc Range[7];
        Span<short> indices = stackalloc short[4];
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
                twoColumns ??= count == 6;
                if (count != 5 && (count != 6 || !(twoColumns.Value || bracketed)) || (bracketed && count == 5))
                    throw WrongCount(lines, line, count);
                real = Value(lines, line[fields[0]]);
                imaginary = count == 6 ? Value(lines, line[fields[1]]) : 0;
                for (int k = 0; k < 4; k++)
                    indices[k] = Index(lines, line[fields[count - 4 + k]], orbitals);
            }

            if (indices is [> 0, 0, 0, 0])
                continue;
            if (indices is not ([> 0, > 0, > 0, > 0] or [> 0, > 0, 0, 0] or [0, 0, 0, 0]))
            {
                throw lines.Error(
                    $"the indices {indices[0]} {indices[1]} {indices[2]} {indices[3]} name no integral; orbitals count from 1, and zeros come last"
                );
            }
            if (records.Count == records.Capacity && records.Count > 1 << 20)
            {
                MemoryBudget.Require(
                    3.0 * records.Count * Unsafe.SizeOf<FcidumpRecord>(),
                    $"Reading past line {lines.Number}",
                    "write the file for a smaller active space"
                );
            }
            records.Add(new(real, imaginary, indices[0], indices[1], indices[2], indices[3], lines.Number));
        }

        return records;
    }

    /// <summary>Reads a finite Fortran number: its exponent may be marked by E, by D, or by its sign alone.</summary>
    public static bool TryParseNumber(ReadOnlySpan<byte> text, out double value)
    {
        if (Utf8Parser.TryParse(text, out value, out int used) && used < text.Length && used > 0 && text.Length < 400)
        {
            int rest =
                (text[used] | 0x20) is 'd' or 'q' ? used + 1
                : text[used] is (byte)'+' or (byte)'-' && text.Length == used + 4 ? used
                : -1;
            if (rest < 0)
                return false;
            Span<byte> copy = stackalloc byte[400];
            text[..used].CopyTo(copy);
            copy[used] = (byte)'e';
            text[rest..].CopyTo(copy[(used + 1)..]);
            copy = copy[..(used + 1 + text.Length - rest)];
            return Utf8Parser.TryParse(copy, out value, out used) && used == copy.Length && double.IsFinite(value);
        }

        return used == text.Length && used > 0 && double.IsFinite(value);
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
    /// Splits at white space, and at the brackets and comma of (re,im). A comma anywhere else may be a decimal one, and
    /// stays.
    /// </summary>
    private static int Split(ReadOnlySpan<byte> line, Span<Range> fields, out bool bracketed)
    {
        int count = 0;
        int start = -1;
        bool inside = false;
        bracketed = false;
        for (int i = 0; i <= line.Length && count < fields.Length; i++)
        {
            byte c = i < line.Length ? line[i] : (byte)' ';
            if (
                c > ','
                || !(
                    c <= ' '
                    || c is (byte)'!' or (byte)'#'
                    || (c == '(' && count == 0 && start < 0)
                    || (inside && c is (byte)',' or (byte)')')
                )
            )
            {
                if (start < 0)
                    start = i;
                continue;
            }

            if (start >= 0)
                (fields[count++], start) = (start..i, -1);
            if (c is (byte)'!' or (byte)'#')
                break;
            if (c is (byte)'(' or (byte)')')
            {
                inside = c == '(';
                bracketed = true;
            }
        }

        return count;
    }

    private static double Value(LineReader lines, ReadOnlySpan<byte> text) =>
        TryParseNumber(text, out double value) && Math.Abs(value) < Largest ? value : throw BadValue(lines, text);

    private static short Index(LineReader lines, ReadOnlySpan<byte> text, int orbitals)
    {
        // Up to twice NORB is left for the layout to judge: one of them numbers the β orbitals on from there.
        int index = 0;
        foreach (byte digit in text)
        {
            if ((uint)(digit - '0') > 9 || (index = 10 * index + digit - '0') > 2 * orbitals)
                throw BadIndex(lines, text, orbitals);
        }

        return (short)index;
    }

    private static string Quote(ReadOnlySpan<byte> text) => FcidumpHeader.Excerpt(Encoding.UTF8.GetString(text).Trim());

    private static InputException WrongCount(LineReader lines, ReadOnlySpan<byte> line, int count) =>
        count < 6 && lines.Unterminated
            ? lines.Error($"the record '{Quote(line)}' is cut off; write or copy the file again")
            : lines.Error(
                $"'{Quote(line)}' is not a value and four indices separated by spaces; correct or remove the line"
            );

    private static InputException BadValue(LineReader lines, ReadOnlySpan<byte> text) =>
        Quote(text) switch
        {
            var word when word.Contains('*') => lines.Error(
                $"the value overflowed its field and was printed as asterisks; write the file with a wider format"
            ),
            var word
                when word.Contains("NAN", StringComparison.OrdinalIgnoreCase)
                    || word.Contains("INF", StringComparison.OrdinalIgnoreCase)
                    || TryParseNumber(text, out _) => lines.Error(
                $"the value is {word}; check the calculation that wrote the file"
            ),
            var word => lines.Error($"'{word}' is not a number; write it as in -1.25E-03, with a decimal point"),
        };

    private static InputException BadIndex(LineReader lines, ReadOnlySpan<byte> text, int orbitals) =>
        text.Contains((byte)'*')
            ? lines.Error(
                $"an index overflowed its field and was printed as asterisks; write the file with a wider format"
            )
            : lines.Error(
                $"the index '{Quote(text)}' is out of range: it must be a whole number from 0 to NORB = {orbitals}; check the header and this line"
            );
}
