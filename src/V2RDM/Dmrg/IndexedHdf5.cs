using System.Runtime.InteropServices;
using System.Text;

namespace V2RDM.Dmrg;

/// <summary>
/// Writes an HDF5 file whose groups are indexed by a B-tree, in the first version of the format (The HDF Group, "HDF5
/// File Format Specification", superblock 0). PureHDF writes only unindexed groups, which libhdf5 searches from the
/// start for each name. For the 90,000 groups of a start on 100 sites, that takes about a minute.
/// </summary>
internal sealed class IndexedHdf5 : IDisposable
{
    private const long Undefined = -1;
    private const int SuperblockBytes = 96;
    private const int EntryBytes = 40;

    /// <summary>Ends the list of the free blocks of a heap.</summary>
    private const long NoFreeBlock = 1;

    private const ushort DataspaceMessage = 0x01;
    private const ushort DatatypeMessage = 0x03;
    private const ushort LayoutMessage = 0x08;
    private const ushort SymbolTableMessage = 0x11;

    /// <summary>Signed, little-endian, 32 bits.</summary>
    private static readonly byte[] Int32Type = [0x10, 0x08, 0, 0, 4, 0, 0, 0, 0, 0, 32, 0];

    /// <summary>IEEE, little-endian: the sign at bit 63, 11 bits of exponent from bit 52, and a bias of 1023.</summary>
    private static readonly byte[] DoubleType = Convert.FromHexString("11203F000800000000004000340B0034FF030000");

    private readonly BinaryWriter writer;

    /// <summary>The names in a leaf, and the leaves under a root. So one level holds its square.</summary>
    private readonly int nodeWidth;

    /// <param name="path">The file to create.</param>
    /// <param name="mostMembers">Of any group.</param>
    public IndexedHdf5(string path, int mostMembers)
    {
        nodeWidth = 2 * (int)Math.Ceiling(Math.Sqrt(mostMembers) / 2);
        writer = new BinaryWriter(File.Create(path));
        writer.Write(new byte[SuperblockBytes]);
    }

    /// <summary>Writes a dataset of one dimension, and returns its address.</summary>
    public long Dataset(int[] values) => Dataset(MemoryMarshal.AsBytes(values.AsSpan()), values.Length, Int32Type);

    /// <inheritdoc cref="Dataset(int[])"/>
    public long Dataset(double[] values) => Dataset(MemoryMarshal.AsBytes(values.AsSpan()), values.Length, DoubleType);

    /// <summary>Writes a group, and returns its address. Several names may share an address.</summary>
    public long Group(IEnumerable<(string Name, long Address)> members)
    {
        (string Name, long Address)[] sorted = [.. members.OrderBy(member => member.Name, StringComparer.Ordinal)];
        (long heap, long[] names) = WriteHeap(sorted.Select(member => member.Name));
        (long Name, long Address)[] entries = [.. names.Zip(sorted, (name, member) => (name, member.Address))];
        (long Address, long LastName)[] leaves = [.. entries.Chunk(nodeWidth).Select(WriteLeaf)];
        long tree = WriteTree(leaves);
        return WriteHeader((SymbolTableMessage, Bytes(tree, heap)));
    }

    /// <summary>Completes the file.</summary>
    /// <param name="root">The address of its root group.</param>
    public void Finish(long root)
    {
        long end = Align();
        writer.BaseStream.Position = 0;
        writer.Write([0x89, .. "HDF\r\n"u8, 0x1A, 0x0A]);

        // All versions are 0, and addresses and lengths have 8 bytes.
        writer.Write([0, 0, 0, 0, 0, 8, 8, 0]);
        writer.Write((ushort)(nodeWidth / 2));
        writer.Write((ushort)(nodeWidth / 2));
        writer.Write(0);
        writer.Write(Bytes(0, Undefined, end, Undefined));
        WriteEntry(name: 0, root);
    }

    public void Dispose() => writer.Dispose();

    private static byte[] Bytes(params ReadOnlySpan<long> numbers) => MemoryMarshal.AsBytes(numbers).ToArray();

    private static int Padded(int bytes) => (bytes + 7) / 8 * 8;

    private long Dataset(ReadOnlySpan<byte> data, int count, byte[] type)
    {
        long address = Align();
        writer.Write(data);
        byte[] oneDimension = [1, 1, 0, 0, 0, 0, 0, 0, .. Bytes(count)];
        byte[] contiguous = [3, 1, .. Bytes(address, data.Length)];
        return WriteHeader((DataspaceMessage, oneDimension), (DatatypeMessage, type), (LayoutMessage, contiguous));
    }

    /// <summary>Pads the file to a multiple of 8 bytes, and returns the address of what comes next.</summary>
    private long Align()
    {
        while (writer.BaseStream.Position % 8 != 0)
            writer.Write((byte)0);
        return writer.BaseStream.Position;
    }

    /// <summary>
    /// The names of a group, after the empty one. Returns the heap's address, and their offsets in it.
    /// </summary>
    private (long Address, long[] Offsets) WriteHeap(IEnumerable<string> names)
    {
        long data = Align();
        writer.Write(0L);
        var offsets = new List<long>();
        foreach (string name in names)
        {
            offsets.Add(Align() - data);
            writer.Write(Encoding.ASCII.GetBytes(name + '\0'));
        }

        long address = Align();
        writer.Write("HEAP\0\0\0\0"u8);
        writer.Write(Bytes(address - data, NoFreeBlock, data));
        return (address, [.. offsets]);
    }

    private (long Address, long LastName) WriteLeaf((long Name, long Address)[] entries)
    {
        long address = Align();
        writer.Write([.. "SNOD"u8, 1, 0]);
        writer.Write((ushort)entries.Length);
        foreach ((long name, long member) in entries)
            WriteEntry(name, member);
        writer.Write(new byte[EntryBytes * (nodeWidth - entries.Length)]);
        return (address, entries[^1].Name);
    }

    private void WriteEntry(long name, long address) => writer.Write(Bytes(name, address, 0, 0, 0));

    /// <summary>One node without siblings. Its keys are the empty name, and then the last of each leaf.</summary>
    private long WriteTree((long Address, long LastName)[] leaves)
    {
        long address = Align();
        writer.Write([.. "TREE"u8, 0, 0]);
        writer.Write((ushort)leaves.Length);
        writer.Write(Bytes(Undefined, Undefined, 0));
        foreach ((long leaf, long lastName) in leaves)
            writer.Write(Bytes(leaf, lastName));
        writer.Write(new byte[2 * sizeof(long) * (nodeWidth - leaves.Length)]);
        return address;
    }

    private long WriteHeader(params (ushort Type, byte[] Body)[] messages)
    {
        const int MessagePrefixBytes = 8;
        const int LinkCount = 1;
        long address = Align();
        writer.Write([1, 0]);
        writer.Write((ushort)messages.Length);
        writer.Write(LinkCount);
        writer.Write(messages.Sum(message => MessagePrefixBytes + Padded(message.Body.Length)));
        foreach ((ushort type, byte[] body) in messages)
        {
            Align();
            writer.Write(type);
            writer.Write((ushort)Padded(body.Length));
            writer.Write(0);
            writer.Write(body);
        }

        Align();
        return address;
    }
}
