using System.Numerics;
using V2RDM.Numerics;

namespace V2RDM.Rdms;

/// <summary>
/// D = Δ + κ at every order. The first creator belongs to one cumulant, and the rest of the element is a lower RDM:
/// κ(I; J) = Σ ± Δ(A; B) D(I − A; J − B), over the proper subsets A that hold it. Above the highest known order, Δ is
/// zero.
/// </summary>
internal sealed class CumulantExpansion
{
    private readonly DensityMatrices rdms;
    private readonly Lazy<ReducedDensityMatrix>[] cumulants;

    public CumulantExpansion(DensityMatrices rdms)
    {
        this.rdms = rdms;
        Lazy<ReducedDensityMatrix> Deferred(int order) =>
            new(() => Tabulate(order, (a, b) => Element(a, b) - Kappa(a, b)));
        cumulants = [.. Enumerable.Range(1, rdms.HighestOrder).Select(Deferred)];
    }

    public ReducedDensityMatrix Cumulant(int order) => cumulants[order - 1].Value;

    public ReducedDensityMatrix NonCumulant(int order) => Tabulate(order, (a, b) => Kappa(a, b));

    /// <summary>
    /// An element of D, or with <paramref name="nonCumulant"/> of κ, for indices in any order, which are sorted in
    /// place.
    /// </summary>
    public Complex Evaluate(Span<int> creators, Span<int> annihilators, bool nonCumulant)
    {
        int sign = Combinations.SortWithSign(creators) * Combinations.SortWithSign(annihilators);
        return sign == 0
            ? default
            : sign * (nonCumulant ? Kappa(creators, annihilators) : Element(creators, annihilators));
    }

    /// <summary>Moves the chosen entries to the front, in order, and returns the sign of that.</summary>
    private static int Split(ReadOnlySpan<int> tuple, int chosen, Span<int> result)
    {
        int front = 0;
        int back = BitOperations.PopCount((uint)chosen);
        int swaps = 0;
        for (int i = 0; i < tuple.Length; i++)
        {
            if ((chosen >> i & 1) == 0)
            {
                result[back++] = tuple[i];
                continue;
            }

            swaps += i - front;
            result[front++] = tuple[i];
        }

        return 1 - 2 * (swaps & 1);
    }

    private Complex Element(ReadOnlySpan<int> creators, ReadOnlySpan<int> annihilators) =>
        creators.Length <= rdms.HighestOrder
            ? rdms[creators.Length][Combinations.Rank(creators), Combinations.Rank(annihilators)]
            : Kappa(creators, annihilators);

    private Complex Kappa(ReadOnlySpan<int> creators, ReadOnlySpan<int> annihilators)
    {
        int all = (1 << creators.Length) - 1;
        Span<int> left = stackalloc int[creators.Length];
        Span<int> right = stackalloc int[creators.Length];
        Complex sum = 0;

        // Subsets are bit masks, and the odd ones hold the first creator.
        for (int a = 1; a < all; a += 2)
        {
            int size = BitOperations.PopCount((uint)a);
            if (size > rdms.HighestOrder)
                continue;
            int creatorSign = Split(creators, a, left);
            for (int b = 1; b < all; b++)
            {
                if (BitOperations.PopCount((uint)b) != size)
                    continue;
                int sign = creatorSign * Split(annihilators, b, right);
                Complex connected = Cumulant(size)[Combinations.Rank(left[..size]), Combinations.Rank(right[..size])];
                if (connected != Complex.Zero)
                    sum += sign * connected * Element(left[size..], right[size..]);
            }
        }

        return sum;
    }

    private ReducedDensityMatrix Tabulate(int order, Func<int[], int[], Complex> element) =>
        ReducedDensityMatrix.Tabulate(order, rdms.Modes, rdms[1].IsComplex, element);
}
