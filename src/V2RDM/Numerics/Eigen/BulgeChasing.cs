using System.Runtime.CompilerServices;

namespace V2RDM.Numerics;

/// <summary>
/// The second stage for a large symmetric matrix: from a band to tridiagonal form. Each sweep clears one row and
/// chases the fill that this causes down the band.
/// </summary>
internal static unsafe class BulgeChasing<T>
    where T : unmanaged, ILanes<T>
{
    private const int Band = BandReduction<T>.Band;

    /// <summary>A stored row: zeros left of the diagonal, the band, and room for the bulge.</summary>
    private const int RowLength = 2 * Band + Simd.Line;
    private const int Stride = RowLength - 1;

    /// <summary>The reflections of four successive sweeps, each one row further down, make one group.</summary>
    private const int GroupStride = Band + 4;

    /// <summary>An upper bound on the groups of reflections that a matrix of side n needs.</summary>
    public static int GroupCount(int n) => (n / 4 + 1) * (n / Band + 4) / 2 + n / Band + 1;

    public static int ScratchLength(int n) =>
        GroupCount(n) * 4 * GroupStride + (n + 3 * Band) * RowLength + n * Simd.Line;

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
        // Entry (i, j) is band[i * Stride + j]. Zero rows past the end spare every step an edge case.
        double* band = arena.TakeZeros((n + 3 * Band) * RowLength) + Simd.Line;
        for (int i = 0; i < n; i++)
        {
            var row = new Span<double>(a + i * stride + i, Math.Min(Band + 1, n - i));
            row.CopyTo(new Span<double>(band + i * RowLength, Band + 1));
        }

        for (int first = 0; first < n - 2; first += 4)
        {
            int steps = (n - 2 - first + Band - 1) / Band;
            double* stored = arena.TakeZeros(steps * 4 * GroupStride);
            for (int k = 0; k < 4; k++)
            {
                for (int step = 0, top = first + k + 1; top < n - 1; step++, top += Band)
                    Step(band + top * RowLength, step == 0 ? 1 : Band, stored + (step * 4 + k) * GroupStride + k);
            }

            // Neighbouring groups share rows, and on those rows the lower group acted first, so it is appended first.
            for (int step = steps - 1; step >= 0; step--)
            {
                int top = first + 1 + step * Band;
                reflectors.Append(stored + step * 4 * GroupStride, GroupStride, top, Math.Min(Band + 3, n - top));
            }
        }

        for (int i = 0; i < n; i++)
        {
            diagonal[i] = band[i * RowLength];
            offDiagonal[i] = band[i * RowLength + 1];
        }
    }

    /// <summary>
    /// Clears the row that lies <paramref name="above"/> rows over the diagonal block at <paramref name="block"/>.
    /// </summary>
    [MethodImpl(Simd.Hot)]
    private static void Step(double* block, int above, double* u)
    {
        double* source = block - above * Stride;
        for (int j = 0; j < Band; j += T.Count)
        {
            T.Store(u + j, T.Load(source + j));
            T.Store(source + j, default);
        }

        source[0] = Reflectors<T>.Make(u, Band);

        // The other rows above the block are reflected from the right: row −= (row · u) u.
        for (double* row = source + Stride; row < block; row += Stride)
        {
            T sum = default;
            for (int j = 0; j < Band; j += T.Count)
                sum = T.MultiplyAdd(T.Load(row + j), T.Load(u + j), sum);
            T factor = T.Broadcast(-T.Sum(sum));
            for (int j = 0; j < Band; j += T.Count)
                T.Store(row + j, T.MultiplyAdd(factor, T.Load(u + j), T.Load(row + j)));
        }

        // For the diagonal block A and the block B to its right: y = A u and z = Bᵀ u.
        // A is held as its upper triangle, whose rows give one part of y and whose columns give the other.
        double* y = stackalloc double[3 * Band];
        double* rowParts = y + Band;
        double* z = rowParts + Band;
        for (int j = 0; j < Band; j += T.Count)
        {
            T.Store(y + j, default);
            T.Store(z + j, default);
        }

        for (int i = 0; i < Band; i++)
        {
            double* row = block + i * Stride;
            T sum = default;
            T ui = T.Broadcast(u[i]);
            for (int j = i & -T.Count; j < Band; j += T.Count)
            {
                T x = T.Load(row + j);
                sum = T.MultiplyAdd(x, T.Load(u + j), sum);
                T.Store(y + j, T.MultiplyAdd(x, ui, T.Load(y + j)));
            }

            rowParts[i] = T.Sum(sum) - row[i] * u[i];
            for (int j = 0; j < Band; j += T.Count)
                T.Store(z + j, T.MultiplyAdd(T.Load(row + Band + j), ui, T.Load(z + j)));
        }

        Vectors<T>.MultiplyAdd(1, rowParts, y, y, Band);

        // With y −= ½ (y · u) u: A −= u yᵀ + y uᵀ, and B −= u zᵀ. Lanes left of the diagonal stay zero.
        Vectors<T>.MultiplyAdd(-0.5 * Vectors<T>.Dot(y, u, Band), u, y, y, Band);
        T lanes = Sturm<T>.LaneNumbers();
        for (int i = 0; i < Band; i++)
        {
            double* row = block + i * Stride;
            T ui = T.Broadcast(-u[i]);
            T yi = T.Broadcast(-y[i]);
            for (int j = i & -T.Count; j < Band; j += T.Count)
            {
                T x = T.MultiplyAdd(yi, T.Load(u + j), T.Load(row + j));
                x = T.MultiplyAdd(ui, T.Load(y + j), x);
                T.Store(row + j, j < i ? T.IfLess(lanes, T.Broadcast(i - j), default, x) : x);
            }

            for (int j = 0; j < Band; j += T.Count)
                T.Store(row + Band + j, T.MultiplyAdd(ui, T.Load(z + j), T.Load(row + Band + j)));
        }
    }
}
