using V2RDM.Hamiltonians;
using V2RDM.Numerics;
using V2RDM.Rdms;
using V2RDM.Spin;

namespace V2RDM.Dmrg;

/// <summary>
/// A problem as DMRG needs it: in local orbitals, in an order that keeps related ones close, with a start.
/// </summary>
/// <param name="Integrals">Over the local orbitals.</param>
/// <param name="Order">The orbital at each place of the chain.</param>
/// <param name="Start">The state to start from.</param>
internal sealed record Chain(Integrals Integrals, int[] Order, StartingState Start)
{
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

    /// <summary>
    /// One for each of the <see cref="ChainOrbitals"/>, made when it is needed. A lattice keeps its sites.
    /// </summary>
    /// <param name="hamiltonian">Over real restricted orbitals.</param>
    /// <param name="rdms">Approximate ones.</param>
    /// <param name="spin">The total spin.</param>
    /// <param name="team">The threads.</param>
    /// <param name="irrep">That of the state, if it must stay in one. The orbitals then keep theirs.</param>
    public static Lazy<Chain>[] Candidates(
        Hamiltonian hamiltonian,
        DensityMatrices rdms,
        HalfInteger spin,
        WorkerTeam team,
        int? irrep = null
    )
    {
        IrrepLabels? labels = irrep is null ? null : IrrepLabels.Require(hamiltonian);
        Integrals integrals = labels?.Clean(hamiltonian.Integrals) ?? hamiltonian.Integrals;
        var whole = new BondSector(hamiltonian.Electrons, spin.Twice, labels?.ParityOf(irrep!.Value) ?? 0);
        if (hamiltonian.Origin.Lattice is not null)
            return [new(() => Over(integrals, SiteCorrelations.Of(rdms), whole, parities: null))];

        var choice = new ChainOrbitals(integrals, RdmTensors.SpinSummedDensity(rdms), team, labels?.Parities);
        Chain ChainOf(int[][] groups)
        {
            Matrix orbitals = choice.Localised(groups);
            return Over(
                integrals.Rotate(orbitals, team),
                SiteCorrelations.In(orbitals, rdms, team),
                whole,
                labels?.Parities
            );
        }

        return Array.ConvertAll(choice.Groupings, groups => new Lazy<Chain>(() => ChainOf(groups)));
    }

    private static Chain Over(Integrals integrals, SiteCorrelations correlations, BondSector whole, int[]? parities)
    {
        int[] order = ChainOrder.Of(Closeness(integrals));
        return new(integrals, order, new StartingState(correlations, order, whole, parities));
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
