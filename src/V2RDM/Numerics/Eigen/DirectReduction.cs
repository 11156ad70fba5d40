using System.Runtime.CompilerServices;

namespace V2RDM.Numerics;

/// <summary>
/// Householder reduction of a symmetric matrix that fits the cache to tridiagonal form. Each step reads the matrix
/// once: it applies the previous reflection and multiplies by the next in the same pass.
/// </summary>
internal static unsafe class DirectReduction<T>
    where T : unmanaged, ILanes<T>
{
    /// <summary>
    /// The matrix is held as its upper triangle, with the square tiles of this side on the diagonal filled in.
    /// </summary>
    public const int Tile = Simd.Line;

    /// <summary>
    /// Destroys <paramref name="a"/>, which is zero-padded to whole tiles, and appends the reflections.
    /// </summary>
    [MethodImpl(Simd.Hot)]
    public static void Reduce(
        double* a,
        int n,
        int stride,
        double* diagonal,
        double* offDiagonal,
        Reflectors<T> reflectors,
        Arena arena
    )
    {
        // The previous reflection is still to be applied, as A −= v wᵀ + w vᵀ. The next one is u, and y = A u.
        int padded = Simd.RoundUp(n, Tile);
        double* vectors = arena.Take(padded * stride);
        double* v = arena.TakeZeros(padded);
        double* w = arena.TakeZeros(padded);
        double* y = arena.Take(padded);
        for (int k = 0; k < n; k++)
        {
            int start = k & -Tile;
            double* row = a + k * stride;
            double* u = vectors + k * stride;
            T vk = T.Broadcast(-v[k]);
            T wk = T.Broadcast(-w[k]);
            for (int j = start; j < padded; j += T.Count)
            {
                T entry = T.MultiplyAdd(wk, T.Load(v + j), T.Load(row + j));
                T.Store(u + j, T.MultiplyAdd(vk, T.Load(w + j), entry));
                T.Store(y + j, default);
            }

            diagonal[k] = u[k];
            for (int j = start; j <= k; j++)
                u[j] = 0;
            if (k == n - 1)
                break;
            offDiagonal[k] = Reflectors<T>.Make(u + k + 1, n - k - 1);

            // Down the rows and up again by turns: each pass begins with those that the last one left in the cache.
            int top = (k + 1) & -4;
            int bottom = (n - 1) & -4;
            int step = k % 2 == 0 ? 4 : -4;
            for (int i = step > 0 ? top : bottom; i >= top && i <= bottom; i += step)
                UpdateAndMultiply(a + i * stride, stride, i, padded, v, w, u, y);

            // w = y − ½ (y · u) u.
            int length = padded - start;
            double overlap = Vectors<T>.Dot(y + start, u + start, length);
            Vectors<T>.MultiplyAdd(-0.5 * overlap, u + start, y + start, w + start, length);
            for (int j = start; j <= k; j++)
                w[j] = 0;
            v = u;
        }

        new Span<double>(vectors + n * stride, (Simd.RoundUp(n, 4) - n) * stride).Clear();
        for (int k = 0; k < n - 2; k += 4)
            reflectors.Append(vectors + k * stride + k + 1, stride, k + 1, n - k - 1);
    }

    /// <summary>For four rows from <paramref name="i"/>: A −= v wᵀ + w vᵀ, then their share of y += A u.</summary>
    [MethodImpl(Simd.Hot)]
    private static void UpdateAndMultiply(
        double* r0,
        nint stride,
        nint i,
        nint end,
        double* v,
        double* w,
        double* u,
        double* y
    )
    {
        double* r1 = r0 + stride;
        double* r2 = r1 + stride;
        double* r3 = r2 + stride;
        T v0 = T.Broadcast(v[i]);
        T v1 = T.Broadcast(v[i + 1]);
        T v2 = T.Broadcast(v[i + 2]);
        T v3 = T.Broadcast(v[i + 3]);
        T w0 = T.Broadcast(w[i]);
        T w1 = T.Broadcast(w[i + 1]);
        T w2 = T.Broadcast(w[i + 2]);
        T w3 = T.Broadcast(w[i + 3]);
        T u0 = T.Broadcast(u[i]);
        T u1 = T.Broadcast(u[i + 1]);
        T u2 = T.Broadcast(u[i + 2]);
        T u3 = T.Broadcast(u[i + 3]);
        T s0 = default;
        T s1 = default;
        T s2 = default;
        T s3 = default;
        nint beyondTile = (i & -Tile) + Tile;
        for (nint j = i & -Tile; j < end; j += T.Count)
        {
            T vj = default(T) - T.Load(v + j);
            T wj = default(T) - T.Load(w + j);
            T uj = T.Load(u + j);
            T x0 = T.MultiplyAdd(v0, wj, T.MultiplyAdd(w0, vj, T.Load(r0 + j)));
            T x1 = T.MultiplyAdd(v1, wj, T.MultiplyAdd(w1, vj, T.Load(r1 + j)));
            T x2 = T.MultiplyAdd(v2, wj, T.MultiplyAdd(w2, vj, T.Load(r2 + j)));
            T x3 = T.MultiplyAdd(v3, wj, T.MultiplyAdd(w3, vj, T.Load(r3 + j)));
            T.Store(r0 + j, x0);
            T.Store(r1 + j, x1);
            T.Store(r2 + j, x2);
            T.Store(r3 + j, x3);
            s0 = T.MultiplyAdd(x0, uj, s0);
            s1 = T.MultiplyAdd(x1, uj, s1);
            s2 = T.MultiplyAdd(x2, uj, s2);
            s3 = T.MultiplyAdd(x3, uj, s3);
            if (j < beyondTile)
                continue;

            // Beyond the diagonal tile, an entry also stands for its mirror image below the diagonal.
            T mirrored = T.MultiplyAdd(x0, u0, T.Load(y + j));
            mirrored = T.MultiplyAdd(x1, u1, mirrored);
            mirrored = T.MultiplyAdd(x2, u2, mirrored);
            T.Store(y + j, T.MultiplyAdd(x3, u3, mirrored));
        }

        y[i] += T.Sum(s0);
        y[i + 1] += T.Sum(s1);
        y[i + 2] += T.Sum(s2);
        y[i + 3] += T.Sum(s3);
    }
}
