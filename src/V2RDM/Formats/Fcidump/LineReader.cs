using System.IO.Compression;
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
    private readonly Replay raw;
    private readonly Stream text;
    private readonly bool compressed;
    private byte[] buffer = new byte[1 << 16];
    private int start;
    private int end;
    private long total;
    private bool exhausted;
    private bool afterReturn;

    public LineReader(Stream stream, string name)
    {
        this.name = name;
        raw = new Replay(stream);
        compressed = raw.Head is [0x1F, 0x8B, ..];
        Replay content = compressed ? Guard(() => new Replay(new GZipStream(raw, CompressionMode.Decompress))) : raw;
        Encoding? wide = content.Head switch
        {
            [0xFF, 0xFE, 0, 0, ..] => Encoding.UTF32,
            [0xFF, 0xFE, ..] or [> 0, 0, > 0, 0, ..] => Encoding.Unicode,
            [0xFE, 0xFF, ..] or [0, > 0, 0, > 0, ..] => Encoding.BigEndianUnicode,
            _ => null,
        };
        string? binary = content.Head switch
        {
            [0x89, (byte)'H', (byte)'D', (byte)'F', ..] => "an HDF5 file; export its integrals as text",
            [(byte)'B', (byte)'Z', (byte)'h', ..] => "compressed with bzip2; unpack it, or use gzip",
            [0xFD, (byte)'7', (byte)'z', ..] => "compressed with xz; unpack it, or use gzip",
            [0x28, 0xB5, 0x2F, 0xFD, ..] => "compressed with zstd; unpack it, or use gzip",
            [(byte)'P', (byte)'K', 3, 4, ..] => "a zip archive; unpack it",
            _ => null,
        };
        if (binary is not null)
            throw new InputException($"{name}: binary data, not a text FCIDUMP: it is {binary}.");
        text = wide is null ? content : Encoding.CreateTranscodingStream(content, wide, Encoding.UTF8);
    }

    /// <summary>The number of the last line read, from 1.</summary>
    public int Number { get; private set; }

    /// <summary>Whether the last line read ran into the end of the file, with no line break.</summary>
    public bool Unterminated { get; private set; }

    /// <summary>The next line without its break, valid until the next call.</summary>
    public bool TryRead(out ReadOnlySpan<byte> line)
    {
        while (true)
        {
            if (afterReturn && start < end)
            {
                start = buffer[start] == '\n' ? start + 1 : start;
                afterReturn = false;
            }

            int length = buffer.AsSpan(start..end).IndexOfAny((byte)'\n', (byte)'\r', (byte)0);
            if (length < 0 && !exhausted)
            {
                Fill();
                continue;
            }

            line = buffer.AsSpan(start, length < 0 ? end - start : length);
            if (length < 0 && line.IsEmpty)
                return false;
            Unterminated = length < 0;
            start = length < 0 ? end : start + length + 1;
            if (++Number == int.MaxValue)
                throw Error($"the file has too many lines");
            if (length >= 0 && buffer[start - 1] == 0)
                throw Error($"binary data, not a text FCIDUMP; write the integrals as formatted text");
            afterReturn = length >= 0 && buffer[start - 1] == '\r';
            if (line is [0xEF, 0xBB, 0xBF, ..])
                line = line[3..];
            return true;
        }
    }

    public InputException Error(FormattableString cause, int? line = null) =>
        new($"{name}, line {line ?? Number}: {FormattableString.Invariant(cause)}.");

    public void Dispose() => text.Dispose();

    private void Fill()
    {
        if (end - start >= LongestLine)
        {
            throw Error(
                $"the line is longer than the limit of 1 MiB; an FCIDUMP has one integral on each line",
                Number + 1
            );
        }
        byte[] target = end - start == buffer.Length ? new byte[2 * buffer.Length] : buffer;
        buffer.AsSpan(start..end).CopyTo(target);
        buffer = target;
        end = end - start;
        start = 0;
        int count = Guard(() => text.Read(buffer, end, buffer.Length - end));
        end = end + count;
        total = total + count;
        exhausted = count == 0;
        if (total > LargestSize)
            throw Error($"the text is longer than the limit of 256 GiB; write the file for a smaller active space");
        if (compressed && total > UncheckedSize && total > HighestRatio * raw.Position)
        {
            throw Error(
                $"the file decompresses to over {HighestRatio} times its size, which no list of integrals does; unpack it yourself if it is genuine"
            );
        }
        if (compressed && exhausted && !raw.EndsWithLength(text as Replay))
            throw Error($"the gzip data is cut off; copy or compress the file again");
    }

    private T Guard<T>(Func<T> read)
    {
        try
        {
            return read();
        }
        catch (InvalidDataException problem)
        {
            throw new InputException(
                $"{name}: the gzip data is damaged after line {Number}; copy or compress the file again.",
                problem
            );
        }
    }

    /// <summary>A stream whose first bytes can be looked at before they are read.</summary>
    private sealed class Replay : Stream
    {
        private readonly Stream inner;
        private readonly byte[] head = new byte[8];
        private readonly int headLength;
        private long position;
        private uint tail;

        public Replay(Stream inner)
        {
            this.inner = inner;
            headLength = inner.ReadAtLeast(head, head.Length, throwOnEndOfStream: false);
        }

        public ReadOnlySpan<byte> Head => head.AsSpan(0, headLength);

        public override bool CanRead => true;

        public override bool CanSeek => false;

        public override bool CanWrite => false;

        public override long Length => throw new NotSupportedException();

        public override long Position
        {
            get => position;
            set => throw new NotSupportedException();
        }

        /// <summary>
        /// A gzip member ends in its decompressed length, and <see cref="GZipStream"/> reads a cut-off one without
        /// complaint. A file of several members ends in the length of the last, which is smaller.
        /// </summary>
        public bool EndsWithLength(Replay? content) =>
            content is null || content.position > uint.MaxValue || tail <= content.position;

        public override int Read(byte[] buffer, int offset, int count)
        {
            int read =
                position < headLength ? Math.Min(count, headLength - (int)position) : inner.Read(buffer, offset, count);
            if (position < headLength)
                Array.Copy(head, position, buffer, offset, read);
            for (int i = Math.Max(0, read - 4); i < read; i++)
                tail = tail >> 8 | (uint)buffer[offset + i] << 24;
            position += read;
            return read;
        }

        public override void Flush() { }

        public override long Seek(long offset, SeekOrigin origin) => throw new NotSupportedException();

        public override void SetLength(long value) => throw new NotSupportedException();

        public override void Write(byte[] buffer, int offset, int count) => throw new NotSupportedException();
    }
}
