using System.Numerics;

namespace V2RDM.Numerics;

/// <summary>Room for a matrix whose shape changes from use to use. It only ever grows.</summary>
internal sealed class MatrixBuffer<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private Strided<T> storage = Strided<T>.AlignedRow(0);

    /// <summary>A row-major matrix that holds anything. Earlier ones from this buffer must be done with.</summary>
    public Strided<T> Shape(int rows, int columns)
    {
        int length = checked(rows * columns);
        if (storage.Columns < length)
            storage = Strided<T>.AlignedRow(length + length / 16);
        return storage with { Rows = rows, Columns = columns, RowStride = columns };
    }
}
