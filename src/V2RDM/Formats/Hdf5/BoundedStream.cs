namespace V2RDM.Formats;

/// <summary>
/// Ends the loops that a damaged file can send the HDF5 library into: reading past the end, or far more than there is,
/// or ever deeper.
/// </summary>
internal sealed unsafe class BoundedStream(Stream inner) : Stream
{
    /// <summary>Far more stack than any honest structure needs, and far less than a thread has.</summary>
    private const int DeepestStack = 48 << 10;

    private readonly long length = inner.Length;
    private readonly long stackAtStart = StackPosition();
    private long budget = 200 * inner.Length + (1 << 22);

    public override bool CanRead => true;

    public override bool CanSeek => true;

    public override bool CanWrite => false;

    public override long Length => length;

    public override long Position
    {
        get => inner.Position;
        set => inner.Position = value;
    }

    public override int Read(byte[] buffer, int offset, int count) => Read(buffer.AsSpan(offset, count));

    public override int Read(Span<byte> buffer)
    {
        budget -= buffer.Length + 1;
        bool pastTheEnd = inner.Position + buffer.Length > length;
        bool tooDeep = Math.Abs(StackPosition() - stackAtStart) > DeepestStack;
        if (budget < 0 || pastTheEnd || tooDeep)
            throw new InvalidDataException("The structure leads outside the file, or in circles.");
        return inner.Read(buffer);
    }

    public override long Seek(long offset, SeekOrigin origin) => inner.Seek(offset, origin);

    public override void Flush() { }

    public override void SetLength(long value) => throw new NotSupportedException();

    public override void Write(byte[] buffer, int offset, int count) => throw new NotSupportedException();

    private static long StackPosition()
    {
        byte local = 0;
        return (long)&local;
    }
}
