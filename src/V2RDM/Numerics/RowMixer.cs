using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace V2RDM.Numerics;

/// <summary>A sparse matrix, by rows, as a factor on the left of thin matrices. Indices are not checked.</summary>
internal readonly unsafe record struct RowMixer<T>(int[] Starts, int[] Columns, T[] Values)
    where T : unmanaged, IFloatingPointIeee754<T>
{
    /// <summary>
    /// target = some rows of this matrix, from the first one on, times source, plus diagonal · further. The width must
    /// be a multiple of <see cref="Simd.ThinStep"/>.
    /// </summary>
    [MethodImpl(Simd.Hot)]
    public void Multiply(
        int first,
        in Strided<T> source,
        ReadOnlySpan<T> diagonal,
        in Strided<T> further,
        in Strided<T> target
    )
    {
        RequireWidths(source, 1, target);
        nint width = source.Columns;
        fixed (
            T* from = &source[0, 0],
                other = &further[0, 0],
                to = &target[0, 0],
                value = Values
        )
        fixed (
            int* start = Starts,
                column = Columns
        )
        {
            for (int i = 0; i < target.Rows; i++)
            {
                T* sums = to + (nint)i * target.RowStride;
                T* own = other + (nint)i * further.RowStride;
                var factor = new Vector<T>(diagonal[i]);
                for (nint j = 0; j < width; j += Vector<T>.Count)
                    (factor * Vector.Load(own + j)).Store(sums + j);
                for (nint at = start[first + i], end = start[first + i + 1]; at < end; at++)
                    AddRow(value[at], from + (nint)column[at] * source.RowStride, sums, width);
            }
        }
    }

    /// <summary>
    /// Row i of the target holds, side by side, the products with source of the <paramref name="run"/> rows from
    /// first + i · <paramref name="step"/> on. The width must be a multiple of <see cref="Simd.ThinStep"/>.
    /// </summary>
    [MethodImpl(Simd.Hot)]
    public void MultiplyRuns(int first, int run, int step, in Strided<T> source, in Strided<T> target)
    {
        RequireWidths(source, run, target);
        nint width = source.Columns;
        nint stride = source.RowStride;
        fixed (
            T* from = &source[0, 0],
                to = &target[0, 0],
                value = Values
        )
        fixed (
            int* start = Starts,
                column = Columns
        )
        {
            for (nint i = 0; i < target.Rows; i++)
            {
                T* sums = to + i * target.RowStride;
                for (nint row = first + i * step, last = row + run; row < last; row++, sums += width)
                {
                    nint at = start[row];
                    nint end = start[row + 1];
                    var factor = new Vector<T>(at < end ? value[at] : T.Zero);
                    T* own = at < end ? from + column[at] * stride : from;
                    for (nint j = 0; j < width; j += Vector<T>.Count)
                        (factor * Vector.Load(own + j)).Store(sums + j);
                    for (at++; at < end; at++)
                        AddRow(value[at], from + column[at] * stride, sums, width);
                }
            }
        }
    }

    /// <summary>The same in double precision, with other values in the same places, and for any width.</summary>
    [MethodImpl(Simd.Hot)]
    public void MultiplyRunsPrecisely(double[] values, int first, int run, in Strided<T> source, in Matrix target)
    {
        nint width = source.Columns;
        nint stride = source.RowStride;
        fixed (T* from = &source[0, 0])
        fixed (
            double* to = &target[0, 0],
                value = values
        )
        fixed (
            int* start = Starts,
                column = Columns
        )
        {
            for (nint i = 0; i < target.Rows; i++)
            {
                double* sums = to + i * target.RowStride;
                for (nint row = first + i * run, last = row + run; row < last; row++, sums += width)
                {
                    nint begin = start[row];
                    nint end = start[row + 1];
                    for (nint next = 0; width >= 4 && next < width; next += 4)
                    {
                        // The last four may overlap those before.
                        nint j = Math.Min(next, width - 4);
                        Vector256<double> sum = default;
                        for (nint at = begin; at < end; at++)
                            sum += value[at] * Precision.LoadFour(from + column[at] * stride + j);
                        sum.Store(sums + j);
                    }

                    for (nint j = 0; width < 4 && j < width; j++)
                    {
                        double sum = 0;
                        for (nint at = begin; at < end; at++)
                            sum += value[at] * double.CreateTruncating(from[column[at] * stride + j]);
                        sums[j] = sum;
                    }
                }
            }
        }
    }

    [MethodImpl(Simd.Inline)]
    private static void AddRow(T value, T* row, T* sums, nint width)
    {
        var factor = new Vector<T>(value);
        for (nint j = 0; j < width; j += Vector<T>.Count)
            (factor * Vector.Load(row + j) + Vector.Load(sums + j)).Store(sums + j);
    }

    private static void RequireWidths(in Strided<T> source, int run, in Strided<T> target)
    {
        if (source.Columns % Vector<T>.Count != 0 || target.Columns != run * source.Columns)
            throw new ArgumentException("The widths of a sparse product do not match.");
    }
}
