using System.Runtime.CompilerServices;

namespace V2RDM.Numerics;

/// <summary>
/// A sequence of Householder reflections I − u uᵀ (|u|² = 2, or u = 0), kept in groups of four
/// so that applying them is bound by arithmetic and not by memory.
/// </summary>
internal sealed unsafe class Reflectors<T>(int capacity)
    where T : unmanaged, ILanes<T>
{
    private readonly Group[] groups = new Group[capacity];
    private int count;

    /// <summary>
    /// Turns x into the u that reflects x onto its first axis, and returns the first entry of the image.
    /// </summary>
    [MethodImpl(Simd.Hot)]
    public static double Make(double* x, int length)
    {
        double head = x[0];
        double tail = Vectors<T>.Dot(x + 1, x + 1, length - 1);
        if (tail < 1e-280)
        {
            new Span<double>(x, length).Clear();
            return head;
        }

        double square = head * head + tail;
        double image = -Math.CopySign(Math.Sqrt(square), head);
        double scale = 1 / Math.Sqrt(square - head * image);
        Vectors<T>.Scale(scale, x + 1, x + 1, length - 1);
        x[0] = (head - image) * scale;
        return image;
    }

    public void Clear() => count = 0;

    /// <summary>
    /// Appends four reflections, <paramref name="stride"/> apart in memory, that act on the same range of rows.
    /// </summary>
    [MethodImpl(Simd.Hot)]
    public void Append(double* u, int stride, int firstRow, int length)
    {
        double* u1 = u + stride;
        double* u2 = u1 + stride;
        double* u3 = u2 + stride;
        groups[count++] = new Group
        {
            Vectors = u,
            Stride = stride,
            FirstRow = firstRow,
            Length = length,
            Dot01 = Vectors<T>.Dot(u, u1, length),
            Dot02 = Vectors<T>.Dot(u, u2, length),
            Dot03 = Vectors<T>.Dot(u, u3, length),
            Dot12 = Vectors<T>.Dot(u1, u2, length),
            Dot13 = Vectors<T>.Dot(u1, u3, length),
            Dot23 = Vectors<T>.Dot(u2, u3, length),
        };
    }

    /// <summary>
    /// Multiplies successive panels, each two vectors wide, by the product of all reflections: the last one acts first.
    /// </summary>
    [MethodImpl(Simd.Hot)]
    public void Apply(double* panels, int panelCount, int rows)
    {
        for (int index = count - 1; index >= 0; index--)
        {
            for (int panel = 0; panel < panelCount; panel++)
                Apply(groups[index], panels + panel * rows * 2 * T.Count);
        }
    }

    [MethodImpl(Simd.Inline)]
    private static void Apply(in Group g, double* panel)
    {
        double* u0 = g.Vectors;
        double* u1 = u0 + g.Stride;
        double* u2 = u1 + g.Stride;
        double* u3 = u2 + g.Stride;
        double* first = panel + g.FirstRow * 2 * T.Count;
        double* z = first;
        nint length = g.Length;
        T a0 = default;
        T a1 = default;
        T a2 = default;
        T a3 = default;
        T b0 = default;
        T b1 = default;
        T b2 = default;
        T b3 = default;
        T u;
        for (nint i = 0; i < length; i++, z += 2 * T.Count)
        {
            T x = T.Load(z);
            T y = T.Load(z + T.Count);
            u = T.Broadcast(u0[i]);
            a0 = T.MultiplyAdd(u, x, a0);
            b0 = T.MultiplyAdd(u, y, b0);
            u = T.Broadcast(u1[i]);
            a1 = T.MultiplyAdd(u, x, a1);
            b1 = T.MultiplyAdd(u, y, b1);
            u = T.Broadcast(u2[i]);
            a2 = T.MultiplyAdd(u, x, a2);
            b2 = T.MultiplyAdd(u, y, b2);
            u = T.Broadcast(u3[i]);
            a3 = T.MultiplyAdd(u, x, a3);
            b3 = T.MultiplyAdd(u, y, b3);
        }

        Resolve(g, ref a0, ref a1, ref a2, ref a3);
        Resolve(g, ref b0, ref b1, ref b2, ref b3);
        z = first;
        for (nint i = 0; i < length; i++, z += 2 * T.Count)
        {
            T x = T.Load(z);
            T y = T.Load(z + T.Count);
            u = T.Broadcast(u3[i]);
            x = T.MultiplyAdd(u, a3, x);
            y = T.MultiplyAdd(u, b3, y);
            u = T.Broadcast(u2[i]);
            x = T.MultiplyAdd(u, a2, x);
            y = T.MultiplyAdd(u, b2, y);
            u = T.Broadcast(u1[i]);
            x = T.MultiplyAdd(u, a1, x);
            y = T.MultiplyAdd(u, b1, y);
            u = T.Broadcast(u0[i]);
            x = T.MultiplyAdd(u, a0, x);
            y = T.MultiplyAdd(u, b0, y);
            T.Store(z, x);
            T.Store(z + T.Count, y);
        }
    }

    /// <summary>
    /// From the dot products with the untouched vector to the multiple of each u that is added to it.
    /// </summary>
    [MethodImpl(Simd.Inline)]
    private static void Resolve(in Group g, ref T c0, ref T c1, ref T c2, ref T c3)
    {
        c3 = default(T) - c3;
        c2 = default(T) - T.MultiplyAdd(T.Broadcast(g.Dot23), c3, c2);
        c1 = default(T) - T.MultiplyAdd(T.Broadcast(g.Dot12), c2, T.MultiplyAdd(T.Broadcast(g.Dot13), c3, c1));
        c0 = T.MultiplyAdd(T.Broadcast(g.Dot02), c2, T.MultiplyAdd(T.Broadcast(g.Dot03), c3, c0));
        c0 = default(T) - T.MultiplyAdd(T.Broadcast(g.Dot01), c1, c0);
    }

    private struct Group
    {
        public double* Vectors;
        public int Stride;
        public int FirstRow;
        public int Length;
        public double Dot01;
        public double Dot02;
        public double Dot03;
        public double Dot12;
        public double Dot13;
        public double Dot23;
    }
}
