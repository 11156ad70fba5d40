using System.Numerics;
using System.Runtime.InteropServices;

namespace V2RDM.Spin;

/// <summary>
/// Creators in ascending order of mode, then annihilators in descending order, each set as a bit mask.
/// </summary>
internal readonly record struct Monomial(ulong Creators, ulong Annihilators)
{
    public override int GetHashCode() =>
        (int)((Creators * 0x9E3779B97F4A7C15 + Annihilators * 0xC2B2AE3D27D4EB4F) >> 32);
}

/// <summary>
/// A real polynomial in the creators and annihilators of up to 64 modes, always in normal order.
/// Its product is the project's one implementation of Wick's theorem.
/// </summary>
internal sealed class FermionOperator
{
    /// <summary>Coefficients are sums of a few products of order one, so anything smaller is a cancellation.</summary>
    public const double Negligible = 1e-13;

    private readonly Dictionary<Monomial, double> terms = [];

    public static FermionOperator Identity => Of(default);

    public IReadOnlyDictionary<Monomial, double> Terms => terms;

    public static FermionOperator operator *(FermionOperator left, FermionOperator right) =>
        new FermionOperator().AddProduct(1, left, right);

    public static FermionOperator Of(Monomial term) => new() { terms = { [term] = 1 } };

    public static FermionOperator Ladder(int mode, bool creates) =>
        Of(creates ? new(1UL << mode, 0) : new(0, 1UL << mode));

    public FermionOperator Adjoint()
    {
        var result = new FermionOperator();
        foreach ((Monomial term, double weight) in terms)
            result.terms[new(term.Annihilators, term.Creators)] = weight;
        return result;
    }

    /// <summary>Adds weight · other to this operator, and returns it.</summary>
    public FermionOperator Add(double weight, FermionOperator other)
    {
        foreach ((Monomial term, double value) in other.terms)
            AddTerm(term, weight * value);
        return this;
    }

    /// <summary>Adds weight · left · right to this operator, and returns it.</summary>
    public FermionOperator AddProduct(double weight, FermionOperator left, FermionOperator right)
    {
        foreach ((Monomial a, double x) in left.terms)
        {
            foreach ((Monomial b, double y) in right.terms)
                Multiply(a, b, weight * x * y);
        }

        return this;
    }

    /// <summary>The dot product of the coefficients.</summary>
    public double Overlap(FermionOperator other)
    {
        double sum = 0;
        foreach ((Monomial term, double value) in terms)
            sum += value * other.Coefficient(term);
        return sum;
    }

    public double Coefficient(Monomial term) => terms.TryGetValue(term, out double value) ? value : 0;

    private static int Sign(ulong passed) => 1 - 2 * (BitOperations.PopCount(passed) & 1);

    /// <summary>
    /// Moves the right factor's first creator left: it either contracts with its annihilator or passes them all.
    /// </summary>
    private void Multiply(Monomial left, Monomial right, double weight)
    {
        if (right.Creators != 0)
        {
            ulong bit = LowestBit(right.Creators);
            ulong lowerModes = bit - 1;
            var rest = new Monomial(right.Creators ^ bit, right.Annihilators);
            if ((left.Annihilators & bit) != 0)
            {
                var contracted = new Monomial(left.Creators, left.Annihilators ^ bit);
                Multiply(contracted, rest, weight * Sign(left.Annihilators & lowerModes));
            }

            if ((left.Creators & bit) == 0)
            {
                var passed = new Monomial(left.Creators | bit, left.Annihilators);
                Multiply(passed, rest, weight * Sign(left.Annihilators) * Sign(left.Creators & ~lowerModes));
            }
        }
        else if ((left.Annihilators & right.Annihilators) == 0)
        {
            // Only annihilators are left, and each moves past those of lower modes.
            for (ulong rest = right.Annihilators; rest != 0; rest &= rest - 1)
                weight *= Sign(left.Annihilators & (LowestBit(rest) - 1));
            AddTerm(new(left.Creators, left.Annihilators | right.Annihilators), weight);
        }
    }

    private static ulong LowestBit(ulong mask) => mask & (0 - mask);

    private void AddTerm(Monomial term, double weight)
    {
        ref double sum = ref CollectionsMarshal.GetValueRefOrAddDefault(terms, term, out _);
        sum += weight;
        if (Math.Abs(sum) < Negligible)
            terms.Remove(term);
    }
}
