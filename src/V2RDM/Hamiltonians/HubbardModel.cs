using V2RDM.Numerics;

namespace V2RDM.Hamiltonians;

/// <summary>The Hubbard model, H = −t Σ (a†iσ ajσ + h.c.) + U Σ niα niβ, on a chain or a rectangular lattice.</summary>
public static class HubbardModel
{
    private const int MostSites = 128;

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
        ArgumentNullException.ThrowIfNull(lengths);
        double product = lengths.Count == 0 ? 0 : 1;
        foreach (int length in lengths)
            product *= Math.Max(length, 0);
        if (product is < 1 or > MostSites)
        {
            throw new InputException(
                $"A Hubbard lattice needs from 1 to {MostSites} sites, not {product}; give a size such as 6 or 4x4."
            );
        }

        if (!double.IsFinite(u) || !double.IsFinite(t))
            throw new InputException($"U and t must be finite numbers.");

        int n = (int)product;
        var integrals = new Integrals(n, eightFold: true);
        var waves = new Matrix(n, n);
        waves.Data.AsSpan().Fill(1);
        int stride = n;
        foreach (int length in lengths)
        {
            stride /= length;
            int Coordinate(int site) => site / stride % length;
            for (int site = 0; site < n; site++)
            {
                int x = Coordinate(site);
                int next = site + ((x + 1) % length - x) * stride;
                if (next != site && (periodic || x + 1 < length))
                {
                    integrals[site, next] = -t;
                    integrals[next, site] = -t;
                }

                for (int orbital = 0; orbital < n; orbital++)
                    waves[orbital, site] *= Wave(length, periodic, Coordinate(orbital), x);
            }
        }

        for (int site = 0; site < n; site++)
        {
            integrals[site, site, site, site] = u;
            Vectors.Scale(1 / Vectors.Norm(waves.Row(site)), waves.Row(site), waves.Row(site));
        }

        return new(OrbitalKind.Restricted, integrals, 0, electrons ?? n) { AdaptedOrbitals = waves, Hopping = t };
    }

    /// <summary>
    /// Standing waves that are even or odd under reflection in a bond and under translation by half a ring.
    /// </summary>
    private static double Wave(int length, bool periodic, int index, int x)
    {
        if (!periodic)
            return double.SinPi((index + 1.0) * (x + 1) / (length + 1));
        double phase = (index + 1) / 2 * (2.0 * x + 1) / length;
        return index % 2 == 0 ? double.CosPi(phase) : double.SinPi(phase);
    }
}
