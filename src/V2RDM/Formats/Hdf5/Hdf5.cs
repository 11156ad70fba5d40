using System.Buffers.Binary;
using System.Numerics;
using System.Runtime.InteropServices;
using PureHDF;

namespace V2RDM.Formats;

/// <summary>
/// What result files and checkpoints share: a format name and version, complex numbers as h5py stores them, and a
/// checksum of the whole file after its end, where HDF5 ignores it and drops it on editing.
/// </summary>
internal static class Hdf5
{
    private const int TrailerLength = 12;

    private static ReadOnlySpan<byte> TrailerMark => "V2RDMCRC"u8;

    public static H5Dataset Dataset(double[] values, params int[] shape) =>
        new(values, fileDims: Array.ConvertAll(shape, side => (ulong)side));

    public static H5Dataset Dataset(Complex[] values, bool complex, params int[] shape) =>
        complex
            ? new(
                MemoryMarshal.Cast<Complex, Pair>(values).ToArray(),
                fileDims: Array.ConvertAll(shape, side => (ulong)side)
            )
            : Dataset(Array.ConvertAll(values, z => z.Real), shape);

    public static void Write(string path, string format, int version, H5File file)
    {
        file.Attributes["format"] = format;
        file.Attributes["format_version"] = version;
        OutputFile.Write(path, stream =>
        {
            file.Write(stream);
            Span<byte> trailer = [.. TrailerMark, 0, 0, 0, 0];
            BinaryPrimitives.WriteUInt32LittleEndian(trailer[TrailerMark.Length..], Checksum(stream, stream.Length));
            stream.Write(trailer);
        });
    }

    /// <summary>
    /// Checks a file and reads it. Whatever the HDF5 library throws at a damaged one becomes an input error.
    /// </summary>
    public static T Read<T>(string path, string format, int version, Func<Hdf5Group, T> read) =>
        InputFile.Read(path, stream =>
        {
            InputException Damaged(string how, Exception? cause = null) =>
                new($"{path}: the file is damaged or cut off ({how}); write or copy it again.", cause);
            Span<byte> bytes = stackalloc byte[TrailerLength];
            if (
                !stream.CanSeek
                || stream.ReadAtLeast(bytes, TrailerLength, throwOnEndOfStream: false) < TrailerLength
                || !bytes.StartsWith<byte>([0x89, (byte)'H', (byte)'D', (byte)'F'])
            )
            {
                throw new InputException($"{path}: this is no HDF5 file; give a {format} file.");
            }
            stream.Position = stream.Length - TrailerLength;
            stream.ReadExactly(bytes);
            if (
                bytes.StartsWith(TrailerMark)
                && BinaryPrimitives.ReadUInt32LittleEndian(bytes[TrailerMark.Length..])
                    != Checksum(stream, stream.Length - TrailerLength)
            )
            {
                throw Damaged("its checksum is wrong");
            }

            try
            {
                stream.Position = 0;
                using var file = H5File.Open(new BoundedStream(stream), leaveOpen: true);
                var root = new Hdf5Group(file, path);
                if (root.Text("format") is { } name && name != format)
                {
                    throw new InputException(
                        $"{path}: this is a {FcidumpHeader.Excerpt(name)} file; give a {format} file."
                    );
                }
                if (root.Number("format_version") is { } found && found > version)
                {
                    throw new InputException(
                        $"{path}: it has format version {found}, and this release reads up to {version}; use a newer v2rdm."
                    );
                }
                return read(root);
            }
            catch (Exception problem) when (problem is not InputException)
            {
                throw Damaged("its HDF5 structure cannot be read", problem);
            }
        });

    private static uint Checksum(Stream stream, long length)
    {
        byte[] buffer = new byte[1 << 16];
        uint crc = uint.MaxValue;
        for (stream.Position = 0; stream.Position < length; )
        {
            Span<byte> part = buffer.AsSpan(0, (int)Math.Min(buffer.Length, length - stream.Position));
            stream.ReadExactly(part);
            for (; part.Length >= 8; part = part[8..])
                crc = BitOperations.Crc32C(crc, BinaryPrimitives.ReadUInt64LittleEndian(part));
            foreach (byte rest in part)
                crc = BitOperations.Crc32C(crc, rest);
        }

        return ~crc;
    }

    /// <summary>A complex number under the field names that h5py takes for one.</summary>
    internal struct Pair(double real, double imaginary)
    {
        public double r = real;
        public double i = imaginary;
    }

    /// <summary>
    /// Ends the loops that a damaged file can send the library into: reading past the end, or far more than there is,
    /// or ever deeper.
    /// </summary>
    private sealed unsafe class BoundedStream(Stream inner) : Stream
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
            if (
                (budget -= buffer.Length + 1) < 0
                || inner.Position + buffer.Length > length
                || Math.Abs(StackPosition() - stackAtStart) > DeepestStack
            )
            {
                throw new InvalidDataException("The structure leads outside the file, or in circles.");
            }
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
}
