using System.Runtime.InteropServices;

namespace V2RDM.Sdp;

/// <summary>An element of E W Eᵀ between a row of one copy of a kernel and a row of another.</summary>
internal record struct Overlap(int Row, int OtherRow, double Value);

/// <summary>The elements of E W Eᵀ between one copy of a structured block and itself, and each later one.</summary>
/// <param name="block">The block.</param>
/// <param name="scales">The scale of each row, whose square is W.</param>
internal sealed class CopyOverlaps(StructuredBlock block, double[] scales)
{
    private readonly int[] kernels = [.. block.Terms.SelectMany(term => Enumerable.Repeat(term.Kernel, term.Copies))];
    private readonly List<Overlap>?[] lists = new List<Overlap>?[block.Terms.Sum(term => term.Copies)];
    private readonly List<int> touched = [];

    public KernelCopies[] Terms => block.Terms;

    public int KernelOf(int copy) => kernels[copy];

    /// <summary>The copies from one on that share rows of the block with it, until the next call.</summary>
    public ReadOnlySpan<int> FindFrom(KernelCopies term, int copy)
    {
        foreach (int other in touched)
            lists[other]!.Clear();
        touched.Clear();
        SparseRows spread = block.Spread;
        for (
            int row = 0, spreadRow = term.First + copy - term.FirstCopy;
            row < term.Side;
            row++, spreadRow += term.Copies
        )
        {
            for (int at = spread.Starts[spreadRow]; at < spread.Starts[spreadRow + 1]; at++)
            {
                double scale = scales[spread.Columns[at]];
                double weighted = scale * scale * spread.Values[at];
                foreach (Link link in block.LinksOf(spread.Columns[at]))
                {
                    if (link.Copy >= copy)
                        Add(link.Copy, new(row, link.Row, weighted * link.Value));
                }
            }
        }

        return CollectionsMarshal.AsSpan(touched);
    }

    public ReadOnlySpan<Overlap> With(int other) => CollectionsMarshal.AsSpan(lists[other]);

    /// <summary>Rows come in order, so an element that is there already is among the last.</summary>
    private void Add(int other, Overlap overlap)
    {
        List<Overlap> list = lists[other] ??= [];
        if (list.Count == 0)
            touched.Add(other);
        Span<Overlap> known = CollectionsMarshal.AsSpan(list);
        for (int k = known.Length - 1; k >= 0 && known[k].Row == overlap.Row; k--)
        {
            if (known[k].OtherRow != overlap.OtherRow)
                continue;
            known[k].Value += overlap.Value;
            return;
        }

        list.Add(overlap);
    }
}
