using System.Runtime.CompilerServices;

namespace V2RDM.Numerics;

/// <summary>
/// Sparse rows times dense data. A span only marks where its data begins, and indices are not checked.
/// </summary>
internal static unsafe class SparseStrip
{
    /// <summary>The columns of a strip.</summary>
    public const int Width = 32;

    /// <summary>sums = Σ value · (that row of a row-major strip).</summary>
    public static void Combine(int[] rows, double[] values, ReadOnlySpan<double> strip, Span<double> sums)
    {
        fixed (int* row = rows)
        fixed (
            double* value = values,
                source = strip,
                target = sums[..Width]
        )
        {
            if (Simd.Width == 8)
                Combine<Lanes512>(row, value, rows.Length, source, target);
            else if (Simd.Width == 4)
                Combine<Lanes256>(row, value, rows.Length, source, target);
            else
                Combine<Lanes128>(row, value, rows.Length, source, target);
        }
    }

    /// <summary>target[j] += Σ ± table[place / 2] over the places of row j, with minus for an odd place.</summary>
    [MethodImpl(Simd.Hot)]
    public static void AddSigned(int[] starts, int[] places, ReadOnlySpan<double> table, Span<double> target)
    {
        fixed (int* first = places)
        fixed (double* data = table)
        {
            int* place = first;
            for (int j = 0; j < target.Length; j++)
            {
                double sum = 0;
                for (int* end = first + starts[j + 1]; place < end; place++)
                {
                    // The lowest bit of the place goes to the sign bit of the number, which needs no branch.
                    long bits = ((long*)data)[*place >> 1];
                    long sign = (long)*place << 63;
                    sum += BitConverter.Int64BitsToDouble(bits ^ sign);
                }

                target[j] += sum;
            }
        }
    }

    [MethodImpl(Simd.Hot)]
    private static void Combine<T>(int* rows, double* values, int count, double* strip, double* sums)
        where T : unmanaged, ILanes<T>
    {
        for (int j = 0; j < Width; j += 4 * T.Count)
        {
            T a = default;
            T b = default;
            T c = default;
            T d = default;
            for (nint k = 0; k < count; k++)
            {
                T value = T.Broadcast(values[k]);
                double* row = strip + (nint)rows[k] * Width + j;
                a = T.MultiplyAdd(value, T.Load(row), a);
                b = T.MultiplyAdd(value, T.Load(row + T.Count), b);
                c = T.MultiplyAdd(value, T.Load(row + 2 * T.Count), c);
                d = T.MultiplyAdd(value, T.Load(row + 3 * T.Count), d);
            }

            T.Store(sums + j, a);
            T.Store(sums + j + T.Count, b);
            T.Store(sums + j + 2 * T.Count, c);
            T.Store(sums + j + 3 * T.Count, d);
        }
    }
}
