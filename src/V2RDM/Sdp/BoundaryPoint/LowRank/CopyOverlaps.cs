using System.Runtime.InteropServices;

namespace V2RDM.Sdp;

/// <summary>An element of E W Eᵀ between a row of one copy of a kernel and a row of another.</summary>
internal record struct Overlap(int Row, int OtherRow, double Value);

/// <summary>The elements of E W Eᵀ between one copy of a structured block and each later one.</summary>
/// <param name="block">The block.</param>
/// <param name="weights">W: the squared scale of each row.</param>
internal sealed class CopyOverlaps(StructuredBlock block, double[] weights)
{
    private readonly List<Overlap>?[] lists = new List<Overlap>?[block.Terms.Sum(term => term.Copies)];
    private readonly List<int> touched = [];

    public int Copies => lists.Length;

    public KernelCopies TermOf(int copy)
    {
        int term = block.Terms.Length - 1;
        while (block.Terms[term].FirstCopy > copy)
            term--;
        return block.Terms[term];
    }

    /// <summary>The later copies that share rows of the block with one, until the next call.</summary>
    public ReadOnlySpan<int> FindLater(int copy)
    {
        foreach (int other in touched)
            lists[other]!.Clear();
        touched.Clear();
        KernelCopies term = TermOf(copy);
        SparseRows spread = block.Spread;
        for (
            int row = 0, spreadRow = term.First + copy - term.FirstCopy;
            row < term.Side;
            row++, spreadRow += term.Copies
        )
        {
            for (int at = spread.Starts[spreadRow]; at < spread.Starts[spreadRow + 1]; at++)
            {
                foreach (Link link in block.LinksOf(spread.Columns[at]))
                {
                    if (link.Copy > copy)
                        Add(
                            link.Copy,
                            new(row, link.Row, spread.Values[at] * weights[spread.Columns[at]] * link.Value)
                        );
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
