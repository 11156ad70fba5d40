using System.Runtime.CompilerServices;
using V2RDM.Numerics;

namespace V2RDM.Sdp;

/// <summary>Writes <see cref="SparseRows"/> one row at a time.</summary>
internal sealed class SparseRowsBuilder(int expectedRows = 16, int expectedEntries = 16)
{
    private int[] starts = new int[expectedRows + 1];
    private int[] columns = new int[expectedEntries + 1];
    private double[] constants = new double[expectedRows];
    private double[] values = new double[expectedEntries + 1];
    private int entries;
    private double constant;

    public int Count { get; private set; }

    [MethodImpl(Simd.Inline)]
    public void Add(int column, double value)
    {
        if (entries == columns.Length)
            GrowEntries();
        columns[entries] = column;
        values[entries++] = value;
    }

    public void AddConstant(double value) => constant += value;

    [MethodImpl(Simd.Inline)]
    public void AddRow(double weight, SparseRows source, int row)
    {
        constant += weight * source.Constants[row];
        for (int at = source.Starts[row], end = source.Starts[row + 1]; at < end; at++)
            Add(source.Columns[at], weight * source.Values[at]);
    }

    /// <summary>
    /// Adds up the current row's entries of equal column, and drops sums of at most <paramref name="negligible"/>.
    /// </summary>
    public void Merge(double negligible = 0)
    {
        int first = starts[Count];
        int kept = first;
        if (entries - first > 24)
            Array.Sort(columns, values, first, entries - first);
        for (int at = first + 1; at < entries; at++)
        {
            for (int k = at; k > first && columns[k - 1] > columns[k]; k--)
            {
                (columns[k - 1], columns[k], values[k - 1], values[k]) = (
                    columns[k],
                    columns[k - 1],
                    values[k],
                    values[k - 1]
                );
            }
        }

        for (int at = first; at < entries; )
        {
            int column = columns[at];
            double sum = 0;
            for (; at < entries && columns[at] == column; at++)
                sum += values[at];
            if (Math.Abs(sum) > negligible)
                (columns[kept], values[kept++]) = (column, sum);
        }

        entries = kept;
    }

    [MethodImpl(Simd.Inline)]
    public void EndRow()
    {
        if (Count == constants.Length)
            ResizeRows(2 * Count + 1);
        constants[Count] = constant;
        starts[++Count] = entries;
        constant = 0;
    }

    public SparseRows Build()
    {
        ResizeRows(Count);
        if (entries < 0.9 * columns.Length)
            ResizeEntries(entries);
        return new(starts, columns, values, constants);
    }

    private void GrowEntries() => ResizeEntries(checked(entries + entries / 2 + 16));

    private void ResizeEntries(int length)
    {
        Array.Resize(ref columns, length);
        Array.Resize(ref values, length);
    }

    private void ResizeRows(int length)
    {
        Array.Resize(ref starts, length + 1);
        Array.Resize(ref constants, length);
    }
}
