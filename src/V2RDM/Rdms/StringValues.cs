using System.Numerics;
using V2RDM.Numerics;
using V2RDM.Spin;

namespace V2RDM.Rdms;

/// <summary>
/// The expectation value of any product of four ladder operators. A creator is its mode m, an annihilator ~m.
/// </summary>
internal sealed class StringValues(DensityMatrices rdms)
{
    private readonly Dictionary<int, (double Weight, int[] Creators, int[] Annihilators)[]> ordered = [];

    public Complex Of(ReadOnlySpan<int> ladders)
    {
        Span<int> modeOfRank = stackalloc int[4];
        Span<int> left = stackalloc int[2];
        Span<int> right = stackalloc int[2];
        int key = 0;
        foreach (int ladder in ladders)
        {
            int mode = Math.Max(ladder, ~ladder);
            int rank = 0;
            foreach (int other in ladders)
                rank += Math.Max(other, ~other) < mode ? 1 : 0;
            modeOfRank[rank] = mode;
            key = key * 8 + rank * 2 + (ladder < 0 ? 0 : 1);
        }

        if (!ordered.TryGetValue(key, out var terms))
            ordered[key] = terms = NormalOrder(key);
        Complex sum = 0;
        foreach ((double weight, int[] creators, int[] annihilators) in terms)
        {
            int order = creators.Length;
            for (int i = 0; i < order; i++)
            {
                left[i] = modeOfRank[creators[i]];
                right[i] = modeOfRank[annihilators[i]];
            }

            sum +=
                order == 0
                    ? weight
                    : weight * rdms[order][Combinations.Rank(left[..order]), Combinations.Rank(right[..order])];
        }

        return sum;
    }

    private static (double, int[], int[])[] NormalOrder(int key)
    {
        FermionOperator product = FermionOperator.Identity;
        for (int i = 0; i < 4; i++, key /= 8)
            product = FermionOperator.Ladder(key % 8 / 2, creates: key % 2 == 1) * product;
        return
        [
            .. product.Terms.Select(term =>
                (term.Value, Combinations.Bits(term.Key.Creators), Combinations.Bits(term.Key.Annihilators))
            ),
        ];
    }
}
