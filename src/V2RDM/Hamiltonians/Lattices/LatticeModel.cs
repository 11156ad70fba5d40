namespace V2RDM.Hamiltonians;

/// <summary>What a Hamiltonian over the sites of a lattice keeps of it.</summary>
internal sealed record LatticeModel(LatticeGeometry Geometry, double U, double V, bool HasOnlyNearestHopping)
{
    /// <summary>
    /// Whether a theorem shows that the ground state has the lowest spin: Lieb and Mattis, Phys. Rev. 125, 164 (1962),
    /// for an open chain; Lieb, Phys. Rev. Lett. 62, 1201 (1989), for attraction and for a half-filled bipartite
    /// lattice.
    /// </summary>
    public bool GroundStateHasLowestSpin(int electrons)
    {
        Axis[] axes = Array.FindAll(Geometry.Axes, axis => axis.Length > 1);
        bool hasOneSpin = Math.Min(electrons, 2 * Geometry.Sites - electrons) <= 1;
        bool isOpenChain = HasOnlyNearestHopping && axes is [{ IsClosed: false }];
        bool isAttractive = U <= 0 && V == 0 && electrons % 2 == 0;
        bool isBipartite = HasOnlyNearestHopping && !Array.Exists(axes, axis => axis.IsClosed && axis.Length % 2 == 1);
        bool isHalfFilledBipartite = isBipartite && U >= 0 && V == 0 && electrons == Geometry.Sites;
        return hasOneSpin || isOpenChain || isAttractive || isHalfFilledBipartite;
    }

    /// <summary>The standing waves as rows over the sites, or with two spins over the modes.</summary>
    public Matrix StandingWaves(int spins)
    {
        Matrix orbitals = Geometry.StandingWaves();
        var result = new Matrix(spins * orbitals.Rows, spins * orbitals.Rows);
        for (int p = 0; p < result.Rows; p++)
        {
            for (int q = p % spins; q < result.Rows; q += spins)
                result[p, q] = orbitals[p / spins, q / spins];
        }

        return result;
    }
}
