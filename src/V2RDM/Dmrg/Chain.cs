using V2RDM.Hamiltonians;
using V2RDM.Numerics;
using V2RDM.Rdms;
using V2RDM.Spin;

namespace V2RDM.Dmrg;

/// <summary>A problem as DMRG needs it: in local orbitals, in an order that keeps related ones close, with a start.</summary>
/// <param name="Integrals">Over the local orbitals.</param>
/// <param name="Order">The orbital at each place of the chain.</param>
/// <param name="Start">The state to start from.</param>
internal sealed record Chain(Integrals Integrals, int[] Order, StartingState Start)
{
    /// <summary>A natural orbital is correlated if it has so many electrons, and as many holes.</summary>
    private const double Fractional = 0.02;

    /// <summary>
    /// The unit in which its energies are of order 1, as the absolute thresholds of DMRG expect. It follows the
    /// repulsion within an orbital; or for a model without exchange, the hopping. A power of two loses no digit.
    /// </summary>
    public double EnergyUnit
    {
        get
        {
            double StrongestHopping(int p) => Order.Max(q => q == p ? 0 : Integrals[p, q].Magnitude);
            double Typical(Func<int, double> size) =>
                Order.Select(size).Where(value => value > 0).Order().ToArray() is [_, ..] sizes
                    ? sizes[sizes.Length / 2]
                    : 0;

            double hopping = Typical(StrongestHopping);
            double repulsion = Typical(p => Integrals[p, p, p, p].Magnitude);
            double[] candidates = HasExchange(Integrals) ? [repulsion, hopping, 1] : [hopping, repulsion, 1];
            double scale = candidates.First(candidate => candidate > 0);
            return Math.Pow(2, Math.Ceiling(Math.Log2(scale)));
        }
    }

    /// <param name="hamiltonian">Over real restricted orbitals.</param>
    /// <param name="rdms">Approximate ones.</param>
    /// <param name="spin">The total spin.</param>
    /// <param name="team">The threads.</param>
    public static Chain Of(Hamiltonian hamiltonian, DensityMatrices rdms, HalfInteger spin, WorkerTeam team)
    {
        Integrals integrals = hamiltonian.Integrals;
        SiteCorrelations correlations;
        if (hamiltonian.Origin.Lattice is null)
        {
            Matrix orbitals = LocalOrbitals(integrals, RdmTensors.SpinSummedDensity(rdms), team);
            integrals = integrals.Rotate(orbitals, team);
            correlations = SiteCorrelations.In(orbitals, rdms, team);
        }
        else
        {
            correlations = SiteCorrelations.Of(rdms);
        }

        int[] order = ChainOrder.Of(Closeness(integrals));
        var start = new StartingState(correlations, order, new(hamiltonian.Electrons, spin.Twice));
        return new(integrals, order, start);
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
    private static Matrix Closeness(Integrals integrals) =>
        HasExchange(integrals) ? Exchanges(integrals) : SquaredHoppings(integrals);

    private static bool HasExchange(Integrals integrals)
    {
        double hopping = Math.Sqrt(Vectors.MaxAbs(SquaredHoppings(integrals).Data));
        return Vectors.MaxAbs(Exchanges(integrals).Data) > 1e-4 * hopping;
    }

    private static Matrix Exchanges(Integrals integrals) =>
        OverPairs(integrals.Size, (p, q) => integrals[p, q, q, p].Magnitude);

    private static Matrix SquaredHoppings(Integrals integrals) =>
        OverPairs(integrals.Size, (p, q) => Math.Pow(integrals[p, q].Magnitude, 2));

    /// <summary>A symmetric matrix with nothing on its diagonal.</summary>
    private static Matrix OverPairs(int size, Func<int, int, double> element)
    {
        var matrix = new Matrix(size, size);
        foreach ((int p, int q) in Combinations.Tuples(size, 2).Select(pair => (pair[0], pair[1])))
        {
            matrix[p, q] = element(p, q);
            matrix[q, p] = matrix[p, q];
        }

        return matrix;
    }
}
