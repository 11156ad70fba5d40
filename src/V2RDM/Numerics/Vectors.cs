using System.Numerics;
using System.Runtime.CompilerServices;

namespace V2RDM.Numerics;

/// <summary>
/// Vector arithmetic on spans. The first span sets the length; a destination may be one of the sources.
/// </summary>
internal static unsafe class Vectors
{
    public static double Dot(ReadOnlySpan<double> x, ReadOnlySpan<double> y)
    {
        fixed (
            double* a = x,
                b = y[..x.Length]
        )
        {
            if (Simd.Width == 8)
                return Vectors<Lanes512>.Dot(a, b, x.Length);
            if (Simd.Width == 4)
                return Vectors<Lanes256>.Dot(a, b, x.Length);
            return Vectors<Lanes128>.Dot(a, b, x.Length);
        }
    }

    /// <summary>destination = x − y.</summary>
    public static void Subtract(ReadOnlySpan<double> x, ReadOnlySpan<double> y, Span<double> destination) =>
        MultiplyAdd(-1, y[..x.Length], x, destination);

    public static double Norm(ReadOnlySpan<double> x) => Math.Sqrt(Dot(x, x));

    /// <summary>destination = factor · x + y.</summary>
    public static void MultiplyAdd(
        double factor,
        ReadOnlySpan<double> x,
        ReadOnlySpan<double> y,
        Span<double> destination
    )
    {
        fixed (
            double* a = x,
                b = y[..x.Length],
                c = destination[..x.Length]
        )
        {
            if (Simd.Width == 8)
                Vectors<Lanes512>.MultiplyAdd(factor, a, b, c, x.Length);
            else if (Simd.Width == 4)
                Vectors<Lanes256>.MultiplyAdd(factor, a, b, c, x.Length);
            else
                Vectors<Lanes128>.MultiplyAdd(factor, a, b, c, x.Length);
        }
    }

    /// <summary>y += factor · x.</summary>
    public static void AddScaled(double factor, ReadOnlySpan<double> x, Span<double> y) => MultiplyAdd(factor, x, y, y);

    /// <summary>destination = factor · x.</summary>
    public static void Scale(double factor, ReadOnlySpan<double> x, Span<double> destination)
    {
        fixed (
            double* a = x,
                b = destination[..x.Length]
        )
        {
            if (Simd.Width == 8)
                Vectors<Lanes512>.Scale(factor, a, b, x.Length);
            else if (Simd.Width == 4)
                Vectors<Lanes256>.Scale(factor, a, b, x.Length);
            else
                Vectors<Lanes128>.Scale(factor, a, b, x.Length);
        }
    }

    public static double MaxAbs(ReadOnlySpan<double> x)
    {
        double largest = 0;
        foreach (double value in x)
            largest = Math.Max(largest, Math.Abs(value));
        return largest;
    }

    /// <summary>destination = x · y, entry by entry.</summary>
    [MethodImpl(Simd.Hot)]
    public static void Multiply(ReadOnlySpan<double> x, ReadOnlySpan<double> y, Span<double> destination)
    {
        int i = 0;
        for (; i + Vector<double>.Count <= x.Length; i += Vector<double>.Count)
            (new Vector<double>(x[i..]) * new Vector<double>(y[i..])).CopyTo(destination[i..]);
        for (; i < x.Length; i++)
            destination[i] = x[i] * y[i];
    }
}

/// <summary>The loops behind <see cref="Vectors"/>.</summary>
internal static unsafe class Vectors<T>
    where T : unmanaged, ILanes<T>
{
    [MethodImpl(Simd.Hot)]
    public static double Dot(double* x, double* y, nint length)
    {
        T even = default;
        T odd = default;
        nint i = 0;
        for (; i + 2 * T.Count <= length; i += 2 * T.Count)
        {
            even = T.MultiplyAdd(T.Load(x + i), T.Load(y + i), even);
            odd = T.MultiplyAdd(T.Load(x + i + T.Count), T.Load(y + i + T.Count), odd);
        }

        if (i + T.Count <= length)
        {
            even = T.MultiplyAdd(T.Load(x + i), T.Load(y + i), even);
            i += T.Count;
        }

        double tail = 0;
        for (; i < length; i++)
            tail += x[i] * y[i];
        return T.Sum(even + odd) + tail;
    }

    [MethodImpl(Simd.Hot)]
    public static void MultiplyAdd(double factor, double* x, double* y, double* destination, nint length)
    {
        T f = T.Broadcast(factor);
        nint i = 0;
        for (; i + T.Count <= length; i += T.Count)
            T.Store(destination + i, T.MultiplyAdd(f, T.Load(x + i), T.Load(y + i)));
        for (; i < length; i++)
            destination[i] = factor * x[i] + y[i];
    }

    [MethodImpl(Simd.Hot)]
    public static void Scale(double factor, double* x, double* destination, nint length)
    {
        T f = T.Broadcast(factor);
        nint i = 0;
        for (; i + T.Count <= length; i += T.Count)
            T.Store(destination + i, f * T.Load(x + i));
        for (; i < length; i++)
            destination[i] = factor * x[i];
    }
}
