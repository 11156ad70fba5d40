namespace V2RDM.Formats;

/// <summary>
/// A stream whose first bytes can be looked at before they are read, and whose last after. It leaves the inner one
/// open.
/// </summary>
internal sealed class PeekableStream : Stream
{
    private readonly Stream inner;
    private readonly byte[] head = new byte[8];
    private readonly int headLength;
    private long position;

    public PeekableStream(Stream inner)
    {
        this.inner = inner;
        headLength = inner.ReadAtLeast(head, head.Length, throwOnEndOfStream: false);
    }

    public ReadOnlySpan<byte> Head => head.AsSpan(0, headLength);

    /// <summary>The last four bytes read, as a little-endian number.</summary>
    public uint Tail { get; private set; }

    public override bool CanRead => true;

    public override bool CanSeek => false;

    public override bool CanWrite => false;

    public override long Length => throw new NotSupportedException();

    public override long Position
    {
        get => position;
        set => throw new NotSupportedException();
    }

    public override int Read(byte[] buffer, int offset, int count)
    {
        int read;
        if (position < headLength)
        {
            read = Math.Min(count, headLength - (int)position);
            Array.Copy(head, position, buffer, offset, read);
        }
        else
        {
            read = inner.Read(buffer, offset, count);
        }

        for (int i = Math.Max(0, read - 4); i < read; i++)
            Tail = Tail >> 8 | (uint)buffer[offset + i] << 24;
        position += read;
        return read;
    }

    public override void Flush() { }

    public override long Seek(long offset, SeekOrigin origin) => throw new NotSupportedException();

    public override void SetLength(long value) => throw new NotSupportedException();

    public override void Write(byte[] buffer, int offset, int count) => throw new NotSupportedException();
}
