using System.Numerics;

namespace V2RDM.Spin;

/// <summary>
/// One component of a p-particle tensor operator as a function of its spins: the operator for orbitals i1 … ip is
/// Σ weight · a†(i1 σ1) … a†(ip σp), with σ = 0 for α and 1 for β.
/// </summary>
internal sealed record SpinFunction(
    int TwiceRank,
    int TwiceProjection,
    int Multiplet,
    (double Weight, int[] Spins)[] Terms
)
{
    public int Particles => Terms[0].Spins.Length;

    /// <summary>
    /// The complete orthonormal set for p particles: 2^p functions. Multiplets of equal rank are numbered from 0.
    /// </summary>
    public static SpinFunction[] Orthonormal(int particles) =>
        Components(TensorOperator.Multiplets(Creators(particles)));

    /// <summary>
    /// The operators of Liebert, Schilling and Mazziotti: one multiplet of each rank, made of singlet pairs and one
    /// fully symmetric rest, and weighted by the root of the rank's multiplicity so that the traces add up to the
    /// RDM's.
    /// </summary>
    public static SpinFunction[] OnePerRank(int particles)
    {
        TensorOperator[] creators = Creators(particles);
        TensorOperator[] all = TensorOperator.Multiplets(creators);
        var chosen = new List<TensorOperator>();
        for (int rank = particles % 2; rank <= particles; rank += 2)
        {
            int multiplicity = all.Count(tensor => tensor.TwiceRank == rank);
            chosen.Add(WithSingletPairs(creators, rank).Times(Math.Sqrt(multiplicity)));
        }

        return Components([.. chosen]);
    }

    private static TensorOperator[] Creators(int particles)
    {
        var creators = new TensorOperator[particles];
        for (int slot = 0; slot < particles; slot++)
            creators[slot] = TensorOperator.Ladder(1, 2 * slot, creates: true);
        return creators;
    }

    private static SpinFunction[] Components(TensorOperator[] tensors)
    {
        var functions = new List<SpinFunction>();
        var seen = new int[8];
        foreach (TensorOperator tensor in tensors)
        {
            for (int m = tensor.TwiceRank; m >= -tensor.TwiceRank; m -= 2)
            {
                var terms = new (double, int[])[tensor[m].Terms.Count];
                int at = 0;
                foreach ((Monomial term, double weight) in tensor[m].Terms)
                {
                    var spins = new int[BitOperations.PopCount(term.Creators)];
                    for (int slot = 0; slot < spins.Length; slot++)
                        spins[slot] = (int)(term.Creators >> (2 * slot + 1)) & 1;
                    terms[at++] = (weight, spins);
                }

                functions.Add(new(tensor.TwiceRank, m, seen[tensor.TwiceRank], terms));
            }

            seen[tensor.TwiceRank]++;
        }

        return [.. functions];
    }

    /// <summary>
    /// Couples as many creators as twice the rank to their highest spin, and the others to singlets two by two.
    /// </summary>
    private static TensorOperator WithSingletPairs(TensorOperator[] creators, int twiceRank)
    {
        // The paper puts the pair first for three particles and last for four.
        int firstUnpaired = creators.Length == 3 ? 3 - twiceRank : 0;
        TensorOperator product = TensorOperator.Multiplets([])[0];
        for (int slot = 0; slot < creators.Length; )
        {
            bool unpaired = slot >= firstUnpaired && slot < firstUnpaired + twiceRank;
            TensorOperator factor = unpaired
                ? creators[slot]
                : TensorOperator.Couple(creators[slot], creators[slot + 1], 0);
            product = TensorOperator.Couple(product, factor, product.TwiceRank + factor.TwiceRank);
            slot += unpaired ? 1 : 2;
        }

        return product;
    }
}
