using System.Numerics;
using V2RDM.Spin;

namespace V2RDM.Representability;

/// <summary>
/// The expectation value of any product of up to eight ladder operators. A creator is its mode m, an annihilator ~m.
/// </summary>
internal sealed class LadderStrings
{
    /// <summary>
    /// What the expansions of all patterns of eight ladders take. Those of fewer take next to nothing.
    /// </summary>
    public const double FourParticleBytes = 20e6;

    /// <summary>
    /// A variant is a leading 1, and then two bits for each operator: whether it annihilates, and whether it is β.
    /// </summary>
    private const int AnnihilatorBit = 2;
    private const int BetaBit = 1;
    private readonly Expectation expectation;
    private readonly int twiceJ;

    public LadderStrings(RdmVariables variables)
    {
        twiceJ = variables.Sites.TwiceJ;
        expectation = new Expectation(variables, Build);
    }

    /// <summary>
    /// a†(left[0]) a†(left[1]) … a(right[1]) a(right[0]), written to the start of <paramref name="ladders"/>.
    /// </summary>
    public static Span<int> NormalOrdered(ReadOnlySpan<int> left, ReadOnlySpan<int> right, Span<int> ladders)
    {
        ladders = ladders[..(left.Length + right.Length)];
        for (int i = 0; i < left.Length; i++)
            ladders[i] = left[i];
        for (int i = 0; i < right.Length; i++)
            ladders[^(i + 1)] = ~right[i];
        return ladders;
    }

    public ReadOnlySpan<Coefficient> Expand(scoped ReadOnlySpan<int> ladders, Span<Coefficient> buffer)
    {
        Span<int> sites = stackalloc int[ladders.Length];
        int variant = 1;
        for (int i = 0; i < ladders.Length; i++)
        {
            // twiceJ is 1 where a site has two spins, and 0 where it is a single mode.
            bool annihilates = ladders[i] < 0;
            int mode = annihilates ? ~ladders[i] : ladders[i];
            sites[i] = mode >> twiceJ;
            variant = variant * 4 + (annihilates ? AnnihilatorBit : 0) + (mode & twiceJ);
        }

        return expectation.Expand(variant, sites, buffer);
    }

    public Complex Evaluate(ReadOnlySpan<int> ladders, ReadOnlySpan<double> x)
    {
        Span<Coefficient> buffer = stackalloc Coefficient[Expectation.MostCoefficients];
        double real = 0;
        double imaginary = 0;
        foreach ((int variable, int sign, double value) in Expand(ladders, buffer))
        {
            real += variable < 0 ? value : value * x[variable];
            imaginary += sign == 0 ? 0 : sign * value * x[variable + 1];
        }

        return new(real, imaginary);
    }

    private FermionOperator Build(int variant, int[] sites)
    {
        FermionOperator product = FermionOperator.Identity;
        for (int i = sites.Length - 1; i >= 0; i--, variant >>= 2)
        {
            int mode = (sites[i] << twiceJ) + (variant & BetaBit);
            product = FermionOperator.Ladder(mode, creates: (variant & AnnihilatorBit) == 0) * product;
        }

        return product;
    }
}
