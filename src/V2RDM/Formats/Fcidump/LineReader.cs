using System.Text;

namespace V2RDM.Formats;

/// <summary>
/// Streams the lines of a text file as UTF-8. It undoes gzip, byte-order marks and UTF-16, takes LF, CRLF or CR,
/// and names what it has been given if that is not text.
/// </summary>
internal sealed class LineReader : IDisposable
{
    public const int LongestLine = 1 << 20;

    /// <summary>
    /// Integrals compress about fourfold. Past this much text, a hundredfold means that it is something else.
    /// </summary>
    private const long UncheckedSize = 32 << 20;
    private const long HighestRatio = 100;
    private const long LargestSize = 1L << 38;

    private readonly string name;
    private readonly PeekableStream raw;
    private readonly Stream text;
    private readonly WholeGzipStream? gzip;
    private byte[] buffer = new byte[1 << 16];
    private int start;
    private int end;
    private long total;
    private bool exhausted;
    private bool afterReturn;

    public LineReader(Stream stream, string name)
    {
        this.name = name;
        raw = new PeekableStream(stream);
        bool compressed = raw.Head is [0x1F, 0x8B, ..];
        PeekableStream content = raw;
        if (compressed)
        {
            gzip = new WholeGzipStream(raw);
            content = Guard(() => new PeekableStream(gzip));
        }
        if (BinaryFormat(content.Head) is { } binary)
            throw new InputException($"{name}: binary data, not a text FCIDUMP: it is {binary}.");
        text = WideEncoding(content.Head) is { } wide
            ? Encoding.CreateTranscodingStream(content, wide, Encoding.UTF8)
            : content;
    }

    /// <summary>The number of the last line read, from 1.</summary>
    public int Number { get; private set; }

    /// <summary>Whether the last line read ran into the end of the file, with no line break.</summary>
    public bool Unterminated { get; private set; }

    /// <summary>The next line without its break, valid until the next call.</summary>
    public bool TryRead(out ReadOnlySpan<byte> line)
    {
        int length = FindLineEnd();
        bool unterminated = length < 0;
        line = buffer.AsSpan(start, unterminated ? end - start : length);
        if (unterminated && line.IsEmpty)
            return false;
        Unterminated = unterminated;
        start = unterminated ? end : start + length + 1;
        Number++;
        if (Number == int.MaxValue)
            throw Error($"the file has too many lines");
        if (!unterminated && buffer[start - 1] == 0)
            throw Error($"binary data, not a text FCIDUMP; write the integrals as formatted text");
        afterReturn = !unterminated && buffer[start - 1] == '\r';
        if (line is [0xEF, 0xBB, 0xBF, ..])
            line = line[3..];
        return true;
    }

    public InputException Error(FormattableString cause, int? line = null) =>
        new($"{name}, line {line ?? Number}: {cause}.");

    public InputException Error(FormattableString cause, FormattableString remedy, int? line = null) =>
        Error($"{cause}; {remedy}", line);

    public void Dispose()
    {
        text.Dispose();
        gzip?.Dispose();
    }

    private void Fill()
    {
        int pending = end - start;
        if (pending >= LongestLine)
        {
            throw Error(
                $"the line is longer than the limit of 1 MiB; an FCIDUMP has one integral on each line",
                Number + 1
            );
        }

        byte[] target = pending == buffer.Length ? new byte[2 * buffer.Length] : buffer;
        buffer.AsSpan(start, pending).CopyTo(target);
        buffer = target;
        int count = Guard(() => text.Read(buffer, pending, buffer.Length - pending));
        start = 0;
        end = pending + count;
        total += count;
        exhausted = count == 0;
        if (total > LargestSize)
            throw Error($"the text is longer than the limit of 256 GiB; write the file for a smaller active space");
        if (gzip is not null && total > UncheckedSize && total > HighestRatio * raw.BytesRead)
        {
            throw Error(
                $"the file decompresses to over {HighestRatio} times its size, which no list of integrals does",
                $"unpack it yourself if it is genuine"
            );
        }
    }

    private static Encoding? WideEncoding(ReadOnlySpan<byte> head) =>
        head switch
        {
            [0xFF, 0xFE, 0, 0, ..] => Encoding.UTF32,
            [0xFF, 0xFE, ..] or [> 0, 0, > 0, 0, ..] => Encoding.Unicode,
            [0xFE, 0xFF, ..] or [0, > 0, 0, > 0, ..] => Encoding.BigEndianUnicode,
            _ => null,
        };

    private static string? BinaryFormat(ReadOnlySpan<byte> head) =>
        head switch
        {
            [0x89, (byte)'H', (byte)'D', (byte)'F', ..] => "an HDF5 file; export its integrals as text",
            [(byte)'B', (byte)'Z', (byte)'h', ..] => "compressed with bzip2; unpack it, or use gzip",
            [0xFD, (byte)'7', (byte)'z', ..] => "compressed with xz; unpack it, or use gzip",
            [0x28, 0xB5, 0x2F, 0xFD, ..] => "compressed with zstd; unpack it, or use gzip",
            [(byte)'P', (byte)'K', 3, 4, ..] => "a zip archive; unpack it",
            _ => null,
        };

    /// <summary>
    /// Reads on until the buffer holds a line break or a zero byte, and returns its distance; −1 at the end.
    /// </summary>
    private int FindLineEnd()
    {
        while (true)
        {
            // The line feed of a CRLF may arrive only with the next fill.
            if (afterReturn && start < end)
            {
                if (buffer[start] == '\n')
                    start++;
                afterReturn = false;
            }

            int length = buffer.AsSpan(start..end).IndexOfAny((byte)'\n', (byte)'\r', (byte)0);
            if (length >= 0 || exhausted)
                return length;
            Fill();
        }
    }

    private T Guard<T>(Func<T> read)
    {
        try
        {
            return read();
        }
        catch (EndOfStreamException) when (gzip is not null)
        {
            throw Error($"the gzip data is cut off; copy or compress the file again");
        }
        catch (InvalidDataException problem)
        {
            throw new InputException(
                $"{name}: the gzip data is damaged after line {Number}; copy or compress the file again.",
                problem
            );
        }
    }
}
