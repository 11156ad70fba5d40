using System.Numerics;
using System.Runtime.CompilerServices;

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
        RequireWidths(source.Columns % Vector<T>.Count == 0 && target.Columns == source.Columns);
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
    /// first + i · <paramref name="step"/> on. Unless the width is a multiple of <see cref="Simd.ThinStep"/>, each product
    /// spills into the place of the next, and both matrices must be <see cref="WithSlack"/>.
    /// </summary>
    [MethodImpl(Simd.Hot)]
    public void MultiplyRuns(int first, int run, int step, in Strided<T> source, in Strided<T> target)
    {
        bool staysInside = source.Columns % Vector<T>.Count == 0 || (HasSlack(source) && HasSlack(target));
        RequireWidths(staysInside && target.Columns == run * source.Columns);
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

    /// <summary>A matrix from a buffer that <see cref="MultiplyRuns"/> takes at any width.</summary>
    public static Strided<T> WithSlack(MatrixBuffer<T> buffer, int rows, int columns) =>
        buffer.Shape(rows + Vector<T>.Count, columns).RowRange(0, rows);

    [MethodImpl(Simd.Inline)]
    private static void AddRow(T value, T* row, T* sums, nint width)
    {
        var factor = new Vector<T>(value);
        for (nint j = 0; j < width; j += Vector<T>.Count)
            (factor * Vector.Load(row + j) + Vector.Load(sums + j)).Store(sums + j);
    }

    private static bool HasSlack(in Strided<T> matrix) =>
        matrix.RowStride == matrix.Columns
        && matrix.Offset + matrix.Rows * matrix.Columns + Vector<T>.Count <= matrix.Data.Length;

    private static void RequireWidths(bool match)
    {
        if (!match)
            throw new ArgumentException("The widths of a sparse product do not match.");
    }
}
