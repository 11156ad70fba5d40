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
        int length = source.Columns;
        for (int i = 0; i < source.Rows; i++)
        {
            fixed (T* from = source.Row(i))
            fixed (double* to = target.Row(i)[..length])
            {
                int j = 0;
                for (; j + 4 <= length; j += 4)
                    LoadFour(from + j).Store(to + j);
                for (; j < length; j++)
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
