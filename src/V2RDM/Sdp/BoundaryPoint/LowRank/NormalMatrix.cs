using System.Runtime.CompilerServices;
using V2RDM.Numerics;

namespace V2RDM.Sdp;

/// <summary>
/// Sums LᵀL and Lᵀl over the structured blocks in their metric, without keeping L. The variables that
/// meet in an entry form small pieces, each of which is summed as a dense triangle.
/// </summary>
internal sealed class NormalMatrix
{
    /// <summary>The terms are dealt out into this many shares, which are summed apart and then added in order.</summary>
    private const int Shares = 4;

    private readonly StructuredBlocks structure;
    private readonly WorkerTeam team;
    private readonly Groups pieces;
    private readonly int[] pieceOf;
    private readonly Place[] places;

    /// <summary>The sums begin with Lᵀl, and the triangles follow.</summary>
    private readonly int length;

    public NormalMatrix(StructuredBlocks structure, int variableCount, WorkerTeam team)
    {
        this.structure = structure;
        this.team = team;
        (pieceOf, int count) = FindPieces(variableCount);
        pieces = Groups.ByKey(pieceOf, count);
        places = new Place[variableCount];
        length = variableCount;
        for (int piece = 0; piece < count; piece++)
        {
            for (int i = 0; i < pieces[piece].Length; i++)
            {
                places[pieces[piece][i]] = new(length, i);
                length = checked(length + i + 1);
            }
        }
    }

    /// <summary>LᵀL by rows, with Lᵀl as its constants: the gradient of ½|Lx + l|².</summary>
    public SparseRows Sum(RowMetric[] metrics)
    {
        var total = new double[length];
        var parts = new double[Math.Min(team.Size, Shares)][];
        for (int first = 0; first < Shares; first += parts.Length)
        {
            int count = Math.Min(parts.Length, Shares - first);
            int firstShare = first;
            team.For(count, (k, _) => SumShare(firstShare + k, metrics, parts[k] ??= new double[length]));
            foreach (double[] part in parts.AsSpan(0, count))
                Vectors.AddScaled(1, part, total);
        }

        return ToRows(total);
    }

    private (int[] PieceOf, int Count) FindPieces(int variableCount)
    {
        // Which variables meet does not depend on the metric, nor on who finds it.
        RowMetric[] metrics = Array.ConvertAll(structure.Blocks, block => new RowMetric(block.Size, Tuning.Balance));
        var partitions = new Partition?[team.Size];
        void JoinShare(int share, int worker) =>
            Expand(share, metrics, new Joiner(structure.Entries, partitions[worker] ??= new Partition(variableCount)));

        team.For(Shares, JoinShare);
        var all = new Partition(variableCount);
        foreach (Partition partition in partitions.OfType<Partition>())
        {
            (int[] own, int count) = partition.Pieces();
            var groups = Groups.ByKey(own, count);
            for (int variable = 0; variable < variableCount; variable++)
                all.Join(variable, groups[own[variable]][0]);
        }

        return all.Pieces();
    }

    private void SumShare(int share, RowMetric[] metrics, double[] sums)
    {
        Array.Clear(sums);
        Expand(share, metrics, new Adder(structure.Entries, places, sums));
    }

    private void Expand<TSink>(int share, RowMetric[] metrics, TSink sink)
        where TSink : struct, IProductSink
    {
        for (int block = 0; block < metrics.Length; block++)
            new SquareExpansion(structure, block, metrics[block]).Expand(share, Shares, sink);
        for (int kernel = share; kernel < structure.KernelSides.Length; kernel += Shares)
            KernelSquares.Expand(structure, kernel, metrics, sink);
    }

    private SparseRows ToRows(double[] sums)
    {
        var builder = new SparseRowsBuilder(places.Length, 2 * (length - sums.AsSpan().Count(0.0)));
        for (int variable = 0; variable < places.Length; variable++)
        {
            foreach (int other in pieces[pieceOf[variable]])
            {
                double value = sums[Slot(places[variable], places[other])];
                if (value != 0)
                    builder.Add(other, value);
            }

            builder.AddConstant(sums[variable]);
            builder.EndRow();
        }

        return builder.Build();
    }

    [MethodImpl(Simd.Inline)]
    private static int Slot(Place a, Place b) => Math.Max(a.RowStart, b.RowStart) + Math.Min(a.Index, b.Index);

    /// <summary>
    /// Where a variable's row of its triangle begins among the sums, and its number within the piece.
    /// </summary>
    private readonly record struct Place(int RowStart, int Index);

    private readonly struct Joiner(SparseRows entries, Partition partition) : IProductSink
    {
        [MethodImpl(Simd.Inline)]
        public void Add(double weight, int first, int second)
        {
            ReadOnlySpan<int> left = entries.ColumnsOf(first);
            ReadOnlySpan<int> right = entries.ColumnsOf(second);
            if (left.IsEmpty || right.IsEmpty)
                return;
            foreach (int variable in left)
                partition.Join(variable, right[0]);
            foreach (int variable in right[1..])
                partition.Join(variable, left[0]);
        }

        public void Add(double weight, int entry) { }
    }

    /// <summary>Half of each product goes to either side of the diagonal, and half of each linear term to Lᵀl.</summary>
    private readonly struct Adder(SparseRows entries, Place[] places, double[] sums) : IProductSink
    {
        private readonly int[] starts = entries.Starts;
        private readonly int[] columns = entries.Columns;
        private readonly double[] values = entries.Values;
        private readonly double[] constants = entries.Constants;

        [MethodImpl(Simd.Hot)]
        public void Add(double weight, int first, int second)
        {
            for (int a = starts[first]; a < starts[first + 1]; a++)
            {
                Place own = places[columns[a]];
                double half = 0.5 * weight * values[a];
                for (int b = starts[second]; b < starts[second + 1]; b++)
                    sums[Slot(own, places[columns[b]])] += (columns[a] == columns[b] ? 2 : 1) * half * values[b];
            }

            if (constants[second] != 0)
                Add(weight * constants[second], first);
            if (constants[first] != 0)
                Add(weight * constants[first], second);
        }

        [MethodImpl(Simd.Inline)]
        public void Add(double weight, int entry)
        {
            for (int at = starts[entry]; at < starts[entry + 1]; at++)
                sums[columns[at]] += 0.5 * weight * values[at];
        }
    }
}
