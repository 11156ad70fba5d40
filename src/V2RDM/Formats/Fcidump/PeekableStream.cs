namespace V2RDM.Formats;

/// <summary>A stream whose first bytes can be looked at before they are read. It leaves the inner one open.</summary>
internal sealed class PeekableStream : ForwardStream
{
    private readonly Stream inner;
    private readonly byte[] head = new byte[8];
    private readonly int headLength;

    public PeekableStream(Stream inner)
    {
        this.inner = inner;
        headLength = inner.ReadAtLeast(head, head.Length, throwOnEndOfStream: false);
    }

    public ReadOnlySpan<byte> Head => head.AsSpan(0, headLength);

    public long BytesRead { get; private set; }

    public override int Read(byte[] buffer, int offset, int count)
    {
        int read;
        if (BytesRead < headLength)
        {
            read = Math.Min(count, headLength - (int)BytesRead);
            Array.Copy(head, BytesRead, buffer, offset, read);
        }
        else
        {
            read = inner.Read(buffer, offset, count);
        }

        BytesRead += read;
        return read;
    }
}
