using System.IO.Compression;

namespace V2RDM.Formats;

/// <summary>
/// Decompresses gzip data of any number of members, and insists that it is whole. <see cref="GZipStream"/> alone ends
/// without complaint where its input does, and also at any byte that starts no member. So it is fed padding, such as a
/// line break, one byte at a time, and one more after the end: whole data makes it stop on such a byte.
/// </summary>
internal sealed class WholeGzipStream : ForwardStream
{
    private readonly Feed feed;
    private readonly GZipStream inflater;

    public WholeGzipStream(Stream compressed)
    {
        feed = new Feed(compressed);
        inflater = new GZipStream(feed, CompressionMode.Decompress);
    }

    /// <exception cref="EndOfStreamException">The data is cut off.</exception>
    /// <exception cref="InvalidDataException">It is damaged, or followed by something else.</exception>
    public override int Read(byte[] buffer, int offset, int count)
    {
        int read;
        try
        {
            read = inflater.Read(buffer, offset, count);
        }
        catch (InvalidDataException) when (feed.IsPastTheEnd)
        {
            throw new EndOfStreamException();
        }

        if (read > 0 && feed.IsPastTheEnd)
            throw new EndOfStreamException();
        if (read == 0 && count > 0 && !feed.OnlyPaddingIsLeft())
            throw new InvalidDataException();
        return read;
    }

    protected override void Dispose(bool disposing)
    {
        if (disposing)
        {
            inflater.Dispose();
            feed.Dispose();
        }

        base.Dispose(disposing);
    }

    private sealed class Feed(Stream source) : ForwardStream
    {
        private readonly byte[] bytes = new byte[1 << 16];
        private int start;
        private int end;
        private bool gavePadding;

        public bool IsPastTheEnd { get; private set; }

        private static ReadOnlySpan<byte> Padding => "\0\t\n\r "u8;

        private Span<byte> Pending => bytes.AsSpan(start..end);

        public override int Read(byte[] buffer, int offset, int count)
        {
            if (IsPastTheEnd)
                throw new EndOfStreamException();
            IsPastTheEnd = Pending.IsEmpty && !Refill();
            int beforePadding = Pending.LastIndexOfAnyExcept(Padding) + 1;
            gavePadding = beforePadding == 0;
            if (IsPastTheEnd)
            {
                buffer[offset] = (byte)'\n';
                return 1;
            }

            int length = Math.Min(count, Math.Max(1, beforePadding));
            Pending[..length].CopyTo(buffer.AsSpan(offset));
            start += length;
            return length;
        }

        /// <summary>Whether the last byte given, and all that would follow, is padding.</summary>
        public bool OnlyPaddingIsLeft()
        {
            while (gavePadding && !Pending.ContainsAnyExcept(Padding))
            {
                if (IsPastTheEnd || !Refill())
                    return true;
            }

            return false;
        }

        private bool Refill()
        {
            start = 0;
            end = source.Read(bytes);
            return end > 0;
        }
    }
}
