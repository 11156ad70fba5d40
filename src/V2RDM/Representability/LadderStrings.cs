using System.Numerics;
using V2RDM.Spin;

namespace V2RDM.Representability;

/// <summary>
/// The expectation value of any product of up to eight ladder operators. A creator is its mode m, an annihilator ~m.
/// </summary>
internal sealed class LadderStrings
{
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

    public ReadOnlySpan<Coefficient> Expand(ReadOnlySpan<int> ladders, Span<Coefficient> buffer)
    {
        // The variant holds a leading 1, then for each operator whether it annihilates and its spin.
        Span<int> sites = stackalloc int[ladders.Length];
        int variant = 1;
        for (int i = 0; i < ladders.Length; i++)
        {
            int mode = ladders[i] < 0 ? ~ladders[i] : ladders[i];
            sites[i] = mode >> twiceJ;
            variant = variant * 4 + (ladders[i] < 0 ? 2 : 0) + (mode & twiceJ);
        }

        return buffer[..expectation.Expand(variant, sites, buffer).Length];
    }

    public Complex Evaluate(ReadOnlySpan<int> ladders, ReadOnlySpan<double> x)
    {
        double real = 0;
        double imaginary = 0;
        foreach (
            (int variable, int sign, double value) in Expand(
                ladders,
                stackalloc Coefficient[Expectation.MostCoefficients]
            )
        )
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
            product =
                FermionOperator.Ladder((sites[i] << twiceJ) + (variant & 1), creates: (variant & 2) == 0) * product;
        }
        return product;
    }
}
