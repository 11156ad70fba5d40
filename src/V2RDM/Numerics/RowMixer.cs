using System.Runtime.CompilerServices;

namespace V2RDM.Numerics;

/// <summary>
/// A sparse matrix, by rows, as a factor on the left of thin matrices whose width is a multiple of
/// <see cref="Simd.Line"/>.
/// </summary>
internal readonly unsafe record struct RowMixer(int[] Starts, int[] Columns, double[] Values)
{
    /// <summary>
    /// target = some rows of this matrix, from the first one on, times source. Indices are not checked.
    /// </summary>
    public void Multiply(int first, in Matrix source, in Matrix target) =>
        Multiply(first, target.Rows, 1, 0, source, target);

    /// <summary>
    /// The same, with runs of rows side by side: row i of the target holds the products of the <paramref name="run"/>
    /// rows from first + i · <paramref name="step"/> on.
    /// </summary>
    public void MultiplyRuns(int first, int run, int step, in Matrix source, in Matrix target) =>
        Multiply(first, target.Rows, step, run - 1, source, target);

    private void Multiply(int first, int rows, int step, int further, in Matrix source, in Matrix target)
    {
        if (source.Columns % Simd.Line != 0 || target.Columns != (further + 1) * source.Columns)
            throw new ArgumentException("The widths of a sparse product do not match.");
        if (rows == 0 || source.Columns == 0)
            return;
        if (Simd.Width == 8)
            Multiply<Lanes512>(first, rows, step, further, source, target);
        else if (Simd.Width == 4)
            Multiply<Lanes256>(first, rows, step, further, source, target);
        else
            Multiply<Lanes128>(first, rows, step, further, source, target);
    }

    [MethodImpl(Simd.Hot)]
    private void Multiply<T>(int first, int rows, int step, int further, in Matrix source, in Matrix target)
        where T : unmanaged, ILanes<T>
    {
        nint width = source.Columns;
        nint stride = source.RowStride;
        fixed (
            double* from = &source[0, 0],
                to = &target[0, 0],
                value = Values
        )
        fixed (
            int* start = Starts,
                column = Columns
        )
        {
            for (nint i = 0; i < rows; i++)
            {
                double* sums = to + i * target.RowStride;
                for (nint row = first + i * step, last = row + further; row <= last; row++, sums += width)
                {
                    nint begin = start[row];
                    nint end = start[row + 1];
                    for (nint j = 0; j < width; j += T.Count)
                    {
                        T sum = default;
                        for (nint at = begin; at < end; at++)
                            sum = T.MultiplyAdd(T.Broadcast(value[at]), T.Load(from + column[at] * stride + j), sum);
                        T.Store(sums + j, sum);
                    }
                }
            }
        }
    }
}
