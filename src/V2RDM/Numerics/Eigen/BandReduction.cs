using System.Runtime.CompilerServices;

namespace V2RDM.Numerics;

/// <summary>
/// The first stage for a symmetric matrix too large for the cache: reduction to a band by blocks of reflections,
/// almost all of it matrix products that threads share (Bischof, Lang and Sun's successive band reduction).
/// </summary>
internal sealed unsafe class BandReduction<T>
    where T : unmanaged, ILanes<T>
{
    /// <summary>Diagonals above the main one that remain.</summary>
    public const int Band = 32;

    /// <summary>
    /// The matrix is held as its upper triangle, with the square tiles of this side on the diagonal filled in.
    /// </summary>
    public const int Tile = 48;

    private readonly Action<int, int> multiplyStrip;
    private readonly Action<int, int> updateStrip;
    private Matrix matrix;
    private Matrix vectors;
    private Matrix image;
    private Matrix left;
    private Matrix right;
    private int corner;

    public BandReduction()
    {
        multiplyStrip = MultiplyStrip;
        updateStrip = UpdateStrip;
    }

    /// <summary>Leaves the band in the upper triangle of <paramref name="a"/> and appends the reflections.</summary>
    public void Reduce(double* a, int n, int stride, Reflectors<T> reflectors, Arena arena, WorkerTeam team)
    {
        double* stored = arena.Take(n * stride);
        int mark = arena.Used;
        matrix = arena.View(a, n, n, stride);
        for (corner = Band; corner < n - 1; corner += Band)
        {
            arena.Used = mark;
            int rest = n - corner;
            int offset = (corner - Band) * stride + corner;
            FactorPanel(a + offset, stored + offset, rest, stride);
            for (int k = 0; k < Math.Min(Band, rest); k += 4)
                reflectors.Append(stored + offset + k * stride + k, stride, corner + k, rest - k);
            ReflectRest(arena.View(stored + offset, Band, rest, stride), arena, team);
        }

        arena.Used = mark;
    }

    /// <summary>Makes the panel's rows lower triangular by reflections from the right.</summary>
    [MethodImpl(Simd.Hot)]
    private static void FactorPanel(double* panel, double* stored, int length, int stride)
    {
        for (int k = 0; k < Band; k++)
        {
            double* u = stored + k * stride;
            new Span<double>(u, Math.Min(k, length)).Clear();
            if (k >= length)
                continue;
            double* diagonal = panel + k * stride + k;
            new Span<double>(diagonal, length - k).CopyTo(new Span<double>(u + k, length - k));
            *diagonal = Reflectors<T>.Make(u + k, length - k);

            // u is zero before k, so the later rows can be reflected from the start of that cache line.
            int from = k & -Simd.Line;
            for (int later = k + 1; later < Band; later++)
            {
                double* row = panel + later * stride + from;
                double overlap = Vectors<T>.Dot(row, u + from, length - from);
                Vectors<T>.MultiplyAdd(-overlap, u + from, row, row, length - from);
            }
        }
    }

    /// <summary>The inverse of the identity plus the strict upper triangle of <paramref name="gram"/>.</summary>
    private static void InvertUnitUpper(Matrix gram, Matrix inverse)
    {
        inverse.Clear();
        for (int i = Band - 1; i >= 0; i--)
        {
            inverse[i, i] = 1;
            for (int j = i + 1; j < Band; j++)
                Vectors.AddScaled(-gram[i, j], inverse.Row(j), inverse.Row(i));
        }
    }

    private (int First, int Count) Strip(int index)
    {
        int tile = (corner / Tile + index) * Tile;
        int first = Math.Max(tile, corner);
        return (first, Math.Min(tile + Tile, matrix.Rows) - first);
    }

    private void MultiplyStrip(int index, int worker)
    {
        (int first, int count) = Strip(index);
        int above = first - corner;
        int beyond = matrix.Rows - first;

        // Only the upper triangle is held, so the part left of the diagonal is read from the columns above it.
        Matrix fromDiagonal = matrix.Slice(first, first, count, beyond);
        Matrix beforeDiagonal = matrix.Slice(corner, first, above, count).Transposed;
        Matrix target = image.Slice(above, 0, count, Band);
        Product.Assign(fromDiagonal, vectors.Slice(above, 0, beyond, Band), target);
        Product.Add(beforeDiagonal, vectors.Slice(0, 0, above, Band), target);
    }

    private void UpdateStrip(int index, int worker)
    {
        (int first, int count) = Strip(index);
        int above = first - corner;
        int beyond = matrix.Rows - first;
        Matrix target = matrix.Slice(first, first, count, beyond);
        Product.Add(left.Slice(above, 0, count, 2 * Band), right.Slice(0, above, 2 * Band, beyond), target, -1);
    }

    /// <summary>
    /// Applies the reflections, which are the rows of Vᵀ, to what lies beyond the corner. With Q = I − V F Vᵀ and
    /// X = A V F, that is Qᵀ A Q = A − V Wᵀ − W Vᵀ, where W = X − ½ V Fᵀ Vᵀ X.
    /// </summary>
    private void ReflectRest(Matrix rows, Arena arena, WorkerTeam team)
    {
        int rest = rows.Columns;
        int strips = (matrix.Rows - 1) / Tile - corner / Tile + 1;
        vectors = arena.TakeMatrix(rest, Band);
        image = arena.TakeMatrix(rest, Band);
        left = arena.TakeMatrix(rest, 2 * Band);
        right = arena.View(arena.Take(2 * Band * rows.RowStride), 2 * Band, rest, rows.RowStride);
        Matrix factor = arena.TakeMatrix(Band, Band);
        Matrix gram = arena.TakeMatrix(Band, Band);
        Matrix projected = arena.TakeMatrix(Band, Band);
        Matrix correction = arena.TakeMatrix(Band, Band);
        Matrix w = left.Slice(0, Band, rest, Band);

        rows.Transposed.CopyTo(vectors);
        Product.Assign(rows, vectors, gram);
        InvertUnitUpper(gram, factor);

        team.For(strips, multiplyStrip);
        Product.Assign(image, factor, w);
        Product.Assign(rows, w, projected);
        Product.Assign(factor.Transposed, projected, correction);
        Product.Add(vectors, correction, w, -0.5);

        // Both terms at once: A −= [V W] [W V]ᵀ.
        vectors.CopyTo(left.Slice(0, 0, rest, Band));
        w.Transposed.CopyTo(right.Slice(0, 0, Band, rest));
        rows.CopyTo(right.Slice(Band, 0, Band, rest));
        team.For(strips, updateStrip);
    }
}
