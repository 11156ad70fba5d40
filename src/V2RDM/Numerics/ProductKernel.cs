using System.Runtime.CompilerServices;

namespace V2RDM.Numerics;

/// <summary>
/// The register-blocked matrix product. A tile of C stays in registers while A is broadcast from wherever it lies
/// and a panel of B, copied to fit the first-level cache, streams past.
/// </summary>
internal static unsafe class ProductKernel<T>
    where T : unmanaged, ILanes<T>
{
    private const int TileRows = 6;
    private const int Depth = 128;
    private const int BlockRows = 384;

    /// <summary>Four vectors where there are 32 wide registers, and two where there may be only 16.</summary>
    private static int TileColumns
    {
        [MethodImpl(Simd.Inline)]
        get => sizeof(T) == 64 ? 32 : sizeof(T) / 4;
    }

    /// <summary>
    /// C = factor · A B, added to C if <paramref name="add"/>. With <paramref name="upper"/>, tiles wholly below the
    /// diagonal are skipped.
    /// </summary>
    [MethodImpl(Simd.Hot)]
    public static void Multiply(double factor, in Matrix a, in Matrix b, in Matrix c, bool add, bool upper)
    {
        double* unaligned = stackalloc double[(Depth + TileRows) * 32 + Simd.Line];
        double* panel = (double*)(((nuint)unaligned + 63) & ~(nuint)63);

        // A tile that overhangs C is computed here, and then copied.
        double* edge = panel + Depth * 32;
        fixed (
            double* startOfA = &a[0, 0],
                startOfB = &b[0, 0],
                startOfC = &c[0, 0]
        )
        {
            for (int first = 0; first < c.Rows; first += BlockRows)
            {
                for (int k = 0; k < a.Columns; k += Depth)
                {
                    int depth = Math.Min(Depth, a.Columns - k);
                    bool adding = add || k > 0;
                    for (int j = upper ? first : 0; j < c.Columns; j += TileColumns)
                    {
                        int columns = Math.Min(TileColumns, c.Columns - j);
                        double* right = startOfB + (nint)k * b.RowStride + (nint)j * b.ColumnStride;
                        if (b.RowStride != TileColumns || b.ColumnStride != 1 || columns < TileColumns)
                        {
                            CopyPanel(right, b.RowStride, b.ColumnStride, depth, columns, panel);
                            right = panel;
                        }

                        int end = Math.Min(c.Rows, first + BlockRows);
                        if (upper)
                            end = Math.Min(end, j + columns);
                        for (int i = first; i < end; i += TileRows)
                        {
                            int rows = Math.Min(TileRows, c.Rows - i);
                            double* left = startOfA + (nint)i * a.RowStride + (nint)k * a.ColumnStride;
                            double* target = startOfC + (nint)i * c.RowStride + j;
                            bool whole = rows == TileRows && columns == TileColumns;
                            double* tile = whole ? target : edge;
                            int stride = whole ? c.RowStride : TileColumns;
                            bool sum = whole && adding;
                            Tile(left, a.RowStride, a.ColumnStride, rows, right, depth, factor, sum, tile, stride);
                            if (!whole)
                                CopyEdge(edge, rows, columns, adding, target, c.RowStride);
                        }
                    }
                }
            }
        }
    }

    [MethodImpl(Simd.Hot)]
    private static void CopyPanel(
        double* source,
        nint rowStride,
        nint columnStride,
        int depth,
        int columns,
        double* panel
    )
    {
        for (int k = 0; k < depth; k++, source += rowStride, panel += TileColumns)
        {
            int j = 0;
            for (; columnStride == 1 && j + T.Count <= columns; j += T.Count)
                T.Store(panel + j, T.Load(source + j));
            for (int rest = j; rest < TileColumns; rest += T.Count)
                T.Store(panel + rest, default);
            for (; j < columns; j++)
                panel[j] = source[j * columnStride];
        }
    }

    [MethodImpl(Simd.Hot)]
    private static void CopyEdge(double* tile, int rows, int columns, bool add, double* c, nint stride)
    {
        for (int i = 0; i < rows; i++, tile += TileColumns, c += stride)
        {
            int j = 0;
            for (; j + T.Count <= columns; j += T.Count)
                T.Store(c + j, add ? T.Load(c + j) + T.Load(tile + j) : T.Load(tile + j));
            for (; j < columns; j++)
                c[j] = add ? c[j] + tile[j] : tile[j];
        }
    }

    [MethodImpl(Simd.Hot)]
    private static void Tile(
        double* a,
        nint rowStride,
        nint step,
        int rows,
        double* b,
        int depth,
        double scale,
        bool add,
        double* c,
        nint cStride
    )
    {
        // Rows past the edge repeat the first one.
        nint row1 = rows > 1 ? rowStride : 0;
        nint row2 = rows > 2 ? 2 * rowStride : 0;
        nint row3 = rows > 3 ? 3 * rowStride : 0;
        nint row4 = rows > 4 ? 4 * rowStride : 0;
        nint row5 = rows > 5 ? 5 * rowStride : 0;
        T c00 = default;
        T c01 = default;
        T c02 = default;
        T c03 = default;
        T c10 = default;
        T c11 = default;
        T c12 = default;
        T c13 = default;
        T c20 = default;
        T c21 = default;
        T c22 = default;
        T c23 = default;
        T c30 = default;
        T c31 = default;
        T c32 = default;
        T c33 = default;
        T c40 = default;
        T c41 = default;
        T c42 = default;
        T c43 = default;
        T c50 = default;
        T c51 = default;
        T c52 = default;
        T c53 = default;
        for (double* end = b + depth * TileColumns; b < end; a += step, b += TileColumns)
        {
            T b0 = T.Load(b);
            T b1 = T.Load(b + T.Count);
            T b2 = default;
            T b3 = default;
            T x;
            if (sizeof(T) == 64)
            {
                b2 = T.Load(b + 2 * T.Count);
                b3 = T.Load(b + 3 * T.Count);
            }

            x = T.Broadcast(*a);
            c00 = T.MultiplyAdd(x, b0, c00);
            c01 = T.MultiplyAdd(x, b1, c01);
            if (sizeof(T) == 64)
            {
                c02 = T.MultiplyAdd(x, b2, c02);
                c03 = T.MultiplyAdd(x, b3, c03);
            }

            x = T.Broadcast(a[row1]);
            c10 = T.MultiplyAdd(x, b0, c10);
            c11 = T.MultiplyAdd(x, b1, c11);
            if (sizeof(T) == 64)
            {
                c12 = T.MultiplyAdd(x, b2, c12);
                c13 = T.MultiplyAdd(x, b3, c13);
            }

            x = T.Broadcast(a[row2]);
            c20 = T.MultiplyAdd(x, b0, c20);
            c21 = T.MultiplyAdd(x, b1, c21);
            if (sizeof(T) == 64)
            {
                c22 = T.MultiplyAdd(x, b2, c22);
                c23 = T.MultiplyAdd(x, b3, c23);
            }

            x = T.Broadcast(a[row3]);
            c30 = T.MultiplyAdd(x, b0, c30);
            c31 = T.MultiplyAdd(x, b1, c31);
            if (sizeof(T) == 64)
            {
                c32 = T.MultiplyAdd(x, b2, c32);
                c33 = T.MultiplyAdd(x, b3, c33);
            }

            x = T.Broadcast(a[row4]);
            c40 = T.MultiplyAdd(x, b0, c40);
            c41 = T.MultiplyAdd(x, b1, c41);
            if (sizeof(T) == 64)
            {
                c42 = T.MultiplyAdd(x, b2, c42);
                c43 = T.MultiplyAdd(x, b3, c43);
            }

            x = T.Broadcast(a[row5]);
            c50 = T.MultiplyAdd(x, b0, c50);
            c51 = T.MultiplyAdd(x, b1, c51);
            if (sizeof(T) == 64)
            {
                c52 = T.MultiplyAdd(x, b2, c52);
                c53 = T.MultiplyAdd(x, b3, c53);
            }
        }

        T factor = T.Broadcast(scale);
        Finish(c, factor, add, c00, c01, c02, c03);
        Finish(c + cStride, factor, add, c10, c11, c12, c13);
        Finish(c + 2 * cStride, factor, add, c20, c21, c22, c23);
        Finish(c + 3 * cStride, factor, add, c30, c31, c32, c33);
        Finish(c + 4 * cStride, factor, add, c40, c41, c42, c43);
        Finish(c + 5 * cStride, factor, add, c50, c51, c52, c53);
    }

    [MethodImpl(Simd.Inline)]
    private static void Finish(double* c, T factor, bool add, T x0, T x1, T x2, T x3)
    {
        T y0 = default;
        T y1 = default;
        T y2 = default;
        T y3 = default;
        if (add)
        {
            y0 = T.Load(c);
            y1 = T.Load(c + T.Count);
            if (sizeof(T) == 64)
            {
                y2 = T.Load(c + 2 * T.Count);
                y3 = T.Load(c + 3 * T.Count);
            }
        }

        T.Store(c, T.MultiplyAdd(factor, x0, y0));
        T.Store(c + T.Count, T.MultiplyAdd(factor, x1, y1));
        if (sizeof(T) == 64)
        {
            T.Store(c + 2 * T.Count, T.MultiplyAdd(factor, x2, y2));
            T.Store(c + 3 * T.Count, T.MultiplyAdd(factor, x3, y3));
        }
    }
}
