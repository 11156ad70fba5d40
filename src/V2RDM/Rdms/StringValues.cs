using System.Numerics;
using V2RDM.Numerics;
using V2RDM.Spin;

namespace V2RDM.Rdms;

/// <summary>
/// The expectation value of any product of four ladder operators. A creator is its mode m, an annihilator ~m.
/// </summary>
internal sealed class StringValues(DensityMatrices rdms)
{
    /// <summary>
    /// The normal-ordered form of each pattern: an octal digit for each operator, twice its mode's rank plus 1 for a
    /// creator.
    /// </summary>
    private readonly Dictionary<int, Term[]> ordered = [];

    public Complex Of(ReadOnlySpan<int> ladders)
    {
        Span<int> modeOfRank = stackalloc int[4];
        int pattern = 0;
        foreach (int ladder in ladders)
        {
            int mode = ModeOf(ladder);
            int rank = 0;
            foreach (int other in ladders)
                rank += ModeOf(other) < mode ? 1 : 0;
            modeOfRank[rank] = mode;
            pattern = pattern * 8 + rank * 2 + (ladder < 0 ? 0 : 1);
        }

        if (!ordered.TryGetValue(pattern, out Term[]? terms))
        {
            terms = NormalOrder(pattern);
            ordered[pattern] = terms;
        }

        Span<int> left = stackalloc int[2];
        Span<int> right = stackalloc int[2];
        Complex sum = 0;
        foreach ((double weight, int[] creators, int[] annihilators) in terms)
        {
            int order = creators.Length;
            for (int i = 0; i < order; i++)
            {
                left[i] = modeOfRank[creators[i]];
                right[i] = modeOfRank[annihilators[i]];
            }

            if (order == 0)
                sum += weight;
            else
                sum += weight * rdms[order][Combinations.Rank(left[..order]), Combinations.Rank(right[..order])];
        }

        return sum;
    }

    private static Term[] NormalOrder(int pattern)
    {
        FermionOperator product = FermionOperator.Identity;
        for (int i = 0; i < 4; i++, pattern /= 8)
            product = FermionOperator.Ladder(pattern % 8 / 2, creates: pattern % 2 == 1) * product;
        var terms = new List<Term>();
        foreach ((Monomial term, double weight) in product.Terms)
            terms.Add(new(weight, Combinations.Bits(term.Creators), Combinations.Bits(term.Annihilators)));
        return [.. terms];
    }

    private static int ModeOf(int ladder) => Math.Max(ladder, ~ladder);

    private readonly record struct Term(double Weight, int[] Creators, int[] Annihilators);
}
