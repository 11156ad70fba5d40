using System.Runtime.CompilerServices;

namespace V2RDM.Numerics;

/// <summary>
/// Eigenvalues of a tridiagonal matrix of norm at most 1 by bisection, one eigenvalue in each lane of two vectors.
/// The Sturm sequence is that of the leading minors, which needs no division. <c>squares[i]</c> is minus the square of
/// the entry between rows i − 1 and i, and is never zero.
/// </summary>
internal static unsafe class Sturm<T>
    where T : unmanaged, ILanes<T>
{
    /// <summary>From this number on, adding one to the bits of a double adds one to its value.</summary>
    private const double CountOrigin = 1L << 52;

    /// <summary>
    /// The usual width of the final bracket. Inverse iteration and a Rayleigh quotient supply the remaining bits.
    /// </summary>
    public const double Resolution = 1.0 / (1L << 42);

    /// <summary>The width for an eigenvalue that is wanted by itself.</summary>
    public const double FinestResolution = 1.0 / (1L << 50);

    /// <summary>0, 1, 2, … across the lanes.</summary>
    [MethodImpl(Simd.Inline)]
    public static T LaneNumbers()
    {
        ReadOnlySpan<double> numbers = [0, 1, 2, 3, 4, 5, 6, 7];
        fixed (double* first = numbers)
            return T.Load(first);
    }

    /// <summary>How many eigenvalues lie below −<see cref="Resolution"/> and above +<see cref="Resolution"/>.</summary>
    [MethodImpl(Simd.Hot)]
    public static (int Negative, int Positive) Inertia(double* diagonal, double* squares, int n)
    {
        double* points = stackalloc double[2 * T.Count];
        T.Store(points, T.Broadcast(-Resolution));
        T.Store(points + T.Count, T.Broadcast(Resolution));
        CountBelow(diagonal, squares, n, points);
        return ((int)points[0], n - (int)points[T.Count]);
    }

    /// <summary>
    /// The eigenvalues numbered from <paramref name="first"/> in ascending order, which must lie within
    /// <paramref name="width"/> above −1. The width and the resolution are powers of two.
    /// </summary>
    [MethodImpl(Simd.Hot)]
    public static void Bisect(
        double* diagonal,
        double* squares,
        int n,
        int first,
        double width,
        double resolution,
        double* values
    )
    {
        double* points = stackalloc double[2 * T.Count];
        T wantedA = LaneNumbers() + T.Broadcast(first);
        T wantedB = wantedA + T.Broadcast(T.Count);
        T a = T.Broadcast(-1);
        T b = a;
        for (; width > resolution; width /= 2)
        {
            T half = T.Broadcast(width / 2);
            T.Store(points, a + half);
            T.Store(points + T.Count, b + half);
            CountBelow(diagonal, squares, n, points);
            a = T.IfLess(wantedA, T.Load(points), a, a + half);
            b = T.IfLess(wantedB, T.Load(points + T.Count), b, b + half);
        }

        T.Store(values, a + T.Broadcast(width / 2));
        T.Store(values + T.Count, b + T.Broadcast(width / 2));
    }

    /// <summary>Replaces each point by the number of eigenvalues below it.</summary>
    [MethodImpl(Simd.Hot)]
    private static void CountBelow(double* diagonal, double* squares, nint n, double* points)
    {
        T x = T.Load(points);
        T y = T.Load(points + T.Count);
        T origin = T.Broadcast(CountOrigin);
        T countX = origin;
        T countY = origin;

        // p and q are the leading minors of the matrix less x and less y. Each change of sign is an eigenvalue below.
        T p = T.Broadcast(1);
        T q = p;
        T previousP = default;
        T previousQ = default;
        for (nint i = 0; i < n; )
        {
            for (nint end = Math.Min(n, i + 8); i < end; i++)
            {
                T d = T.Broadcast(diagonal[i]);
                T e = T.Broadcast(squares[i]);
                T nextP = T.MultiplyAdd(d - x, p, e * previousP);
                T nextQ = T.MultiplyAdd(d - y, q, e * previousQ);
                countX = T.CountSignChange(countX, p, nextP);
                countY = T.CountSignChange(countY, q, nextQ);
                previousP = p;
                p = nextP;
                previousQ = q;
                q = nextQ;
            }

            // The minors shrink or grow geometrically. A power of two brings them back without rounding.
            T scaleP = T.InversePowerOfTwo(T.Abs(p) + T.Abs(previousP));
            T scaleQ = T.InversePowerOfTwo(T.Abs(q) + T.Abs(previousQ));
            p *= scaleP;
            previousP *= scaleP;
            q *= scaleQ;
            previousQ *= scaleQ;
        }

        T.Store(points, countX - origin);
        T.Store(points + T.Count, countY - origin);
    }
}
