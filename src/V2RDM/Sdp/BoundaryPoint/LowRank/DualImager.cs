using System.Numerics;
using System.Runtime.CompilerServices;
using V2RDM.Numerics;

namespace V2RDM.Sdp;

/// <summary>
/// A dual of all structured blocks, as the affine function tr(Z (Lx + l)) = Gradient · x + Constant of their elements.
/// </summary>
internal sealed record DualImage(double[] Gradient, double Constant);

/// <summary>
/// Finds the image of duals Z = R Rᵀ, given outside any metric. tr(Z M) is the sum of tr(Uᵀ K U) over the copies of the
/// kernels, where U = E R, of the border's entries times their weights, and of a constant from the shift.
/// </summary>
/// <typeparam name="T">The precision of the products. A certificate needs double.</typeparam>
internal sealed class DualImager<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    /// <summary>The rows of a kernel that one thread weighs at a time.</summary>
    private const int KernelStripRows = 192;

    /// <summary>The same for a border.</summary>
    private const int BorderStripRows = 768;

    private readonly StructuredBlocks structure;
    private readonly WorkerTeam team;
    private readonly RowMixer<T>[] spreads;
    private readonly MatrixBuffer<T>[] factorBuffers;
    private readonly Strided<T>[] factors;
    private readonly Scratch[] scratch;

    /// <summary>For each kernel, the blocks that have copies of it.</summary>
    private readonly ILookup<int, (int Block, KernelCopies Term)> uses;

    /// <summary>The weight of the dual on each entry of the kernels and borders.</summary>
    private readonly double[] entryWeights;

    private readonly (int Kernel, int First)[] kernelStrips;
    private readonly (int Block, int First)[] borderStrips;

    public DualImager(StructuredBlocks structure, WorkerTeam team)
    {
        this.structure = structure;
        this.team = team;
        StructuredBlock[] blocks = structure.Blocks;
        spreads = Array.ConvertAll(blocks, block => Rounded(block.Spread));
        factorBuffers = Array.ConvertAll(blocks, _ => new MatrixBuffer<T>());
        factors = new Strided<T>[blocks.Length];
        scratch = [.. Enumerable.Range(0, team.Size).Select(_ => new Scratch())];
        uses = blocks
            .SelectMany((block, k) => block.Terms.Select(term => (Block: k, Term: term)))
            .ToLookup(use => use.Term.Kernel);
        entryWeights = new double[structure.Entries.Count];
        kernelStrips = Strips(structure.KernelSides, KernelStripRows);
        borderStrips = Strips(blocks.Select(block => block.Size), BorderStripRows);
    }

    public static double Bytes(DividedShape shape, double rank)
    {
        double perRow = (rank + StructuredBlock.LinksPerRow) * Unsafe.SizeOf<T>();
        return perRow * shape.StructuredRows + sizeof(double) * shape.StructuredElements;
    }

    /// <summary>The place for the R of one block, which the caller fills.</summary>
    public Strided<T> FactorOf(int block, int rank) =>
        factors[block] = RowMixer<T>.WithSlack(factorBuffers[block], structure.Blocks[block].Size, rank);

    /// <summary>The image of the factors as they were last filled.</summary>
    public DualImage Image()
    {
        var shiftProducts = new double[borderStrips.Length];
        Strided<T>[] inBorders = [.. factors.Zip(structure.Blocks, (factor, block) => factor.RowsAt(block.BorderRows))];
        void WeighStrip(int strip, int worker) => shiftProducts[strip] = WeighBorder(strip, inBorders, scratch[worker]);

        team.For(borderStrips.Length, WeighStrip);
        team.For(kernelStrips.Length, (strip, worker) => WeighKernel(strip, scratch[worker]));
        var gradient = new double[structure.Elements.Count];
        structure.ByElement.Multiply(entryWeights, gradient, team);
        double constant = Vectors.Dot(entryWeights, structure.Entries.Constants);
        return new(gradient, constant + shiftProducts.Sum());
    }

    private static RowMixer<T> Rounded(SparseRows rows) =>
        new(rows.Starts, rows.Columns, Array.ConvertAll(rows.Values[..rows.EntryCount], T.CreateTruncating));

    /// <summary>The number of each matrix, with the first row of each of its strips.</summary>
    private static (int, int)[] Strips(IEnumerable<int> sides, int rows)
    {
        IEnumerable<(int, int)> StripsOf(int side, int matrix) =>
            Enumerable.Range(0, Simd.CountParts(side, rows)).Select(strip => (matrix, strip * rows));
        return [.. sides.SelectMany(StripsOf)];
    }

    /// <summary>Writes some rows of 2 Z P, and returns what the shift of those rows adds to tr(Z M).</summary>
    private double WeighBorder(int strip, Strided<T>[] inBorders, Scratch own)
    {
        (int index, int first) = borderStrips[strip];
        StructuredBlock block = structure.Blocks[index];
        int rows = Math.Min(BorderStripRows, block.Size - first);
        Strided<T> part = factors[index].RowRange(first, rows);
        Strided<T> inBorder = inBorders[index];
        Strided<T> weights = own.BorderWeights.Shape(rows, inBorder.Rows);
        Product.Assign(part, inBorder.Transposed, weights, 2);
        Precision.Widen(weights, structure.Border(entryWeights, index).RowRange(first, rows));

        double[] diagonal = Thin<T>.RowSquares(part);
        foreach (int row in block.BorderRows.Where(row => row >= first && row < first + rows))
            diagonal[row - first] = 0;
        return -block.Shift * diagonal.Sum();
    }

    /// <summary>Writes some rows of Σ U Uᵀ over every copy of a kernel, packed.</summary>
    private void WeighKernel(int strip, Scratch own)
    {
        (int kernel, int first) = kernelStrips[strip];
        int side = structure.KernelSides[kernel];
        Strided<T> sum = own.KernelWeights.Shape(Math.Min(KernelStripRows, side - first), side - first);
        sum.Clear();
        foreach ((int block, KernelCopies term) in uses[kernel])
        {
            Strided<T> factor = factors[block];
            if (factor.Columns == 0)
                continue;
            Strided<T> copies = RowMixer<T>.WithSlack(own.Copies, side - first, term.Copies * factor.Columns);
            spreads[block].MultiplyRuns(term.First + first * term.Copies, term.Copies, term.Copies, factor, copies);
            Product.AddUpper(copies.RowRange(0, sum.Rows), copies.Transposed, sum);
        }

        Matrix wide = own.Widened.Shape(sum.Rows, sum.Columns);
        Precision.Widen(sum, wide);
        int start = structure.KernelStarts[kernel] + Packed.Index(side, first, first);
        Packed.FromMatrix(wide, entryWeights.AsSpan(start));
    }

    private sealed class Scratch
    {
        public MatrixBuffer<T> BorderWeights { get; } = new();

        public MatrixBuffer<T> Copies { get; } = new();

        public MatrixBuffer<T> KernelWeights { get; } = new();

        /// <summary>The kernel's weights in double precision.</summary>
        public MatrixBuffer<double> Widened { get; } = new();
    }
}
