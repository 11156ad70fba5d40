using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace V2RDM.Numerics;

/// <summary>
/// A strided view of an array as a dense matrix. Slices and transposes share the storage. With doubles, which is nearly
/// everywhere, it goes by the name Matrix.
/// </summary>
internal readonly record struct Strided<T>(T[] Data, int Offset, int Rows, int Columns, int RowStride, int ColumnStride)
    where T : unmanaged, IFloatingPointIeee754<T>
{
    /// <summary>A new zero matrix, row-major and without padding.</summary>
    public Strided(int rows, int columns)
        : this(new T[checked(rows * columns)], 0, rows, columns, columns, 1) { }

    public Strided<T> Transposed => new(Data, Offset, Columns, Rows, ColumnStride, RowStride);

    public ref T this[int row, int column]
    {
        [MethodImpl(Simd.Inline)]
        get => ref Data[Offset + row * RowStride + column * ColumnStride];
    }

    /// <summary>Views a row-major array.</summary>
    public static Strided<T> Over(T[] data, int rows, int columns) => new(data, 0, rows, columns, columns, 1);

    /// <summary>
    /// One row that starts on a cache line and stays there. A vector store that straddles two lines costs double.
    /// </summary>
    public static Strided<T> AlignedRow(int length)
    {
        T[] data = GC.AllocateArray<T>(length + 2 * Simd.Line, pinned: true);
        nint address = Marshal.UnsafeAddrOfPinnedArrayElement(data, 0);
        int bytesToLine = (int)(-address & 63);
        return new(data, bytesToLine / Unsafe.SizeOf<T>(), 1, length, length, 1);
    }

    public static Strided<T> Identity(int size)
    {
        var result = new Strided<T>(size, size);
        for (int i = 0; i < size; i++)
            result[i, i] = T.One;
        return result;
    }

    /// <summary>A row of a row-major view.</summary>
    public Span<T> Row(int row) => Data.AsSpan(Offset + row * RowStride, Columns);

    public Strided<T> Slice(int row, int column, int rows, int columns) =>
        new(Data, Offset + row * RowStride + column * ColumnStride, rows, columns, RowStride, ColumnStride);

    public void Clear()
    {
        for (int i = 0; i < Rows; i++)
            Row(i).Clear();
    }

    /// <summary>Copies into a row-major view that does not overlap this one.</summary>
    public void CopyTo(Strided<T> destination)
    {
        if (ColumnStride == 1)
        {
            for (int i = 0; i < Rows; i++)
                Row(i).CopyTo(destination.Row(i));
            return;
        }

        const int Tile = 32;
        for (int first = 0; first < Columns; first += Tile)
        {
            for (int i = 0; i < Rows; i++)
            {
                Span<T> row = destination.Row(i).Slice(first, Math.Min(Tile, Columns - first));
                int at = Offset + i * RowStride + first * ColumnStride;
                for (int j = 0; j < row.Length; j++, at += ColumnStride)
                    row[j] = Data[at];
            }
        }
    }

    public Strided<T> Copy()
    {
        var result = new Strided<T>(Rows, Columns);
        CopyTo(result);
        return result;
    }

    /// <summary>The mean of this square matrix and its transpose, as a new matrix.</summary>
    public Strided<T> Symmetrised()
    {
        var mean = new Strided<T>(Rows, Rows);
        for (int i = 0; i < Rows; i++)
        {
            for (int j = 0; j < Rows; j++)
                mean[i, j] = (this[i, j] + this[j, i]) / (T.One + T.One);
        }

        return mean;
    }

    /// <summary>The square part of some rows and the same columns.</summary>
    public Strided<T> Gather(int[] places)
    {
        var part = new Strided<T>(places.Length, places.Length);
        for (int at = 0; at < part.Data.Length; at++)
            part.Data[at] = this[places[at / places.Length], places[at % places.Length]];
        return part;
    }

    /// <summary>Writes this square matrix to some rows and the same columns of a larger one.</summary>
    public void Scatter(int[] places, Strided<T> whole)
    {
        for (int i = 0; i < places.Length; i++)
        {
            for (int j = 0; j < places.Length; j++)
                whole[places[i], places[j]] = this[i, j];
        }
    }

    /// <summary>Some rows, as a new matrix.</summary>
    public Strided<T> RowsAt(IReadOnlyList<int> chosen)
    {
        var rows = new Strided<T>(chosen.Count, Columns);
        for (int i = 0; i < chosen.Count; i++)
            RowRange(chosen[i], 1).CopyTo(rows.RowRange(i, 1));
        return rows;
    }

    public Strided<T> RowRange(int first, int count) => Slice(first, 0, count, Columns);

    public Strided<T> ColumnRange(int first, int count) => Slice(0, first, Rows, count);
}
