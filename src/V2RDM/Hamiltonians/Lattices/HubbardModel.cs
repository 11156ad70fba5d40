namespace V2RDM.Hamiltonians;

/// <summary>
/// The plain Hubbard model, H = −t Σ (a†iσ ajσ + h.c.) + U Σ niα niβ. <see cref="HubbardLattice"/> has further terms and
/// boundaries.
/// </summary>
public static class HubbardModel
{
    /// <summary>Builds the Hamiltonian over the sites, numbered with the last direction running fastest.</summary>
    /// <param name="lengths">
    /// Sites in each direction: [6] or [4, 4]. Two neighbours share one bond, also when periodic.
    /// </param>
    /// <param name="u">The on-site repulsion U.</param>
    /// <param name="t">The hopping t.</param>
    /// <param name="periodic">Whether each direction closes into a ring.</param>
    /// <param name="electrons">By default one for each site.</param>
    /// <exception cref="InputException">The lattice is empty or too large, or the electrons do not fit.</exception>
    public static Hamiltonian Create(
        IReadOnlyList<int> lengths,
        double u,
        double t = 1,
        bool periodic = true,
        int? electrons = null
    )
    {
        var lattice = new HubbardLattice(lengths, u)
        {
            T = t,
            Boundaries = [periodic ? Boundary.Periodic : Boundary.Open],
        };
        return lattice.ToHamiltonian(electrons);
    }
}
