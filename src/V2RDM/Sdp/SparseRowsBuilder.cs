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
        SortRow();
        int kept = starts[Count];
        for (int at = kept; at < entries; )
        {
            int column = columns[at];
            double sum = 0;
            for (; at < entries && columns[at] == column; at++)
                sum += values[at];
            if (!(Math.Abs(sum) > negligible))
                continue;
            columns[kept] = column;
            values[kept] = sum;
            kept++;
        }

        entries = kept;
    }

    /// <summary>Appends all rows of another set.</summary>
    public void Append(SparseRows source)
    {
        for (int row = 0; row < source.Count; row++)
        {
            AddRow(1, source, row);
            EndRow();
        }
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

    /// <summary>Sorts the current row by column: by insertion if it is short, as most are.</summary>
    private void SortRow()
    {
        int first = starts[Count];
        if (entries - first > 24)
            Array.Sort(columns, values, first, entries - first);
        for (int at = first + 1; at < entries; at++)
        {
            for (int k = at; k > first && columns[k - 1] > columns[k]; k--)
            {
                (columns[k - 1], columns[k]) = (columns[k], columns[k - 1]);
                (values[k - 1], values[k]) = (values[k], values[k - 1]);
            }
        }
    }
}
