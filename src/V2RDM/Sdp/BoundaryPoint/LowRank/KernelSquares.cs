using System.Runtime.CompilerServices;
using V2RDM.Numerics;

namespace V2RDM.Sdp;

/// <summary>
/// The part of the squared norm of all structured blocks that pairs a copy of a kernel K with itself: Σ tr(K G K G) over
/// the copies, with G = E W Eᵀ. Every G is nearly diagonal, so the sum over the copies is one matrix product.
/// </summary>
internal static class KernelSquares
{
    [MethodImpl(Simd.Hot)]
    public static void Expand<TSink>(StructuredBlocks structure, int kernel, RowMetric[] metrics, TSink sink)
        where TSink : struct, IProductSink
    {
        (List<(int Row, int Column)> places, Matrix elements) = Elements(structure, kernel, metrics);
        var sums = new Matrix(places.Count, places.Count);
        Product.AssignUpper(elements, elements.Transposed, sums);
        var term = new KernelCopies(kernel, structure.KernelSides[kernel], 0, 0, 0);
        for (int a = 0; a < places.Count; a++)
        {
            for (int b = a; b < places.Count; b++)
            {
                (int first, double firstFactor) = structure.KernelEntry(term, places[a].Row, places[b].Row);
                (int second, double secondFactor) = structure.KernelEntry(term, places[a].Column, places[b].Column);
                sink.Add((a == b ? 1 : 2) * sums[a, b] * firstFactor * secondFactor, first, second);
            }
        }
    }

    /// <summary>The places at which any G has an element, and those elements, with a column for each copy.</summary>
    private static (List<(int, int)> Places, Matrix Elements) Elements(
        StructuredBlocks structure,
        int kernel,
        RowMetric[] metrics
    )
    {
        int side = structure.KernelSides[kernel];
        List<(int, int)> places = [.. Enumerable.Range(0, side).Select(row => (row, row))];
        var offDiagonal = new Dictionary<(int, int), int>();
        int PlaceOf(int row, int column)
        {
            if (row == column)
                return row;
            if (offDiagonal.TryAdd((row, column), places.Count))
                places.Add((row, column));
            return offDiagonal[(row, column)];
        }

        List<(int Place, int Copy, double Value)> found = [];
        int copies = 0;
        foreach ((StructuredBlock block, RowMetric metric) in structure.Blocks.Zip(metrics))
        {
            foreach (KernelCopies term in block.Terms.Where(term => term.Kernel == kernel))
            {
                SparseRows spread = block.Spread;
                for (int own = 0; own < term.Side * term.Copies; own++)
                {
                    (int row, int copy) = Math.DivRem(own, term.Copies);
                    for (int at = spread.Starts[term.First + own]; at < spread.Starts[term.First + own + 1]; at++)
                    {
                        double scale = metric.Scales[spread.Columns[at]];
                        foreach (Link link in block.LinksOf(spread.Columns[at]))
                        {
                            if (link.Copy == term.FirstCopy + copy)
                                found.Add(
                                    (
                                        PlaceOf(row, link.Row),
                                        copies + copy,
                                        scale * scale * spread.Values[at] * link.Value
                                    )
                                );
                        }
                    }
                }

                copies += term.Copies;
            }
        }

        var elements = new Matrix(places.Count, copies);
        foreach ((int place, int copy, double value) in found)
            elements[place, copy] += value;
        return (places, elements);
    }
}
