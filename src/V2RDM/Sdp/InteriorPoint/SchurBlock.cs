using System.Runtime.CompilerServices;
using V2RDM.Numerics;

namespace V2RDM.Sdp;

/// <summary>
/// One block's share of a <see cref="SchurMatrix"/>: the sparse matrix A of each element that it holds.
/// </summary>
internal sealed class SchurBlock
{
    private readonly int size;

    /// <summary>The entries of each A in the upper triangle, with those off the diagonal doubled.</summary>
    private readonly Weighted[] entries;
    private readonly int[] starts;

    /// <summary>The number of rows in which each A has entries.</summary>
    private readonly int[] touchedRows;

    /// <param name="size">Its side.</param>
    /// <param name="rows">Its packed entries.</param>
    /// <param name="elementCount">The columns of those.</param>
    public SchurBlock(int size, SparseRows rows, int elementCount)
    {
        this.size = size;
        SparseRows columns = rows.Transposed(elementCount);
        var places = new Weighted[rows.Count];
        for (int i = 0, at = 0; i < size; i++)
        {
            for (int j = i; j < size; j++)
                places[at++] = checked(new((ushort)i, (ushort)j, Packed.Weight(i, j)));
        }

        Elements = [.. Enumerable.Range(0, elementCount).Where(element => !columns.ColumnsOf(element).IsEmpty)];
        starts = [.. Array.ConvertAll(Elements, element => columns.Starts[element]), columns.EntryCount];
        entries = new Weighted[columns.EntryCount];
        for (int at = 0; at < entries.Length; at++)
        {
            Weighted place = places[columns.Columns[at]];
            entries[at] = place with { Weight = place.Weight * columns.Values[at] };
        }

        touchedRows = CountRows();
    }

    /// <summary>Those that it holds, ascending.</summary>
    public int[] Elements { get; }

    public static double Bytes(double entries) => Unsafe.SizeOf<Weighted>() * entries;

    /// <summary>
    /// Adds tr(A W A′ W) for the matrix A of one element, and the matrix A′ of it and of each later one.
    /// </summary>
    /// <param name="index">Its place among the <see cref="Elements"/>.</param>
    /// <param name="w">W.</param>
    /// <param name="row">Its row of the Schur matrix.</param>
    /// <param name="scratch">The calling worker's.</param>
    public void AddRow(int index, Matrix w, Span<double> row, Scratch scratch)
    {
        ReadOnlySpan<Weighted> own = entries.AsSpan(starts[index]..starts[index + 1]);
        if (IsFasterByPlaces(index))
            AddByPlaces(own, w, index, row, scratch);
        else
            AddFromProduct(Sandwich(own, w, scratch), index, row);
    }

    private int[] CountRows()
    {
        var counts = new int[Elements.Length];
        var lastVisitor = new int[size];
        Array.Fill(lastVisitor, -1);
        void Visit(int row, int index)
        {
            counts[index] += lastVisitor[row] == index ? 0 : 1;
            lastVisitor[row] = index;
        }

        for (int index = 0; index < counts.Length; index++)
        {
            foreach (Weighted entry in entries.AsSpan(starts[index]..starts[index + 1]))
            {
                Visit(entry.Row, index);
                Visit(entry.Column, index);
            }
        }

        return counts;
    }

    private bool IsFasterByPlaces(int index)
    {
        var costs = new SchurRowCosts(size, entries.Length - starts[index], Elements.Length - index);
        int passes = Simd.CountParts(starts[index + 1] - starts[index], PairSums.Width);
        return costs.ByPlaces(passes) < costs.ByProduct(touchedRows[index]);
    }

    /// <summary>W A W is the sum over the entries (p, q) of ½ (w_p w_qᵀ + w_q w_pᵀ), for the columns w of W.</summary>
    [MethodImpl(Simd.Hot)]
    private void AddByPlaces(ReadOnlySpan<Weighted> own, Matrix w, int index, Span<double> row, Scratch scratch)
    {
        const int Width = PairSums.Width;
        Span<double> pairs = scratch.Pairs(size);
        for (int first = 0; first < own.Length; first += Width)
        {
            for (int k = 0; k < Width; k++)
            {
                Weighted entry = first + k < own.Length ? own[first + k] : default;
                ReadOnlySpan<double> left = w.Row(entry.Row);
                ReadOnlySpan<double> right = w.Row(entry.Column);
                double half = entry.Weight / 2;
                for (int i = 0, at = k; i < left.Length; i++, at += 2 * Width)
                {
                    pairs[at] = half * left[i];
                    pairs[at + Width] = right[i];
                }
            }

            PairSums.Instance.Add(pairs, entries, starts.AsSpan(index), Elements.AsSpan(index), row);
        }
    }

    [MethodImpl(Simd.Hot)]
    private unsafe void AddFromProduct(double[] product, int index, Span<double> row)
    {
        nint stride = size;
        int[] elements = Elements;
        fixed (double* values = product)
        fixed (int* start = starts)
        fixed (Weighted* first = entries)
        {
            Weighted* entry = first + start[index];
            for (int other = index; other < elements.Length; other++)
            {
                double sum = 0;
                for (Weighted* end = first + start[other + 1]; entry < end; entry++)
                    sum += entry->Weight * values[entry->Row * stride + entry->Column];
                row[elements[other]] += sum;
            }
        }
    }

    /// <summary>The upper triangle of W A W, as Wᵀ (A W) over only the rows in which A has entries.</summary>
    private double[] Sandwich(ReadOnlySpan<Weighted> own, Matrix w, Scratch scratch)
    {
        Matrix left = Matrix.Over(scratch.Left, size, size);
        Matrix right = Matrix.Over(scratch.Right, size, size);
        int touched = 0;
        void AddEntry(int p, int q, double value)
        {
            // A slot left over from another element is known by not pointing back to this row.
            int slot = scratch.Slots[p];
            if (slot >= touched || scratch.Rows[slot] != p)
            {
                slot = touched++;
                scratch.Slots[p] = slot;
                scratch.Rows[slot] = p;
                w.Row(p).CopyTo(left.Row(slot));
                right.Row(slot).Clear();
            }

            Vectors.AddScaled(value, w.Row(q), right.Row(slot));
        }

        foreach ((ushort p, ushort q, double value) in own)
        {
            AddEntry(p, q, value / 2);
            AddEntry(q, p, value / 2);
        }

        Matrix product = Matrix.Over(scratch.Product, size, size);
        Product.AssignUpper(left.Slice(0, 0, touched, size).Transposed, right.Slice(0, 0, touched, size), product);
        return scratch.Product;
    }

    /// <summary>One worker's, for blocks up to a side.</summary>
    public sealed class Scratch(int size)
    {
        private readonly double[] pairs = GC.AllocateArray<double>(2 * PairSums.Width * size + Simd.Line, pinned: true);

        public double[] Left { get; } = new double[size * size];

        public double[] Right { get; } = new double[size * size];

        public double[] Product { get; } = new double[size * size];

        public int[] Slots { get; } = new int[size];

        public int[] Rows { get; } = new int[size];

        /// <summary>Room for <see cref="PairSums"/>, which begins with a cache line.</summary>
        public unsafe Span<double> Pairs(int rows)
        {
            nint address = (nint)Unsafe.AsPointer(ref pairs[0]);
            int skipped = (int)(-address / sizeof(double) & (Simd.Line - 1));
            return pairs.AsSpan(skipped, 2 * PairSums.Width * rows);
        }
    }
}
