using System.Runtime.CompilerServices;

namespace V2RDM.Numerics;

/// <summary>The vectors in a row of a tile, as a type, so that each number has its own compiled loop.</summary>
internal interface ITileWidth
{
    static abstract int Vectors { get; }
}

internal readonly struct OneWide : ITileWidth
{
    public static int Vectors => 1;
}

internal readonly struct TwoWide : ITileWidth
{
    public static int Vectors => 2;
}

internal readonly struct ThreeWide : ITileWidth
{
    public static int Vectors => 3;
}

internal readonly struct FourWide : ITileWidth
{
    public static int Vectors => 4;
}

/// <summary>The innermost loop of <see cref="ProductKernel{TVector, T}"/>: six rows of C, held in registers.</summary>
internal static unsafe class ProductTile<TVector, T, TWidth>
    where TVector : unmanaged, IVector<TVector, T>
    where T : unmanaged
    where TWidth : struct, ITileWidth
{
    [MethodImpl(Simd.Hot)]
    public static void Multiply(in TileJob<T> job)
    {
        // Rows past the edge repeat the first one.
        nint row1 = job.Rows > 1 ? job.LeftRowStride : 0;
        nint row2 = job.Rows > 2 ? 2 * job.LeftRowStride : 0;
        nint row3 = job.Rows > 3 ? 3 * job.LeftRowStride : 0;
        nint row4 = job.Rows > 4 ? 4 * job.LeftRowStride : 0;
        nint row5 = job.Rows > 5 ? 5 * job.LeftRowStride : 0;
        TVector c00 = default;
        TVector c01 = default;
        TVector c02 = default;
        TVector c03 = default;
        TVector c10 = default;
        TVector c11 = default;
        TVector c12 = default;
        TVector c13 = default;
        TVector c20 = default;
        TVector c21 = default;
        TVector c22 = default;
        TVector c23 = default;
        TVector c30 = default;
        TVector c31 = default;
        TVector c32 = default;
        TVector c33 = default;
        TVector c40 = default;
        TVector c41 = default;
        TVector c42 = default;
        TVector c43 = default;
        TVector c50 = default;
        TVector c51 = default;
        TVector c52 = default;
        TVector c53 = default;
        T* a = job.Left;
        T* b = job.Right;
        nint leftStep = job.LeftStep;
        nint rightStep = job.RightStep;
        for (nint left = job.Depth; left > 0; left--, a += leftStep, b += rightStep)
        {
            TVector b0 = TVector.Load(b);
            TVector b1 = TWidth.Vectors > 1 ? TVector.Load(b + TVector.Count) : default;
            TVector b2 = TWidth.Vectors > 2 ? TVector.Load(b + 2 * TVector.Count) : default;
            TVector b3 = TWidth.Vectors > 3 ? TVector.Load(b + 3 * TVector.Count) : default;

            TVector x = TVector.Broadcast(*a);
            c00 = TVector.MultiplyAdd(x, b0, c00);
            if (TWidth.Vectors > 1)
                c01 = TVector.MultiplyAdd(x, b1, c01);
            if (TWidth.Vectors > 2)
                c02 = TVector.MultiplyAdd(x, b2, c02);
            if (TWidth.Vectors > 3)
                c03 = TVector.MultiplyAdd(x, b3, c03);

            x = TVector.Broadcast(a[row1]);
            c10 = TVector.MultiplyAdd(x, b0, c10);
            if (TWidth.Vectors > 1)
                c11 = TVector.MultiplyAdd(x, b1, c11);
            if (TWidth.Vectors > 2)
                c12 = TVector.MultiplyAdd(x, b2, c12);
            if (TWidth.Vectors > 3)
                c13 = TVector.MultiplyAdd(x, b3, c13);

            x = TVector.Broadcast(a[row2]);
            c20 = TVector.MultiplyAdd(x, b0, c20);
            if (TWidth.Vectors > 1)
                c21 = TVector.MultiplyAdd(x, b1, c21);
            if (TWidth.Vectors > 2)
                c22 = TVector.MultiplyAdd(x, b2, c22);
            if (TWidth.Vectors > 3)
                c23 = TVector.MultiplyAdd(x, b3, c23);

            x = TVector.Broadcast(a[row3]);
            c30 = TVector.MultiplyAdd(x, b0, c30);
            if (TWidth.Vectors > 1)
                c31 = TVector.MultiplyAdd(x, b1, c31);
            if (TWidth.Vectors > 2)
                c32 = TVector.MultiplyAdd(x, b2, c32);
            if (TWidth.Vectors > 3)
                c33 = TVector.MultiplyAdd(x, b3, c33);

            x = TVector.Broadcast(a[row4]);
            c40 = TVector.MultiplyAdd(x, b0, c40);
            if (TWidth.Vectors > 1)
                c41 = TVector.MultiplyAdd(x, b1, c41);
            if (TWidth.Vectors > 2)
                c42 = TVector.MultiplyAdd(x, b2, c42);
            if (TWidth.Vectors > 3)
                c43 = TVector.MultiplyAdd(x, b3, c43);

            x = TVector.Broadcast(a[row5]);
            c50 = TVector.MultiplyAdd(x, b0, c50);
            if (TWidth.Vectors > 1)
                c51 = TVector.MultiplyAdd(x, b1, c51);
            if (TWidth.Vectors > 2)
                c52 = TVector.MultiplyAdd(x, b2, c52);
            if (TWidth.Vectors > 3)
                c53 = TVector.MultiplyAdd(x, b3, c53);
        }

        TVector factor = TVector.Broadcast(job.Factor);
        T* c = job.Target;
        nint stride = job.TargetStride;
        bool add = job.Adds;
        Finish(c, factor, add, c00, c01, c02, c03);
        Finish(c + stride, factor, add, c10, c11, c12, c13);
        Finish(c + 2 * stride, factor, add, c20, c21, c22, c23);
        Finish(c + 3 * stride, factor, add, c30, c31, c32, c33);
        Finish(c + 4 * stride, factor, add, c40, c41, c42, c43);
        Finish(c + 5 * stride, factor, add, c50, c51, c52, c53);
    }

    [MethodImpl(Simd.Inline)]
    private static void Finish(T* c, TVector factor, bool add, TVector x0, TVector x1, TVector x2, TVector x3)
    {
        Finish(c, factor, add, x0);
        if (TWidth.Vectors > 1)
            Finish(c + TVector.Count, factor, add, x1);
        if (TWidth.Vectors > 2)
            Finish(c + 2 * TVector.Count, factor, add, x2);
        if (TWidth.Vectors > 3)
            Finish(c + 3 * TVector.Count, factor, add, x3);
    }

    [MethodImpl(Simd.Inline)]
    private static void Finish(T* c, TVector factor, bool add, TVector x)
    {
        TVector before = default;
        if (add)
            before = TVector.Load(c);
        TVector.Store(c, TVector.MultiplyAdd(factor, x, before));
    }
}

/// <summary>Target = Factor · Left Right, or that added to it. A step is the stride along the sum.</summary>
internal unsafe struct TileJob<T>
    where T : unmanaged
{
    public T* Left;
    public nint LeftRowStride;
    public nint LeftStep;
    public T* Right;
    public nint RightStep;
    public T* Target;
    public nint TargetStride;
    public int Rows;
    public int Depth;
    public T Factor;
    public bool Adds;
}
