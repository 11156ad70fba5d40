namespace V2RDM.Spin;

/// <summary>
/// An irreducible tensor operator of any rank, built from fermion operators of any one-particle j.
/// A shell's modes run from m = j down to −j, so for spin 1/2 α comes before β. Ranks and projections are doubled.
/// </summary>
internal sealed class TensorOperator
{
    private readonly FermionOperator[] components;

    private TensorOperator(int twiceRank, Func<int, FermionOperator> component)
    {
        components = new FermionOperator[twiceRank + 1];
        for (int i = 0; i <= twiceRank; i++)
            components[i] = component(twiceRank - 2 * i);
    }

    public int TwiceRank => components.Length - 1;

    public FermionOperator this[int twiceProjection] => components[(TwiceRank - twiceProjection) / 2];

    /// <summary>
    /// The creators a†(m) of a shell, or its annihilators in the form (−1)^(j+m) a(−m) that transforms as they do.
    /// </summary>
    public static TensorOperator Ladder(int twiceJ, int firstMode, bool creates)
    {
        FermionOperator Creator(int m) => FermionOperator.Ladder(firstMode + (twiceJ - m) / 2, creates: true);
        FermionOperator Annihilator(int m)
        {
            var opposite = FermionOperator.Ladder(firstMode + (twiceJ + m) / 2, creates: false);
            return new FermionOperator().Add(ClebschGordan.Phase(twiceJ, -m), opposite);
        }

        return new(twiceJ, creates ? Creator : Annihilator);
    }

    /// <summary>[left ⊗ right] of the given rank.</summary>
    public static TensorOperator Couple(TensorOperator left, TensorOperator right, int twiceRank)
    {
        FermionOperator Component(int m)
        {
            var sum = new FermionOperator();
            for (int m1 = -left.TwiceRank; m1 <= left.TwiceRank; m1 += 2)
            {
                double weight = ClebschGordan.Coefficient(left.TwiceRank, m1, right.TwiceRank, m - m1, twiceRank);
                if (weight != 0)
                    sum.AddProduct(weight, left[m1], right[m - m1]);
            }

            return sum;
        }

        return new(twiceRank, Component);
    }

    /// <summary>
    /// A complete orthonormal set of tensor operators for a product of ladder operators, creators first. Factors are
    /// coupled from the right; where a shell repeats, the couplings that the Pauli principle removes are left out.
    /// </summary>
    public static TensorOperator[] Multiplets(ReadOnlySpan<TensorOperator> factors)
    {
        if (factors.IsEmpty)
            return [new(0, _ => FermionOperator.Identity)];
        TensorOperator first = factors[0];
        var found = new List<TensorOperator>();
        foreach (TensorOperator rest in Multiplets(factors[1..]))
        {
            int lowestRank = Math.Abs(first.TwiceRank - rest.TwiceRank);
            for (int rank = lowestRank; rank <= first.TwiceRank + rest.TwiceRank; rank += 2)
            {
                TensorOperator candidate = Couple(first, rest, rank);
                foreach (TensorOperator earlier in found)
                {
                    if (earlier.TwiceRank == rank)
                        candidate.Subtract(candidate[rank].Overlap(earlier[rank]), earlier);
                }

                double square = candidate[rank].Overlap(candidate[rank]);
                if (square > 1e-12)
                    found.Add(candidate.Times(1 / Math.Sqrt(square)));
            }
        }

        return [.. found];
    }

    /// <summary>
    /// Operators that span the same at each projection, but whose components are single strings of ladder operators.
    /// They do not transform as tensors: a rank only says which projections there are.
    /// </summary>
    /// <param name="multiplets">A complete set, as from <see cref="Multiplets"/>.</param>
    public static TensorOperator[] Uncoupled(TensorOperator[] multiplets)
    {
        FermionOperator StringOf(int index, int m)
        {
            bool HasProjection(TensorOperator multiplet) => multiplet.TwiceRank >= Math.Abs(m);
            IEnumerable<Monomial> terms = multiplets.Where(HasProjection).SelectMany(own => own[m].Terms.Keys);
            Monomial[] strings = [.. terms.Distinct().OrderBy(term => (term.Creators, term.Annihilators))];
            return FermionOperator.Of(strings[multiplets[..index].Count(HasProjection)]);
        }

        return [.. multiplets.Select((own, index) => new TensorOperator(own.TwiceRank, m => StringOf(index, m)))];
    }

    public TensorOperator Times(double factor) => new(TwiceRank, m => new FermionOperator().Add(factor, this[m]));

    private void Subtract(double weight, TensorOperator other)
    {
        for (int i = 0; i < components.Length; i++)
            components[i].Add(-weight, other.components[i]);
    }
}
