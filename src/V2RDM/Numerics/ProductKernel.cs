using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace V2RDM.Numerics;

/// <summary>
/// The register-blocked matrix product. A tile of C stays in registers while A is broadcast from wherever it lies
/// and a panel of B, copied to fit the first-level cache, streams past.
/// </summary>
internal static unsafe class ProductKernel<TVector, T>
    where TVector : unmanaged, IVector<TVector, T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private const int TileRows = 6;
    private const int Depth = 128;
    private const int BlockRows = 384;
    private const int WidestTileBytes = 256;

    /// <summary>A panel that serves no more rows than this is read where it lies, if it can be.</summary>
    private const int FewRows = 18;

    /// <summary>Four vectors where there are 32 wide registers, and two where there may be only 16.</summary>
    private static int TileColumns
    {
        [MethodImpl(Simd.Inline)]
        get => (sizeof(TVector) == 64 ? 4 : 2) * TVector.Count;
    }

    /// <summary>
    /// C = factor · A B, added to C if <paramref name="add"/>. With <paramref name="upper"/>, tiles wholly below the
    /// diagonal are skipped.
    /// </summary>
    [MethodImpl(Simd.Hot)]
    public static void Multiply(T factor, in Strided<T> a, in Strided<T> b, in Strided<T> c, bool add, bool upper)
    {
        byte* unaligned = stackalloc byte[(Depth + TileRows) * WidestTileBytes + 64];
        T* panel = (T*)(((nuint)unaligned + 63) & ~(nuint)63);

        // A tile that overhangs C is computed here, and then copied.
        T* edge = panel + Depth * TileColumns;
        TileJob<T> job = default;
        job.Factor = factor;
        job.LeftRowStride = a.RowStride;
        job.LeftStep = a.ColumnStride;
        fixed (
            T* startOfA = &a[0, 0],
                startOfB = &b[0, 0],
                startOfC = &c[0, 0]
        )
        {
            for (int first = 0; first < c.Rows; first += BlockRows)
            {
                for (int k = 0; k < a.Columns; k += Depth)
                {
                    job.Depth = Math.Min(Depth, a.Columns - k);
                    bool adding = add || k > 0;
                    for (int j = upper ? first : 0; j < c.Columns; j += TileColumns)
                    {
                        int columns = Math.Min(TileColumns, c.Columns - j);
                        int vectors = Simd.CountParts(columns, TVector.Count);
                        bool fillsVectors = columns == vectors * TVector.Count;
                        int end = Math.Min(c.Rows, first + BlockRows);
                        if (upper)
                            end = Math.Min(end, j + columns);

                        job.Right = startOfB + (nint)k * b.RowStride + (nint)j * b.ColumnStride;
                        job.RightStep = b.RowStride;
                        bool isCompact = b.RowStride <= 2 * TileColumns || end - first <= FewRows;
                        if (b.ColumnStride != 1 || !fillsVectors || !isCompact)
                        {
                            CopyPanel(job.Right, b.RowStride, b.ColumnStride, job.Depth, columns, panel);
                            job.Right = panel;
                            job.RightStep = TileColumns;
                        }

                        for (int i = first; i < end; i += TileRows)
                        {
                            T* target = startOfC + (nint)i * c.RowStride + j;
                            job.Rows = Math.Min(TileRows, c.Rows - i);
                            job.Left = startOfA + (nint)i * a.RowStride + (nint)k * a.ColumnStride;
                            bool whole = job.Rows == TileRows && fillsVectors;
                            job.Target = whole ? target : edge;
                            job.TargetStride = whole ? c.RowStride : TileColumns;
                            job.Adds = whole && adding;
                            Tile(job, vectors);
                            if (!whole)
                                CopyEdge(edge, job.Rows, columns, adding, target, c.RowStride);
                        }
                    }
                }
            }
        }
    }

    [MethodImpl(Simd.Inline)]
    private static void Tile(in TileJob<T> job, int vectors)
    {
        if (vectors == 1)
            ProductTile<TVector, T, OneWide>.Multiply(job);
        else if (sizeof(TVector) < 64 || vectors == 2)
            ProductTile<TVector, T, TwoWide>.Multiply(job);
        else if (vectors == 3)
            ProductTile<TVector, T, ThreeWide>.Multiply(job);
        else
            ProductTile<TVector, T, FourWide>.Multiply(job);
    }

    [MethodImpl(Simd.Hot)]
    private static void CopyPanel(T* source, nint rowStride, nint columnStride, int depth, int columns, T* panel)
    {
        int inVectors = columnStride == 1 ? columns / TVector.Count * TVector.Count : 0;
        int lastVector = (columns - 1) / TVector.Count * TVector.Count;
        for (int k = 0; k < depth; k++, source += rowStride, panel += TileColumns)
        {
            int j = 0;
            for (; j < inVectors; j += TVector.Count)
                TVector.Store(panel + j, TVector.Load(source + j));
            if (j == columns)
                continue;
            TVector.Store(panel + lastVector, default);
            for (; columnStride == 1 && j + Vector128<T>.Count <= columns; j += Vector128<T>.Count)
                Vector128.Load(source + j).Store(panel + j);
            for (; j < columns; j++)
                panel[j] = source[j * columnStride];
        }
    }

    [MethodImpl(Simd.Hot)]
    private static void CopyEdge(T* tile, int rows, int columns, bool add, T* c, nint stride)
    {
        for (int i = 0; i < rows; i++, tile += TileColumns, c += stride)
        {
            int j = 0;
            for (; j + TVector.Count <= columns; j += TVector.Count)
                TVector.Store(c + j, add ? TVector.Load(c + j) + TVector.Load(tile + j) : TVector.Load(tile + j));
            for (; j + Vector128<T>.Count <= columns; j += Vector128<T>.Count)
                (add ? Vector128.Load(c + j) + Vector128.Load(tile + j) : Vector128.Load(tile + j)).Store(c + j);
            for (; j < columns; j++)
                c[j] = add ? c[j] + tile[j] : tile[j];
        }
    }
}
