namespace V2RDM.Hamiltonians;

/// <summary>
/// A Hubbard model on a chain or a rectangular lattice, in the unit of its parameters:
/// H = −t Σ (a†i aj + h.c.) − t₂ Σ′ (a†i aj + h.c.) + U Σ niα niβ + V Σ ni nj.
/// Σ is over pairs of nearest neighbours, and Σ′ over diagonal ones, or in a chain second ones. Each pair counts once,
/// also where a small ring joins it in two ways; if those differ in sign, they cancel.
/// </summary>
/// <param name="Lengths">The sites in each direction: [6] or [4, 4]. The last direction runs fastest.</param>
/// <param name="U">The repulsion on a site.</param>
public sealed record HubbardLattice(IReadOnlyList<int> Lengths, double U)
{
    /// <summary>The hopping between nearest neighbours.</summary>
    public double T { get; init; } = 1;

    /// <summary>The hopping between diagonal neighbours, or second neighbours in a chain.</summary>
    public double T2 { get; init; }

    /// <summary>The repulsion between nearest neighbours.</summary>
    public double V { get; init; }

    /// <summary>One for all directions, or one for each; periodic by default.</summary>
    public IReadOnlyList<Boundary> Boundaries { get; init; } = [Boundary.Periodic];

    /// <summary>The Hamiltonian over the sites. It holds no table of two-electron integrals.</summary>
    /// <param name="electrons">By default one for each site.</param>
    /// <exception cref="InputException">
    /// The lattice is empty or too large, the boundaries do not fit its directions, or the electrons do not fit.
    /// </exception>
    public Hamiltonian ToHamiltonian(int? electrons = null)
    {
        if (!double.IsFinite(U + T + T2 + V))
            throw new InputException($"U, t, t2 and V must be finite numbers.");
        var geometry = new LatticeGeometry(Lengths, Boundaries);
        int n = geometry.Sites;
        Dictionary<(int, int), double> neighbours = geometry.Neighbours();
        double Repulsion(int p, int q, int r, int s)
        {
            if (p != q || r != s)
                return 0;
            if (p == r)
                return U;
            return neighbours.ContainsKey((p, r)) ? V : 0;
        }

        var integrals = new Integrals(n, eightFold: true, Repulsion);
        foreach (((int p, int q), double sign) in neighbours)
            integrals[p, q] -= sign * T;
        Dictionary<(int, int), double> second = geometry.SecondNeighbours();
        foreach (((int p, int q), double sign) in second)
            integrals[p, q] -= sign * T2;
        return new(OrbitalKind.Restricted, integrals, 0, electrons ?? n)
        {
            Origin = Origin.OfLattice(new(geometry, U, V, HasOnlyNearestHopping: T2 == 0), hopping: T),
            Remarks = [.. Surprises(neighbours, second)],
        };
    }

    /// <summary>Where a short direction keeps a parameter from doing what it does on a large lattice.</summary>
    private IEnumerable<Remark> Surprises(Dictionary<(int, int), double> nearest, Dictionary<(int, int), double> second)
    {
        bool IsLostTwist(int length, int d) => length <= 2 && Boundaries[d % Boundaries.Count] == Boundary.Antiperiodic;
        if (Lengths.Where(IsLostTwist).Any())
            yield return new($"a direction of one or two sites is open, so its antiperiodic boundary has no effect.");
        if (T2 == 0)
            yield break;
        if (second.Count == 0)
            yield return new($"t2 has no effect, since this lattice has no second neighbours.");
        else if (second.ContainsValue(0))
        {
            yield return new(
                $"t2 cancels, since this antiperiodic ring joins second neighbours both ways round, with opposite signs",
                $"use a longer ring, or another {Setting.Boundary}"
            );
        }
        else if (second.Keys.Any(nearest.ContainsKey))
            yield return new($"t2 only changes t, since the second neighbours of this ring are also the nearest.");
    }
}
