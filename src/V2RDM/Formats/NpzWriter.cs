using System.IO.Compression;
using System.Runtime.InteropServices;
using System.Text;

namespace V2RDM.Formats;

/// <summary>
/// Writes what <c>numpy.savez</c> does: a zip archive, not compressed, of arrays in version 1.0 of the format NPY.
/// </summary>
internal sealed class NpzWriter(Stream stream) : IDisposable
{
    /// <summary>The data of an array begin at a multiple of this.</summary>
    private const int Alignment = 64;

    /// <summary>The earliest that a zip archive can hold. With it, equal contents give equal files.</summary>
    private static readonly DateTimeOffset NoTime = new(1980, 1, 1, 0, 0, 0, TimeSpan.Zero);

    private readonly ZipArchive archive = new(stream, ZipArchiveMode.Create, leaveOpen: true);

    private static readonly byte[] MagicAndVersion = [0x93, .. "NUMPY"u8, 1, 0];

    private static char ByteOrder => BitConverter.IsLittleEndian ? '<' : '>';

    public void Add(string name, long value) => Add<long>(name, $"{ByteOrder}i8", [value], []);

    public void Add(string name, double value) => Add<double>(name, $"{ByteOrder}f8", [value], []);

    /// <summary>The last index runs fastest.</summary>
    public void Add(string name, short[] values, int[] shape) => Add<short>(name, $"{ByteOrder}i2", values, shape);

    /// <summary>The last index runs fastest.</summary>
    public void Add(string name, double[] values, int[] shape) => Add<double>(name, $"{ByteOrder}f8", values, shape);

    /// <summary>Texts of ASCII, which NumPy holds in UTF-32 at one width.</summary>
    public void Add(string name, IReadOnlyList<string> texts, int[] shape)
    {
        int width = texts.Select(text => text.Length).Append(1).Max();
        string padded = string.Concat(texts.Select(text => text.PadRight(width, '\0')));
        Add<byte>(name, FormattableString.Invariant($"<U{width}"), Encoding.UTF32.GetBytes(padded), shape);
    }

    public void Dispose() => archive.Dispose();

    private void Add<T>(string name, string type, ReadOnlySpan<T> values, int[] shape)
        where T : unmanaged
    {
        string sides = string.Concat(shape.Select(side => FormattableString.Invariant($"{side}, ")));
        string description = $"{{'descr': '{type}', 'fortran_order': False, 'shape': ({sides}), }}";
        int before = MagicAndVersion.Length + sizeof(ushort);
        int end = (before + description.Length + Alignment) / Alignment * Alignment;
        string header = description.PadRight(end - before - 1) + "\n";

        ZipArchiveEntry entry = archive.CreateEntry(name + ".npy", CompressionLevel.NoCompression);
        entry.LastWriteTime = NoTime;
        using var writer = new BinaryWriter(entry.Open());
        writer.Write(MagicAndVersion);
        writer.Write((ushort)header.Length);
        writer.Write(Encoding.ASCII.GetBytes(header));
        writer.Write(MemoryMarshal.AsBytes(values));
    }
}
