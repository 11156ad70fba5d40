using System.Runtime.CompilerServices;

namespace V2RDM.Numerics;

/// <summary>
/// Arithmetic between double-precision vectors and a history of single-precision ones, <c>stride</c> apart.
/// Lengths are multiples of a cache line, and sums are taken in double precision.
/// </summary>
internal abstract unsafe class HistoryKernel
{
    public static HistoryKernel Instance { get; } =
        Simd.Width switch
        {
            8 => new HistoryKernel<Lanes512>(),
            4 => new HistoryKernel<Lanes256>(),
            _ => new HistoryKernel<Lanes128>(),
        };

    /// <summary>
    /// Writes <c>current − previous</c> to <paramref name="difference"/>, and then current to previous.
    /// </summary>
    public abstract void Record(double* current, double* previous, float* difference, int length);

    /// <summary>
    /// The dot products of each history vector with <paramref name="newest"/> and with <paramref name="x"/>,
    /// interleaved.
    /// </summary>
    public abstract void Dots(
        float* history,
        nint stride,
        int count,
        float* newest,
        double* x,
        int length,
        double* results
    );

    /// <summary>x −= Σ weight · history vector.</summary>
    public abstract void Subtract(float* history, nint stride, int count, double* weights, double* x, int length);
}

internal sealed unsafe class HistoryKernel<T> : HistoryKernel
    where T : unmanaged, ILanes<T>
{
    [MethodImpl(Simd.Hot)]
    public override void Record(double* current, double* previous, float* difference, int length)
    {
        for (nint i = 0; i < length; i += T.Count)
        {
            T.StoreSingles(difference + i, T.Load(current + i) - T.Load(previous + i));
            T.Store(previous + i, T.Load(current + i));
        }
    }

    [MethodImpl(Simd.Hot)]
    public override void Dots(
        float* history,
        nint stride,
        int count,
        float* newest,
        double* x,
        int length,
        double* results
    )
    {
        // Four vectors at a time; past the end the last one is repeated, and the results have room for that.
        for (int k = 0; k < count; k += 4, results += 8)
        {
            float* h0 = history + k * stride;
            float* h1 = k + 1 < count ? h0 + stride : h0;
            float* h2 = k + 2 < count ? h1 + stride : h1;
            float* h3 = k + 3 < count ? h2 + stride : h2;
            T a0 = default;
            T a1 = default;
            T a2 = default;
            T a3 = default;
            T b0 = default;
            T b1 = default;
            T b2 = default;
            T b3 = default;
            T h;
            for (nint i = 0; i < length; i += T.Count)
            {
                T a = T.LoadSingles(newest + i);
                T b = T.Load(x + i);
                h = T.LoadSingles(h0 + i);
                a0 = T.MultiplyAdd(h, a, a0);
                b0 = T.MultiplyAdd(h, b, b0);
                h = T.LoadSingles(h1 + i);
                a1 = T.MultiplyAdd(h, a, a1);
                b1 = T.MultiplyAdd(h, b, b1);
                h = T.LoadSingles(h2 + i);
                a2 = T.MultiplyAdd(h, a, a2);
                b2 = T.MultiplyAdd(h, b, b2);
                h = T.LoadSingles(h3 + i);
                a3 = T.MultiplyAdd(h, a, a3);
                b3 = T.MultiplyAdd(h, b, b3);
            }

            results[0] = T.Sum(a0);
            results[1] = T.Sum(b0);
            results[2] = T.Sum(a1);
            results[3] = T.Sum(b1);
            results[4] = T.Sum(a2);
            results[5] = T.Sum(b2);
            results[6] = T.Sum(a3);
            results[7] = T.Sum(b3);
        }
    }

    [MethodImpl(Simd.Hot)]
    public override void Subtract(float* history, nint stride, int count, double* weights, double* x, int length)
    {
        // Four vectors at a time; past the end the last one is repeated, with no weight.
        for (int k = 0; k < count; k += 4)
        {
            float* h0 = history + k * stride;
            float* h1 = k + 1 < count ? h0 + stride : h0;
            float* h2 = k + 2 < count ? h1 + stride : h1;
            float* h3 = k + 3 < count ? h2 + stride : h2;
            T w0 = T.Broadcast(-weights[k]);
            T w1 = T.Broadcast(k + 1 < count ? -weights[k + 1] : 0);
            T w2 = T.Broadcast(k + 2 < count ? -weights[k + 2] : 0);
            T w3 = T.Broadcast(k + 3 < count ? -weights[k + 3] : 0);
            for (nint i = 0; i < length; i += T.Count)
            {
                T sum = T.MultiplyAdd(w0, T.LoadSingles(h0 + i), T.Load(x + i));
                sum = T.MultiplyAdd(w1, T.LoadSingles(h1 + i), sum);
                sum = T.MultiplyAdd(w2, T.LoadSingles(h2 + i), sum);
                T.Store(x + i, T.MultiplyAdd(w3, T.LoadSingles(h3 + i), sum));
            }
        }
    }
}
