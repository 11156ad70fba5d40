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

                // The last four may overlap those before.
                for (nint j = 0; j < length - 4; j += 4)
                    LoadFour(from + j).Store(to + j);
                if (length >= 4)
                    LoadFour(from + length - 4).Store(to + length - 4);
                for (nint j = 0; length < 4 && j < length; j++)
                    to[j] = double.CreateTruncating(from[j]);
            }
        }
    }

    /// <summary>Four numbers of either precision, as doubles.</summary>
    [MethodImpl(Simd.Inline)]
    public static Vector256<double> LoadFour<T>(T* source)
        where T : unmanaged =>
        typeof(T) == typeof(double)
            ? Vector256.Load((double*)source)
            : Vector256.WidenLower(Vector128.Load((float*)source).ToVector256Unsafe());
}
