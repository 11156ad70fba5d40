using System.Runtime.CompilerServices;
using V2RDM.Numerics;

namespace V2RDM.Sdp;

/// <summary>
/// Where a variable's row of its triangle begins among the sums of a <see cref="NormalMatrix"/>, and its number within
/// its piece.
/// </summary>
internal readonly record struct TrianglePlace(int RowStart, int Index)
{
    /// <summary>That of two variables, in the row of the later one. A branch here could not be predicted.</summary>
    [MethodImpl(Simd.Inline)]
    public static int Slot(TrianglePlace a, TrianglePlace b)
    {
        int onesIfEarlier = (a.Index - b.Index) >> 31;
        int inOwnRow = a.RowStart + b.Index;
        return inOwnRow + (onesIfEarlier & (b.RowStart + a.Index - inOwnRow));
    }
}

/// <summary>
/// An entry of one or two variables and no constant, as most are, within one cache line. Any other has no first value.
/// </summary>
internal readonly record struct ShortEntry(
    TrianglePlace First,
    double FirstValue,
    TrianglePlace Second,
    double SecondValue
)
{
    public static ShortEntry[] Of(SparseRows entries, TrianglePlace[] places)
    {
        var all = new ShortEntry[entries.Count];
        for (int entry = 0; entry < all.Length; entry++)
        {
            ReadOnlySpan<int> columns = entries.ColumnsOf(entry);
            ReadOnlySpan<double> values = entries.ValuesOf(entry);
            if (columns.Length is not (1 or 2) || entries.Constants[entry] != 0)
                continue;
            double second = columns.Length == 2 ? values[1] : 0;
            all[entry] = new(places[columns[0]], values[0], places[columns[^1]], second);
        }

        return all;
    }
}

/// <summary>
/// Adds products of entries to the sums of a <see cref="NormalMatrix"/>. It adds half of each: a product has its other
/// half across the diagonal, or on it.
/// </summary>
internal readonly struct NormalSums(
    SparseRows entries,
    ShortEntry[] shortEntries,
    TrianglePlace[] places,
    double[] sums
) : IProductSink
{
    public static bool WantsPattern => false;

    [MethodImpl(Simd.Inline)]
    public void Add(double weight, int first, int second)
    {
        ref ShortEntry left = ref shortEntries[first];
        ref ShortEntry right = ref shortEntries[second];
        if (left.FirstValue == 0 || right.FirstValue == 0)
        {
            AddAny(weight, first, second);
            return;
        }

        AddShort(0.5 * weight * left.FirstValue, left.First, right);
        if (left.SecondValue != 0)
            AddShort(0.5 * weight * left.SecondValue, left.Second, right);
    }

    [MethodImpl(Simd.Inline)]
    public void Add(double weight, int entry)
    {
        for (int at = entries.Starts[entry]; at < entries.Starts[entry + 1]; at++)
            sums[entries.Columns[at]] += 0.5 * weight * entries.Values[at];
    }

    [MethodImpl(Simd.Inline)]
    private void AddShort(double half, TrianglePlace own, in ShortEntry right)
    {
        sums[TrianglePlace.Slot(own, right.First)] += half * right.FirstValue;
        if (right.SecondValue != 0)
            sums[TrianglePlace.Slot(own, right.Second)] += half * right.SecondValue;
    }

    [MethodImpl(Simd.Hot)]
    private void AddAny(double weight, int first, int second)
    {
        (int[] starts, int[] columns, double[] values, double[] constants) = entries;
        ReadOnlySpan<int> rightColumns = entries.ColumnsOf(second);
        ReadOnlySpan<double> rightValues = entries.ValuesOf(second);
        for (int a = starts[first], end = starts[first + 1]; a < end; a++)
        {
            TrianglePlace own = places[columns[a]];
            double half = 0.5 * weight * values[a];
            for (int b = 0; b < rightColumns.Length; b++)
                sums[TrianglePlace.Slot(own, places[rightColumns[b]])] += half * rightValues[b];
        }

        if (constants[second] != 0)
            Add(weight * constants[second], first);
        if (constants[first] != 0)
            Add(weight * constants[first], second);
    }
}
