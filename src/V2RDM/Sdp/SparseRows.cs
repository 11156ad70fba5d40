using V2RDM.Numerics;

namespace V2RDM.Sdp;

/// <summary>Affine functions of the variables, stored by row: row i is Constants[i] + Σ value · x[column].</summary>
internal sealed record SparseRows(int[] Starts, int[] Columns, double[] Values, double[] Constants)
{
    public int Count => Constants.Length;

    /// <summary>The entries in use. The arrays may be longer.</summary>
    public int EntryCount => Starts[Count];

    /// <summary>A row has its start and its constant, and an entry its column and its value.</summary>
    public static double Bytes(double rows, double entries) => (sizeof(int) + sizeof(double)) * (rows + entries);

    public ReadOnlySpan<int> ColumnsOf(int row) => Columns.AsSpan(Starts[row], Starts[row + 1] - Starts[row]);

    public ReadOnlySpan<double> ValuesOf(int row) => Values.AsSpan(Starts[row], Starts[row + 1] - Starts[row]);

    /// <summary>The same, shared among threads.</summary>
    public void Multiply(double[] x, double[] destination, WorkerTeam team, double constantWeight = 1)
    {
        const int Rows = 4096;
        void MultiplyPart(int part, int worker) =>
            MultiplyRows(part * Rows, Math.Min(Count, (part + 1) * Rows), x, destination, constantWeight);
        team.For(Simd.CountParts(Count, Rows), MultiplyPart);
    }

    /// <summary>The product with a vector, without the constants, as a new one.</summary>
    public double[] Times(double[] x, WorkerTeam team)
    {
        double[] product = GC.AllocateUninitializedArray<double>(Count);
        Multiply(x, product, team, constantWeight: 0);
        return product;
    }

    /// <summary>destination += factor · Aᵀ y.</summary>
    public void AddTransposed(double factor, ReadOnlySpan<double> y, Span<double> destination)
    {
        (int[] starts, int[] columns, double[] values, _) = this;
        for (int row = 0, at = 0; row < starts.Length - 1; row++)
        {
            double weight = factor * y[row];
            for (int end = starts[row + 1]; at < end; at++)
                destination[columns[at]] += weight * values[at];
        }
    }

    /// <summary>The linear part by column, each in ascending order of row.</summary>
    public SparseRows Transposed(int columnCount)
    {
        var starts = new int[columnCount + 1];
        var rows = new int[EntryCount];
        var values = new double[EntryCount];

        // Each column's marker is first set to its end, and moves back to its start as the column is filled.
        for (int at = 0; at < rows.Length; at++)
            starts[Columns[at]]++;
        for (int column = 0; column < columnCount; column++)
            starts[column + 1] += starts[column];
        for (int row = Count - 1; row >= 0; row--)
        {
            for (int at = Starts[row]; at < Starts[row + 1]; at++)
            {
                int slot = --starts[Columns[at]];
                rows[slot] = row;
                values[slot] = Values[at];
            }
        }

        return new(starts, rows, values, new double[columnCount]);
    }

    /// <summary>The product of this matrix with another that has no constants.</summary>
    public SparseRows Times(SparseRows right)
    {
        var builder = new SparseRowsBuilder(Count, EntryCount);
        for (int row = 0; row < Count; row++)
        {
            for (int at = Starts[row]; at < Starts[row + 1]; at++)
                builder.AddRow(Values[at], right, Columns[at]);
            builder.Merge();
            builder.EndRow();
        }

        return builder.Build();
    }

    /// <summary>The given rows, in that order.</summary>
    public SparseRows Select(ReadOnlySpan<int> rows)
    {
        var builder = new SparseRowsBuilder(rows.Length);
        foreach (int row in rows)
        {
            builder.AddRow(1, this, row);
            builder.EndRow();
        }

        return builder.Build();
    }

    private void MultiplyRows(
        int first,
        int last,
        ReadOnlySpan<double> x,
        Span<double> destination,
        double constantWeight
    )
    {
        (int[] starts, int[] columns, double[] values, double[] constants) = this;
        for (int row = first, at = starts[first]; row < last; row++)
        {
            double sum = constantWeight * constants[row];
            for (int end = starts[row + 1]; at < end; at++)
                sum += values[at] * x[columns[at]];
            destination[row] = sum;
        }
    }

    public void Multiply(ReadOnlySpan<double> x, Span<double> destination, double constantWeight = 1) =>
        MultiplyRows(0, Count, x, destination, constantWeight);
}
