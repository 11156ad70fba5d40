using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace V2RDM.Numerics;

/// <summary>Moves row-major matrices between single and double precision.</summary>
internal static unsafe class Precision
{
    /// <summary>A matrix under the name of a type that is known to be its own.</summary>
    [MethodImpl(Simd.Inline)]
    public static ref readonly Strided<TSame> Same<T, TSame>(in Strided<T> matrix)
        where T : unmanaged, IFloatingPointIeee754<T>
        where TSame : unmanaged, IFloatingPointIeee754<TSame> =>
        ref Unsafe.As<Strided<T>, Strided<TSame>>(ref Unsafe.AsRef(in matrix));

    /// <summary>A rounded copy.</summary>
    public static Strided<T> Rounded<T>(Matrix source)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        var target = new Strided<T>(source.Rows, source.Columns);
        Round(source, target);
        return target;
    }

    /// <summary>An exact copy.</summary>
    public static Matrix Widened<T>(Strided<T> source)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        var target = new Matrix(source.Rows, source.Columns);
        Widen(source, target);
        return target;
    }

    [MethodImpl(Simd.Hot)]
    public static void Round<T>(Matrix source, Strided<T> target)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        for (int i = 0; i < source.Rows; i++)
        {
            Span<double> from = source.Row(i);
            Span<T> to = target.Row(i)[..from.Length];
            for (int j = 0; j < from.Length; j++)
                to[j] = T.CreateTruncating(from[j]);
        }
    }

    [MethodImpl(Simd.Hot)]
    public static void Widen<T>(Strided<T> source, Matrix target)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        nint length = source.Columns;
        if (source.Rows == 0 || length == 0)
            return;
        ArgumentOutOfRangeException.ThrowIfLessThan(target.Rows, source.Rows);
        ArgumentOutOfRangeException.ThrowIfLessThan(target.Columns, source.Columns);
        fixed (T* firstSource = &source[0, 0])
        fixed (double* firstTarget = &target[0, 0])
        {
            for (nint i = 0; i < source.Rows; i++)
            {
                T* from = firstSource + i * source.RowStride;
                double* to = firstTarget + i * target.RowStride;

                if (length < 4)
                {
                    for (nint j = 0; j < length; j++)
                        to[j] = double.CreateTruncating(from[j]);
                    continue;
                }

                // The last four may overlap those before.
                for (nint j = 0; j < length - 4; j += 4)
                    LoadFour(from + j).Store(to + j);
                LoadFour(from + length - 4).Store(to + length - 4);
            }
        }
    }

    /// <summary>target = source, with each row multiplied by a factor, in the precision of the target.</summary>
    [MethodImpl(Simd.Hot)]
    public static void ScaleRows<T, TTarget>(Strided<T> source, ReadOnlySpan<double> factors, Strided<TTarget> target)
        where T : unmanaged, IFloatingPointIeee754<T>
        where TTarget : unmanaged, IFloatingPointIeee754<TTarget>
    {
        int inVectors = typeof(T) == typeof(TTarget) ? source.Columns / Vector128<T>.Count * Vector128<T>.Count : 0;
        for (int i = 0; i < source.Rows; i++)
        {
            Span<T> from = source.Row(i);
            Span<TTarget> to = target.Row(i);
            TTarget factor = TTarget.CreateTruncating(factors[i]);
            for (int j = 0; j < inVectors; j += Vector128<T>.Count)
                (factor * Vector128.Create<T>(from[j..]).As<T, TTarget>()).CopyTo(to[j..]);
            for (int j = inVectors; j < from.Length; j++)
                to[j] = factor * TTarget.CreateTruncating(from[j]);
        }
    }

    /// <summary>The squared norm, summed in double precision.</summary>
    [MethodImpl(Simd.Inline)]
    public static double SumOfSquares<T>(Span<T> numbers)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        Vector256<double> sums = default;
        int j = 0;
        fixed (T* first = numbers)
        {
            for (; j + 4 <= numbers.Length; j += 4)
            {
                Vector256<double> four = LoadFour(first + j);
                sums += four * four;
            }
        }

        double sum = Vector256.Sum(sums);
        foreach (T number in numbers[j..])
            sum += double.CreateTruncating(number) * double.CreateTruncating(number);
        return sum;
    }

    /// <summary>Four numbers of either precision, as doubles.</summary>
    [MethodImpl(Simd.Inline)]
    private static Vector256<double> LoadFour<T>(T* source)
        where T : unmanaged =>
        typeof(T) == typeof(double)
            ? Vector256.Load((double*)source)
            : Vector256.WidenLower(Vector128.Load((float*)source).ToVector256Unsafe());
}
