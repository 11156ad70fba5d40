using System.Runtime.CompilerServices;
using V2RDM.Numerics;

namespace V2RDM.Sdp;

/// <summary>Takes a sum of products of two of <see cref="StructuredBlocks.Entries"/>, term by term.</summary>
internal interface IProductSink
{
    /// <summary>
    /// Whether it wants every product that some metric gives a weight, whatever that is in the present one.
    /// </summary>
    static abstract bool WantsPattern { get; }

    void Add(double weight, int first, int second);

    /// <summary>A term with only one entry.</summary>
    void Add(double weight, int entry);
}

/// <summary>
/// Writes the squared norm of a structured block in its metric, Σ w(i) w(j) (S + F Bᵀ + B Fᵀ)(i, j)², as products of
/// entries. S is the part from the kernels, B the centred border, and F has one element in a row. The block has about
/// n⁵ elements, but this takes n⁴ terms, since the square of S is left to <see cref="KernelProducts"/>.
/// </summary>
internal sealed class SquareExpansion
{
    private readonly StructuredBlocks structure;
    private readonly StructuredBlock block;
    private readonly int borderStart;
    private readonly double[] means;
    private readonly double[] weights;

    /// <summary>The rows of F that are not empty.</summary>
    private readonly Pick[] picks;
    private readonly (int Place, Link Link)[] links;

    /// <param name="structure">All blocks.</param>
    /// <param name="index">This one.</param>
    /// <param name="metric">Its metric.</param>
    public SquareExpansion(StructuredBlocks structure, int index, RowMetric metric)
    {
        this.structure = structure;
        block = structure.Blocks[index];
        borderStart = structure.BorderStarts[index];
        means = metric.Means;
        weights = Array.ConvertAll(metric.Scales, scale => scale * scale);
        IEnumerable<int> centred = Enumerable.Range(0, block.Size).Where(row => block.Centring[row] >= 0);
        picks =
        [
            .. centred.Select(row => new Pick(row, block.Centring[row], -means[row])),
            .. block.BorderRows.Select((row, place) => new Pick(row, place, 1)),
        ];
        links = LinksOfPicks();
    }

    /// <summary>Gives a sink one of several shares of the terms.</summary>
    public void Expand<TSink>(int share, int shares, TSink sink)
        where TSink : struct, IProductSink
    {
        var pickSquares = new double[block.BorderRows.Length];
        foreach (Pick pick in picks)
            pickSquares[pick.Place] += weights[pick.Row] * pick.Value * pick.Value;
        for (int row = block.Size * share / shares; row < block.Size * (share + 1) / shares; row++)
        {
            AddShift(row, sink);
            for (int place = 0; place < pickSquares.Length; place++)
                AddBorders(2 * weights[row] * pickSquares[place], (row, place), (row, place), sink);
        }

        for (int k = share; k < picks.Length; k += shares)
        {
            AddShiftWithBorder(picks[k], sink);
            AddCrossedBorders(k, sink);
        }

        for (int k = share; k < links.Length; k += shares)
            AddKernelWithBorder(links[k].Place, links[k].Link, sink);
    }

    /// <summary>The product of the shift with the diagonal of the kernels' part.</summary>
    private void AddShift<TSink>(int row, TSink sink)
        where TSink : struct, IProductSink
    {
        double weight = -2 * block.Shift * weights[row] * weights[row];
        foreach (Link left in block.LinksOf(row))
        {
            foreach (Link right in block.LinksOf(row))
            {
                if (left.Copy != right.Copy)
                    continue;
                (int entry, double factor) = structure.KernelEntry(block.Terms[left.Term].Kernel, left.Row, right.Row);
                sink.Add(weight * left.Value * right.Value * factor, entry);
            }
        }
    }

    /// <summary>
    /// The cross term of S and the border is 4 w(j) F(j) Σ w(i) S(i, j) B(i, place), for the row j of each pick. This
    /// is the factor before that sum.
    /// </summary>
    private double FactorOf(Pick pick) => 4 * weights[pick.Row] * pick.Value;

    private void AddShiftWithBorder<TSink>(Pick pick, TSink sink)
        where TSink : struct, IProductSink
    {
        if (block.Centring[pick.Row] < 0)
            return;
        double weight = -FactorOf(pick) * weights[pick.Row] * block.Shift;
        sink.Add(weight, BorderEntry(pick.Row, pick.Place));
        sink.Add(-weight * means[pick.Row], BorderEntry(PartnerOf(pick.Row), pick.Place));
    }

    /// <summary>
    /// The links of all picks, times their factors. Rows that differ only in spin coupling share theirs.
    /// </summary>
    private (int Place, Link Link)[] LinksOfPicks()
    {
        var merged = new OrderedDictionary<(int Place, Link Link), double>();
        foreach (Pick pick in picks)
        {
            foreach (Link link in block.LinksOf(pick.Row))
            {
                (int, Link) key = (pick.Place, link with { Value = 0 });
                merged[key] = merged.GetValueOrDefault(key) + FactorOf(pick) * link.Value;
            }
        }

        return [.. merged.Select(sum => (sum.Key.Place, sum.Key.Link with { Value = sum.Value }))];
    }

    /// <summary>The part of the cross term that passes through one row of one copy of a kernel.</summary>
    [MethodImpl(Simd.Hot)]
    private void AddKernelWithBorder<TSink>(int place, Link link, TSink sink)
        where TSink : struct, IProductSink
    {
        (int[] starts, int[] columns, double[] values, _) = block.Spread;
        KernelCopies term = block.Terms[link.Term];
        int spreadRow = term.First + link.Copy - term.FirstCopy;
        for (int other = 0; other < term.Side; other++, spreadRow += term.Copies)
        {
            (int entry, double unpacking) = structure.KernelEntry(term.Kernel, link.Row, other);
            for (int at = starts[spreadRow]; at < starts[spreadRow + 1]; at++)
            {
                int row = columns[at];
                double weight = link.Value * unpacking * values[at] * weights[row];
                sink.Add(weight, entry, BorderEntry(row, place));
                if (block.Centring[row] >= 0)
                    sink.Add(-weight * means[row], entry, BorderEntry(PartnerOf(row), place));
            }
        }
    }

    /// <summary>2 w F(j) w F(l) B(j, place of l) B(l, place of j), for one pick j and each l up to it.</summary>
    private void AddCrossedBorders<TSink>(int k, TSink sink)
        where TSink : struct, IProductSink
    {
        Pick own = picks[k];
        for (int l = 0; l <= k; l++)
        {
            Pick other = picks[l];
            double weight = (l == k ? 2 : 4) * weights[own.Row] * own.Value * weights[other.Row] * other.Value;
            AddBorders(weight, (own.Row, other.Place), (other.Row, own.Place), sink);
        }
    }

    /// <summary>The product of two elements of the centred border.</summary>
    [MethodImpl(Simd.Inline)]
    private void AddBorders<TSink>(double weight, (int Row, int Place) left, (int Row, int Place) right, TSink sink)
        where TSink : struct, IProductSink
    {
        int first = BorderEntry(left.Row, left.Place);
        int second = BorderEntry(right.Row, right.Place);
        sink.Add(weight, first, second);
        if (block.Centring[right.Row] >= 0)
            sink.Add(-weight * means[right.Row], first, BorderEntry(PartnerOf(right.Row), right.Place));
        if (block.Centring[left.Row] < 0)
            return;
        int partner = BorderEntry(PartnerOf(left.Row), left.Place);
        sink.Add(-weight * means[left.Row], partner, second);
        if (block.Centring[right.Row] >= 0)
            sink.Add(
                weight * means[left.Row] * means[right.Row],
                partner,
                BorderEntry(PartnerOf(right.Row), right.Place)
            );
    }

    private int PartnerOf(int row) => block.BorderRows[block.Centring[row]];

    private int BorderEntry(int row, int place) => borderStart + row * block.BorderRows.Length + place;

    /// <summary>F(Row, Place) = Value.</summary>
    private readonly record struct Pick(int Row, int Place, double Value);
}
