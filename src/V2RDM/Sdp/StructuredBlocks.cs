using V2RDM.Numerics;

namespace V2RDM.Sdp;

/// <summary>All copies of one kernel in a <see cref="StructuredBlock"/>.</summary>
/// <param name="Kernel">Its number.</param>
/// <param name="Side">Its side.</param>
/// <param name="Copies">How many there are.</param>
/// <param name="First">Row α of copy s is row First + α · Copies + s of the block's spread.</param>
internal readonly record struct KernelCopies(int Kernel, int Side, int Copies, int First);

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
    /// <summary>Eᵀ.</summary>
    public SparseRows Collect { get; } = Spread.Transposed(Size);

    /// <summary>The term, the row of its kernel and the copy that a row of the spread stands for.</summary>
    public (KernelCopies Term, int Row, int Copy) Locate(int spreadRow)
    {
        int term = Terms.Length - 1;
        while (Terms[term].First > spreadRow)
            term--;
        (int row, int copy) = Math.DivRem(spreadRow - Terms[term].First, Terms[term].Copies);
        return (Terms[term], row, copy);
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
    /// <param name="variableCount">The variables of the program.</param>
    public StructuredBlocks(StructuredBlock[] blocks, Block[] kernels, SparseRows[] borders, int variableCount)
    {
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
        ByVariable = Entries.Transposed(variableCount);
    }

    public StructuredBlock[] Blocks { get; }

    public int[] KernelSides { get; }

    /// <summary>All that depends on the variables: each kernel, <see cref="Packed"/>, and then each border.</summary>
    public SparseRows Entries { get; }

    /// <summary>The transpose of <see cref="Entries"/>.</summary>
    public SparseRows ByVariable { get; }

    /// <summary>Where each kernel begins among the entries.</summary>
    public int[] KernelStarts { get; }

    /// <summary>Where each block's border begins among the entries.</summary>
    public int[] BorderStarts { get; }

    /// <summary>One block's border in a vector as long as the entries.</summary>
    public Matrix Border(double[] entries, int block)
    {
        int width = Blocks[block].BorderRows.Length;
        return new(entries, BorderStarts[block], Blocks[block].Size, width, width, 1);
    }
}
