using V2RDM.Hamiltonians;
using V2RDM.Numerics;
using V2RDM.Spin;

namespace V2RDM.Dmrg;

/// <summary>A problem as DMRG needs it: in local orbitals, in an order that keeps related ones close, with a start.</summary>
/// <param name="Integrals">Over the local orbitals.</param>
/// <param name="Order">The orbital at each place of the chain.</param>
/// <param name="Start">The electrons at each place: 2S single ones, and otherwise pairs.</param>
internal sealed record Chain(Integrals Integrals, int[] Order, int[] Start)
{
    /// <summary>A natural orbital is correlated if it has so many electrons, and as many holes.</summary>
    private const double Fractional = 0.02;

    /// <param name="hamiltonian">Over real restricted orbitals.</param>
    /// <param name="density">An approximate 1-RDM, summed over spin.</param>
    /// <param name="spin">The total spin.</param>
    /// <param name="team">The threads.</param>
    public static Chain Of(Hamiltonian hamiltonian, Matrix density, HalfInteger spin, WorkerTeam team)
    {
        Integrals integrals = hamiltonian.Integrals;
        if (hamiltonian.Lattice is null)
        {
            Matrix orbitals = LocalOrbitals(integrals, density, team);
            integrals = integrals.Rotate(orbitals, team);
            density = Product.Congruence(orbitals, density);
        }

        int[] order = ChainOrder.Of(Closeness(integrals));
        double[] occupations = Array.ConvertAll(order, p => density[p, p]);
        return new(integrals, order, Fill(occupations, hamiltonian.Electrons, spin.Twice));
    }

    /// <summary>
    /// If most natural orbitals are correlated, all are localised together. Otherwise that would entangle the full ones
    /// with the empty ones, so the full, the correlated and the empty ones are each localised among themselves.
    /// </summary>
    private static Matrix LocalOrbitals(Integrals integrals, Matrix density, WorkerTeam team)
    {
        (double[] occupations, Matrix natural) = Eigensolver.Decompose(density);
        int[] kinds = Array.ConvertAll(occupations, n => n < Fractional ? 0
            : n > 2 - Fractional ? 2
            : 1);
        if (2 * kinds.Count(kind => kind == 1) >= kinds.Length)
            Array.Fill(kinds, 1);

        Integrals inNatural = integrals.Rotate(natural, team);
        var mixing = Matrix.Identity(kinds.Length);
        int[][] groups = [.. Enumerable.Range(0, kinds.Length).GroupBy(p => kinds[p]).Select(group => group.ToArray())];
        team.For(groups.Length, (k, _) => Localisation.Of(inNatural, groups[k]).Scatter(groups[k], mixing));
        return Product.Of(mixing, natural);
    }

    /// <summary>The exchange integrals; or for a model that has none, the squared hoppings.</summary>
    private static Matrix Closeness(Integrals integrals)
    {
        int n = integrals.Size;
        var exchange = new Matrix(n, n);
        var hopping = new Matrix(n, n);
        foreach ((int p, int q) in Combinations.Tuples(n, 2).Select(pair => (pair[0], pair[1])))
        {
            exchange[p, q] = exchange[q, p] = integrals[p, q, q, p].Magnitude;
            hopping[p, q] = hopping[q, p] = Math.Pow(integrals[p, q].Magnitude, 2);
        }

        bool hasExchange = Vectors.MaxAbs(exchange.Data) > 1e-4 * Math.Sqrt(Vectors.MaxAbs(hopping.Data));
        return hasExchange ? exchange : hopping;
    }

    /// <summary>A configuration that has about the right number of electrons on either side of every bond.</summary>
    private static int[] Fill(double[] occupations, int electrons, int singles)
    {
        int n = occupations.Length;
        var start = new int[n];

        // Of orbitals that are about as open, the single electrons take ones that are spread along the chain.
        double Openness(int p) => -Math.Round(4 * Math.Abs(occupations[p] - 1));
        int[] byOpenness = [.. Enumerable.Range(0, n).OrderByDescending(Openness)];
        int[] open = Array.FindAll(byOpenness, p => Openness(p) >= Openness(byOpenness[Math.Max(singles - 1, 0)]));
        Array.Sort(open);
        for (int k = 0; k < singles; k++)
            start[open[(2 * k + 1) * open.Length / (2 * singles)]] = 1;

        int pairs = (electrons - singles) / 2;
        int free = n - singles;
        double owed = 0;
        for (int p = 0; p < n; p++)
        {
            owed += occupations[p] - start[p];
            if (start[p] == 1)
                continue;
            if (pairs > 0 && (owed >= 1 || pairs == free))
            {
                start[p] = 2;
                owed -= 2;
                pairs--;
            }

            free--;
        }

        return start;
    }
}
