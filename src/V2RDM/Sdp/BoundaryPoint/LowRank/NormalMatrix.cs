using System.Runtime.CompilerServices;
using V2RDM.Numerics;

namespace V2RDM.Sdp;

/// <summary>
/// Sums LᵀL and Lᵀl over the structured blocks in their metric, without keeping L. The variables here are
/// the blocks' <see cref="Elements"/>. Those that meet in an entry form small pieces, each of which is summed as a
/// dense triangle.
/// </summary>
internal sealed class NormalMatrix
{
    /// <summary>
    /// The terms are dealt out into this many shares, which are summed apart and then added in order.
    /// </summary>
    private const int Shares = 4;

    private readonly StructuredBlocks structure;
    private readonly WorkerTeam team;
    private readonly Groups pieces;
    private readonly int[] pieceOf;
    private readonly TrianglePlace[] places;
    private readonly ShortEntry[] shortEntries;

    /// <summary>The sums begin with Lᵀl, and the triangles follow.</summary>
    private readonly int length;

    public NormalMatrix(StructuredBlocks structure, WorkerTeam team)
    {
        int variableCount = structure.Elements.Count;
        this.structure = structure;
        this.team = team;
        (pieceOf, int count) = FindPieces(variableCount);
        pieces = Groups.ByKey(pieceOf, count);
        places = new TrianglePlace[variableCount];
        length = variableCount;
        for (int piece = 0; piece < count; piece++)
        {
            for (int i = 0; i < pieces[piece].Length; i++)
            {
                places[pieces[piece][i]] = new(length, i);
                length = checked(length + i + 1);
            }
        }

        shortEntries = ShortEntry.Of(structure.Entries, places);
    }

    public StructuredBlocks Structure => structure;

    /// <summary>The numbers in one share of the sums.</summary>
    public int Length => length;

    /// <summary>The rows of a sum, and the triangles from which they are made.</summary>
    public static double Bytes(DividedShape shape, int threads)
    {
        int triangles = 1 + Math.Min(threads, Shares);
        double sums = triangles * sizeof(double) * shape.NormalElements / 2;
        double entries = Unsafe.SizeOf<ShortEntry>() * shape.StructuredElements;
        return SparseRows.Bytes(shape.Variables, shape.NormalElements) + sums + entries;
    }

    /// <summary>LᵀL by rows, with Lᵀl as its constants: the gradient of ½|Lx + l|².</summary>
    public SparseRows Sum(RowMetric[] metrics)
    {
        SquareExpansion[] squares = SquaresIn(metrics);
        var total = new double[length];
        var parts = new double[Math.Min(team.Size, Shares)][];
        for (int first = 0; first < Shares; first += parts.Length)
        {
            int count = Math.Min(parts.Length, Shares - first);
            int firstShare = first;
            team.For(count, (k, _) => SumShare(firstShare + k, squares, metrics, parts[k] ??= new double[length]));
            foreach (double[] part in parts.AsSpan(0, count))
                Vectors.AddScaled(1, part, total);
        }

        return ToRows(total);
    }

    private (int[] PieceOf, int Count) FindPieces(int variableCount)
    {
        // Which variables meet does not depend on the metric, nor on who finds it.
        BalanceRule anyRule = SolverSettings.Default.Trackers.Balance;
        RowMetric[] metrics = Array.ConvertAll(structure.Blocks, block => new RowMetric(block.Size, anyRule));
        SquareExpansion[] squares = SquaresIn(metrics);
        var partitions = new Partition?[team.Size];
        void JoinShare(int share, int worker)
        {
            Partition own = partitions[worker] ??= new Partition(variableCount);
            Expand(share, squares, metrics, new Joiner(structure.Entries, own));
        }

        team.For(Shares, JoinShare);
        var all = new Partition(variableCount);
        all.Join(structure.Entries);
        foreach (Partition partition in partitions.OfType<Partition>())
        {
            (int[] own, int count) = partition.Pieces();
            var groups = Groups.ByKey(own, count);
            for (int variable = 0; variable < variableCount; variable++)
                all.Join(variable, groups[own[variable]][0]);
        }

        return all.Pieces();
    }

    private SquareExpansion[] SquaresIn(RowMetric[] metrics)
    {
        var squares = new SquareExpansion[metrics.Length];
        team.For(metrics.Length, (block, _) => squares[block] = new(structure, block, metrics[block]));
        return squares;
    }

    private void SumShare(int share, SquareExpansion[] squares, RowMetric[] metrics, double[] sums)
    {
        Array.Clear(sums);
        Expand(share, squares, metrics, new NormalSums(structure.Entries, shortEntries, places, sums));
    }

    private void Expand<TSink>(int share, SquareExpansion[] squares, RowMetric[] metrics, TSink sink)
        where TSink : struct, IProductSink
    {
        foreach (SquareExpansion square in squares)
            square.Expand(share, Shares, sink);
        CopyOverlaps[] overlaps =
        [
            .. structure.Blocks.Zip(metrics, (block, metric) => new CopyOverlaps(block, metric.Scales)),
        ];
        for (int kernel = share; kernel < structure.KernelSides.Length; kernel += Shares)
            KernelProducts.Expand(structure, kernel, overlaps, sink);
    }

    private SparseRows ToRows(double[] sums)
    {
        var builder = new SparseRowsBuilder(places.Length, 2 * (length - sums.AsSpan().Count(0.0)));
        for (int variable = 0; variable < places.Length; variable++)
        {
            foreach (int other in pieces[pieceOf[variable]])
            {
                double value = sums[TrianglePlace.Slot(places[variable], places[other])];
                if (value != 0)
                    builder.Add(other, other == variable ? 2 * value : value);
            }

            builder.AddConstant(sums[variable]);
            builder.EndRow();
        }

        return builder.Build();
    }

    /// <summary>One variable stands for its entry.</summary>
    private readonly struct Joiner(SparseRows entries, Partition partition) : IProductSink
    {
        public static bool WantsPattern => true;

        [MethodImpl(Simd.Inline)]
        public void Add(double weight, int first, int second)
        {
            ReadOnlySpan<int> left = entries.ColumnsOf(first);
            ReadOnlySpan<int> right = entries.ColumnsOf(second);
            if (!left.IsEmpty && !right.IsEmpty)
                partition.Join(left[0], right[0]);
        }

        public void Add(double weight, int entry) { }
    }
}
