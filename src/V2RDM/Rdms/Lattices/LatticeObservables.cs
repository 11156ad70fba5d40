using V2RDM.Hamiltonians;

namespace V2RDM.Rdms;

/// <summary>
/// What the RDMs of a lattice of n sites say about it. These are estimates: only the energy is bounded. Each list has a
/// value for each wave vector, with the components 2πj/L, where the j count as the coordinates of the sites do.
/// </summary>
public sealed class LatticeObservables
{
    internal LatticeObservables(LatticeGeometry geometry, SiteCorrelations correlations)
    {
        int n = geometry.Sites;
        Axis[] periodic = Array.ConvertAll(geometry.Axes, axis => axis with { Boundary = Boundary.Periodic });
        double[] Fourier(Axis[] axes, Func<int, int, double> element) =>
            Array.ConvertAll(geometry.Coordinates, indices => Component(geometry, axes, indices, element));

        DoubleOccupancy = Enumerable.Range(0, n).Average(site => correlations.Direct[site, site] / 2);
        MomentumDistribution = Fourier(geometry.Axes, (i, j) => correlations.Density[i, j]);
        SpinStructureFactor = Fourier(periodic, correlations.Spins);
        ChargeStructureFactor = Fourier(periodic, correlations.Charges);
    }

    /// <summary>⟨niα niβ⟩, averaged over the sites.</summary>
    public double DoubleOccupancy { get; }

    /// <summary>
    /// n(k) = Σ exp(ik·(ri − rj)) ⟨a†i aj⟩ / n, summed over spin: from 0 to 2. Along an antiperiodic direction the
    /// components of k are (2j + 1)π/L.
    /// </summary>
    public IReadOnlyList<double> MomentumDistribution { get; }

    /// <summary>S(q) = Σ exp(iq·(ri − rj)) ⟨Si · Sj⟩ / n, of all three components, in units of ħ².</summary>
    public IReadOnlyList<double> SpinStructureFactor { get; }

    /// <summary>N(q) = Σ exp(iq·(ri − rj)) (⟨ni nj⟩ − ⟨ni⟩⟨nj⟩) / n.</summary>
    public IReadOnlyList<double> ChargeStructureFactor { get; }

    private static double Component(
        LatticeGeometry geometry,
        Axis[] axes,
        int[] indices,
        Func<int, int, double> element
    )
    {
        double Phase(int[] place) => axes.Select((axis, d) => axis.WaveNumber(indices[d]) * place[d]).Sum();
        (double Sin, double Cos)[] phases = Array.ConvertAll(geometry.Coordinates, place =>
            double.SinCosPi(Phase(place))
        );
        double sum = 0;
        for (int i = 0; i < phases.Length; i++)
        {
            for (int j = 0; j < phases.Length; j++)
                sum += (phases[i].Cos * phases[j].Cos + phases[i].Sin * phases[j].Sin) * element(i, j);
        }

        return sum / phases.Length;
    }
}
