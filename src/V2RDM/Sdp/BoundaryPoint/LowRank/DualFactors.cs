using System.Numerics;
using V2RDM.Numerics;

namespace V2RDM.Sdp;

/// <summary>The factors R of the duals Z = R Rᵀ of one block since the last restart, side by side.</summary>
/// <param name="rows">The side of the block.</param>
/// <param name="expected">How many there will be before a restart.</param>
internal sealed class DualFactors<T>(int rows, int expected)
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private readonly List<int> starts = [0];
    private Strided<T> columns = new(rows, 0);

    public int Count => starts.Count - 1;

    public Strided<T> All => columns.ColumnRange(0, starts[^1]);

    public Strided<T> Newest => this[Count - 1];

    public Strided<T> this[int factor] => columns.ColumnRange(starts[factor], starts[factor + 1] - starts[factor]);

    /// <summary>Makes room for one more.</summary>
    public Strided<T> Append(int rank)
    {
        if (starts[^1] + rank > columns.Columns)
        {
            var wider = new Strided<T>(rows, Math.Max(starts[^1] + rank, expected * (rank + 1)));
            All.CopyTo(wider.ColumnRange(0, starts[^1]));
            columns = wider;
        }

        starts.Add(starts[^1] + rank);
        return Newest;
    }

    public void KeepFirst(int count) => starts.RemoveRange(count + 1, Count - count);

    public void KeepOnlyNewest()
    {
        Strided<T> newest = Newest;
        KeepFirst(0);
        newest.CopyTo(Append(newest.Columns));
    }

    /// <summary>
    /// A copy of a matrix with a row for each column of <see cref="All"/>, with the rows of each factor weighted.
    /// </summary>
    public Matrix Weighted(Matrix overlaps, double[] weights)
    {
        var weighted = new Matrix(overlaps.Rows, overlaps.Columns);
        for (int factor = 0; factor < Count; factor++)
        {
            for (int i = starts[factor]; i < starts[factor + 1]; i++)
                Vectors.Scale(weights[factor], overlaps.Row(i), weighted.Row(i));
        }

        return weighted;
    }

    /// <summary>tr(Z S Sᵀ) for each of the first duals, given the overlaps of their factors with S.</summary>
    public void InnerProducts(Matrix overlaps, Span<double> products)
    {
        products.Clear();
        for (int factor = 0; factor < products.Length; factor++)
        {
            for (int i = starts[factor]; i < starts[factor + 1]; i++)
                products[factor] += Vectors.Dot(overlaps.Row(i), overlaps.Row(i));
        }
    }
}
