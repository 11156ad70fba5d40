using System.Runtime.CompilerServices;
using V2RDM.Numerics;

namespace V2RDM.Sdp;

/// <summary>All copies of one kernel in a <see cref="StructuredBlock"/>.</summary>
/// <param name="Kernel">Its number.</param>
/// <param name="Side">Its side.</param>
/// <param name="Copies">How many there are.</param>
/// <param name="First">Row α of copy s is row First + α · Copies + s of the block's spread.</param>
/// <param name="FirstCopy">The copies of the block's earlier terms.</param>
internal readonly record struct KernelCopies(int Kernel, int Side, int Copies, int First, int FirstCopy);

/// <summary>An element of the spread, as a row of the block sees it.</summary>
/// <param name="Term">The place of its kernel among the block's terms.</param>
/// <param name="Copy">Its copy, among those of all terms.</param>
/// <param name="Row">The row of the kernel.</param>
/// <param name="Value">The element.</param>
internal readonly record struct Link(short Term, short Copy, int Row, double Value);

/// <summary>
/// A block that is never formed: Eᵀ (K ⊕ K ⊕ …) E − shift · I, plus a few dense rows and columns, the border. Each
/// kernel K is a far smaller affine matrix, and E has a few entries in each column.
/// </summary>
/// <param name="Size">Its side.</param>
/// <param name="Terms">Its kernels.</param>
/// <param name="Spread">E: each row of each copy, as a combination of the block's rows outside the border.</param>
/// <param name="Shift">What is subtracted from the diagonal outside the border.</param>
/// <param name="BorderRows">The rows of the border.</param>
/// <param name="Centring">For each row, the place in the border of its centring partner, or −1.</param>
internal sealed record StructuredBlock(
    int Size,
    KernelCopies[] Terms,
    SparseRows Spread,
    double Shift,
    int[] BorderRows,
    int[] Centring
)
{
    /// <summary>The most entries that E has for a row of the block, and the rows that it has.</summary>
    public const int LinksPerRow = 6;
    public const int SpreadPerRow = 3;

    /// <summary>Each entry is held in E, in Eᵀ and as a link.</summary>
    public static double BytesPerRow =>
        SparseRows.Bytes(SpreadPerRow + 1, 2 * LinksPerRow) + LinksPerRow * Unsafe.SizeOf<Link>();

    /// <summary>Eᵀ.</summary>
    public SparseRows Collect { get; } = Spread.Transposed(Size);

    private Link[] Links => field ??= Locate();

    /// <summary>A row of <see cref="Collect"/>, with each column taken apart.</summary>
    public ReadOnlySpan<Link> LinksOf(int row) => Links.AsSpan(Collect.Starts[row]..Collect.Starts[row + 1]);

    private Link[] Locate()
    {
        int[] firsts = Array.ConvertAll(Terms, term => term.First);
        var links = new Link[Collect.EntryCount];
        for (int at = 0; at < links.Length; at++)
        {
            int found = Array.BinarySearch(firsts, Collect.Columns[at]);
            int term = found >= 0 ? found : ~found - 1;
            (int row, int copy) = Math.DivRem(Collect.Columns[at] - firsts[term], Terms[term].Copies);
            links[at] = checked(new((short)term, (short)(Terms[term].FirstCopy + copy), row, Collect.Values[at]));
        }

        return links;
    }
}

/// <summary>The structured blocks of a program, with the kernels that they share.</summary>
internal sealed class StructuredBlocks
{
    /// <param name="blocks">The blocks, largest first.</param>
    /// <param name="kernels">The kernels. They need not be positive.</param>
    /// <param name="borders">
    /// For each block, its border columns as a row-major matrix B, with which the block holds B Pᵀ + P Bᵀ, where P
    /// picks the border rows. Entries between two of those are therefore halved.
    /// </param>
    /// <param name="elements">Those in which the kernels and borders are written.</param>
    public StructuredBlocks(StructuredBlock[] blocks, Block[] kernels, SparseRows[] borders, Elements elements)
    {
        Elements = elements;
        Blocks = blocks;
        KernelSides = Array.ConvertAll(kernels, kernel => kernel.Size);
        SparseRows[] parts = [.. kernels.Select(kernel => kernel.Entries), .. borders];
        var all = new SparseRowsBuilder(parts.Sum(part => part.Count), parts.Sum(part => part.EntryCount));
        var starts = new List<int>();
        foreach (SparseRows part in parts)
        {
            starts.Add(all.Count);
            all.Append(part);
        }

        KernelStarts = [.. starts[..kernels.Length]];
        BorderStarts = [.. starts[kernels.Length..]];
        Entries = all.Build();
        ByElement = Entries.Transposed(elements.Count);
    }

    public StructuredBlock[] Blocks { get; }

    public int[] KernelSides { get; }

    public Elements Elements { get; }

    /// <summary>All that depends on the elements: each kernel, <see cref="Packed"/>, and then each border.</summary>
    public SparseRows Entries { get; }

    /// <summary>The transpose of <see cref="Entries"/>.</summary>
    public SparseRows ByElement { get; }

    /// <summary>Where each kernel begins among the entries.</summary>
    public int[] KernelStarts { get; }

    /// <summary>Where each block's border begins among the entries.</summary>
    public int[] BorderStarts { get; }

    public static double Bytes(DividedShape shape)
    {
        double entries = SparseRows.Bytes(shape.StructuredElements, 2 * shape.StructuredEntries);
        return entries + StructuredBlock.BytesPerRow * shape.StructuredRows;
    }

    /// <summary>The entry that holds an element of a kernel, and the factor that makes the element of it.</summary>
    [MethodImpl(Simd.Inline)]
    public (int Entry, double Factor) KernelEntry(int kernel, int row, int column) =>
        (KernelStarts[kernel] + Packed.Index(KernelSides[kernel], row, column), row == column ? 1 : 1 / Packed.Root2);

    /// <summary>One block's border in a vector as long as the entries.</summary>
    public Matrix Border(double[] entries, int block)
    {
        int width = Blocks[block].BorderRows.Length;
        return new(entries, BorderStarts[block], Blocks[block].Size, width, width, 1);
    }
}
