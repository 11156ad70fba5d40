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

    /// <summary>Writes a tree whose members are groups or <see cref="StoredArray"/>s.</summary>
    public static void Write(string path, string format, int version, H5Group root)
    {
        H5File file = Copy(root, new H5File());
        void WriteWithTrailer(Stream stream)
        {
            file.Write(stream);
            Span<byte> trailer = [.. TrailerMark, 0, 0, 0, 0];
            BinaryPrimitives.WriteUInt32LittleEndian(trailer[TrailerMark.Length..], Checksum(stream, stream.Length));
            stream.Write(trailer);
        }

        file.Attributes["format"] = format;
        file.Attributes["format_version"] = version;
        OutputFile.Write(path, WriteWithTrailer, seeks: true);
    }

    /// <summary>
    /// Checks a file and reads it. Whatever the HDF5 library throws at a damaged one becomes an input error.
    /// </summary>
    public static T Read<T>(string path, string format, int version, Func<StoredGroup, T> read)
    {
        T ReadStream(Stream stream)
        {
            if (!stream.CanSeek)
                throw new InputException($"{path}: HDF5 cannot be read from a pipe; save it to a file first.");
            long start = FindSuperblock(stream)
                ?? throw new InputException($"{path}: this is no HDF5 file; give a {format} file.");
            CheckTrailer(stream, path);
            try
            {
                stream.Position = start;
                using var file = H5File.Open(new BoundedStream(stream), leaveOpen: true);
                var root = new Hdf5Group(file, path);
                CheckFormat(root, format, version);
                return read(root);
            }
            catch (Exception problem) when (problem is not (InputException or MissingMemberException))
            {
                throw Damaged(path, "its HDF5 structure cannot be read", problem);
            }
        }

        return InputFile.Read(path, ReadStream);
    }

    private static T Copy<T>(H5Group source, T target)
        where T : H5Group
    {
        foreach ((string name, object value) in source.Attributes)
            target.Attributes[name] = value;
        foreach ((string name, object member) in source)
            target[name] = member is StoredArray array ? Dataset(array) : Copy((H5Group)member, new H5Group());
        return target;
    }

    private static H5Dataset Dataset(StoredArray array)
    {
        object values = array.IsComplex ? MemoryMarshal.Cast<double, Pair>(array.Values).ToArray() : array.Values;
        return new(values, fileDims: Array.ConvertAll(array.Shape, side => (ulong)side));
    }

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

    private static InputException Damaged(string path, string how, Exception? cause = null) =>
        new($"{path}: the file is damaged or cut off ({how}); write or copy it again.", cause);

    /// <summary>It stands at the start, or after a user block of 512 bytes times a power of two.</summary>
    private static long? FindSuperblock(Stream stream)
    {
        Span<byte> bytes = stackalloc byte[4];
        for (long at = 0; at + TrailerLength <= stream.Length; at = Math.Max(512, 2 * at))
        {
            stream.Position = at;
            stream.ReadExactly(bytes);
            if (bytes is [0x89, (byte)'H', (byte)'D', (byte)'F'])
                return at;
        }

        return null;
    }

    private static void CheckTrailer(Stream stream, string path)
    {
        Span<byte> bytes = stackalloc byte[TrailerLength];
        stream.Position = stream.Length - TrailerLength;
        stream.ReadExactly(bytes);
        if (!bytes.StartsWith(TrailerMark))
            return;
        uint stated = BinaryPrimitives.ReadUInt32LittleEndian(bytes[TrailerMark.Length..]);
        if (stated != Checksum(stream, stream.Length - TrailerLength))
            throw Damaged(path, "its checksum is wrong");
    }

    private static void CheckFormat(Hdf5Group root, string format, int version)
    {
        if (root.Text("format") is { } name && name != format)
            throw root.Error($"this is a {FcidumpHeader.Excerpt(name)} file; give a {format} file");
        if (root.Number("format_version") is { } found && found > version)
        {
            throw root.Error(
                $"it has format version {found}, and this release reads up to {version}; use a newer v2rdm"
            );
        }
    }

    /// <summary>A complex number under the field names that h5py takes for one.</summary>
    internal struct Pair(double real, double imaginary)
    {
        public double r = real;
        public double i = imaginary;
    }
}
