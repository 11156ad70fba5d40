using V2RDM.Numerics;

namespace V2RDM.Representability;

/// <summary>What the operators of a family contribute to the identity for H − E.</summary>
internal enum FamilyKind
{
    /// <summary>F†F.</summary>
    Square,

    /// <summary>F†F + T T†, where T is the part of F with three ladders.</summary>
    Anticommutator,

    /// <summary>X (N − N₀).</summary>
    Number,

    /// <summary>X (S_z − M).</summary>
    Projection,

    /// <summary>X S₊.</summary>
    Raising,

    /// <summary>X (S₋S₊ − S(S + 1) + M(M + 1)).</summary>
    Casimir,
}

/// <summary>Some operators that are sums over the same terms.</summary>
/// <param name="kind">Their part in the identity.</param>
/// <param name="count">How many there are.</param>
internal sealed class OperatorFamily(FamilyKind kind, int count)
{
    private readonly OrderedDictionary<Term, double[]> terms = [];

    public FamilyKind Kind => kind;

    public int Count => count;

    /// <summary>Whether the identity is quadratic in them, and not linear.</summary>
    public bool IsSquared => kind is FamilyKind.Square or FamilyKind.Anticommutator;

    /// <summary>The coefficient of each term in each operator.</summary>
    public IReadOnlyDictionary<Term, double[]> Terms => terms;

    /// <param name="ladders">As in a <see cref="Term"/>, with the creators first, but otherwise in any order.</param>
    /// <param name="lowerings">The power of S₋.</param>
    /// <param name="weight">Multiplies the coefficients.</param>
    /// <param name="coefficients">One for each operator.</param>
    public void Add(ReadOnlySpan<int> ladders, int lowerings, double weight, ReadOnlySpan<double> coefficients)
    {
        (Term term, int sign) = Term.Of(ladders, lowerings);
        if (sign == 0)
            return;
        if (!terms.TryGetValue(term, out double[]? sums))
            terms[term] = sums = new double[count];
        Vectors.AddScaled(sign * weight, coefficients, sums);
    }
}
