using System.Runtime.CompilerServices;
using V2RDM.Numerics;

namespace V2RDM.Sdp;

/// <summary>
/// The part of the squared norm of all structured blocks that pairs a copy of one kernel K with itself, or with a later
/// copy of any K′: Σ tr(K G K′ Gᵀ), where G is the part of E W Eᵀ between the two. Copies of different ladders share
/// few rows. Those of the same ladder share all, in nearly the same places, so their sum is one matrix product.
/// </summary>
internal static class KernelProducts
{
    public static void Expand<TSink>(StructuredBlocks structure, int kernel, CopyOverlaps[] blocks, TSink sink)
        where TSink : struct, IProductSink
    {
        var byOtherKernel = new LongOverlaps?[structure.KernelSides.Length];
        void ExpandCopy(CopyOverlaps overlaps, KernelCopies term, int copy)
        {
            foreach (int other in overlaps.FindFrom(term, copy))
            {
                int otherKernel = overlaps.KernelOf(other);
                ReadOnlySpan<Overlap> shared = overlaps.With(other);
                double count = other == copy ? 1 : 2;
                if (2 * shared.Length <= term.Side)
                    AddShort(new(structure, kernel, otherKernel), shared, count, sink);
                else
                    (byOtherKernel[otherKernel] ??= new()).Add(shared, count);
            }
        }

        foreach (CopyOverlaps overlaps in blocks)
        {
            foreach (KernelCopies term in overlaps.Terms.Where(term => term.Kernel == kernel))
            {
                for (int copy = term.FirstCopy; copy < term.FirstCopy + term.Copies; copy++)
                    ExpandCopy(overlaps, term, copy);
            }
        }

        foreach ((int otherKernel, LongOverlaps? gathered) in byOtherKernel.Index())
        {
            if (gathered is not null)
                AddLong(new(structure, kernel, otherKernel), gathered, sink);
        }
    }

    [MethodImpl(Simd.Hot)]
    private static void AddShort<TSink>(KernelPair kernels, ReadOnlySpan<Overlap> shared, double count, TSink sink)
        where TSink : struct, IProductSink
    {
        for (int a = 0; a < shared.Length; a++)
        {
            for (int b = 0; b <= a; b++)
            {
                double weight = (a == b ? 1 : 2) * count * shared[a].Value * shared[b].Value;
                kernels.Add(weight, (shared[a].Row, shared[a].OtherRow), (shared[b].Row, shared[b].OtherRow), sink);
            }
        }
    }

    [MethodImpl(Simd.Hot)]
    private static void AddLong<TSink>(KernelPair kernels, LongOverlaps overlaps, TSink sink)
        where TSink : struct, IProductSink
    {
        List<(int Row, int OtherRow)> places = overlaps.Places;
        Matrix sums = overlaps.SummedProducts(asPattern: TSink.WantsPattern);
        for (int a = 0; a < places.Count; a++)
        {
            for (int b = a; b < places.Count; b++)
            {
                // Two places that share no G have no product. Their variables may lie in different pieces.
                if (sums[a, b] != 0)
                    kernels.Add((a == b ? 1 : 2) * sums[a, b], places[a], places[b], sink);
            }
        }
    }

    /// <summary>K and K′.</summary>
    private readonly record struct KernelPair(StructuredBlocks Structure, int Kernel, int OtherKernel)
    {
        /// <summary>Adds the product of their elements between two places of G.</summary>
        [MethodImpl(Simd.Inline)]
        public void Add<TSink>(double weight, (int Row, int OtherRow) a, (int Row, int OtherRow) b, TSink sink)
            where TSink : struct, IProductSink
        {
            (int first, double firstFactor) = Structure.KernelEntry(Kernel, a.Row, b.Row);
            (int second, double secondFactor) = Structure.KernelEntry(OtherKernel, a.OtherRow, b.OtherRow);
            sink.Add(weight * firstFactor * secondFactor, first, second);
        }
    }

    /// <summary>Several G between the same two kernels.</summary>
    private sealed class LongOverlaps
    {
        private readonly Dictionary<(int, int), int> numbers = [];
        private readonly List<(int Place, int Column, double Value)> found = [];
        private int columns;

        /// <summary>Where any of them has an element.</summary>
        public List<(int Row, int OtherRow)> Places { get; } = [];

        /// <summary>Takes one G, which counts so many times.</summary>
        public void Add(ReadOnlySpan<Overlap> shared, double count)
        {
            foreach ((int row, int otherRow, double value) in shared)
            {
                if (numbers.TryAdd((row, otherRow), Places.Count))
                    Places.Add((row, otherRow));
                found.Add((numbers[(row, otherRow)], columns, Math.Sqrt(count) * value));
            }

            columns++;
        }

        /// <summary>
        /// For two places, the product of their elements, summed over all G. Only the upper triangle is set.
        /// </summary>
        /// <param name="asPattern">Whether every element counts as 1, so that nothing cancels.</param>
        public Matrix SummedProducts(bool asPattern)
        {
            var elements = new Matrix(Places.Count, columns);
            foreach ((int place, int column, double value) in found)
                elements[place, column] = asPattern ? 1 : value;
            var sums = new Matrix(Places.Count, Places.Count);
            Product.AssignUpper(elements, elements.Transposed, sums);
            return sums;
        }
    }
}
