using V2RDM.Hamiltonians;
using V2RDM.Numerics;

namespace V2RDM.Fci;

/// <summary>Puts a real, spin-free Hamiltonian into the orbitals in which a selected CI is shortest.</summary>
internal static class NaturalOrbitals
{
    /// <summary>More sign flips than these would only make more irreps to try.</summary>
    private const int MostFlips = 4;

    /// <summary>The natural orbitals within each irrep, from the fullest to the emptiest.</summary>
    /// <param name="hamiltonian">The Hamiltonian.</param>
    /// <param name="density">A spin-summed 1-RDM over its orbitals.</param>
    /// <param name="useSymmetry">Whether to look for irreps.</param>
    /// <param name="team">The threads.</param>
    /// <param name="irrep">The one to search, by the Hamiltonian's own labels; null for all.</param>
    public static SlaterRules Of(
        Hamiltonian hamiltonian,
        Matrix density,
        bool useSymmetry,
        WorkerTeam team,
        int? irrep = null
    )
    {
        if (useSymmetry && hamiltonian.AdaptedOrbitals is { } adapted)
        {
            hamiltonian = hamiltonian.Rotate(adapted, team);
            density = Product.Congruence(adapted, density);
        }

        // Integrals that break the symmetry add nothing to the energy of a state of one irrep, so none is neglected.
        int n = hamiltonian.Orbitals;
        IrrepLabels? declared = irrep is null ? null : IrrepLabels.Require(hamiltonian);
        int[] parities = declared?.Parities ?? FindParities(hamiltonian, useSymmetry);
        var orbitals = new List<(double Occupation, int Parity, double[] Row)>();
        foreach (IGrouping<int, int> alike in Enumerable.Range(0, n).GroupBy(p => parities[p]))
        {
            var picks = new Matrix(alike.Count(), n);
            foreach ((int row, int p) in alike.Index())
                picks[row, p] = 1;
            (double[] occupations, Matrix vectors) = Eigensolver.Decompose(Product.Congruence(picks, density));
            Matrix rows = Product.Of(vectors, picks);
            orbitals.AddRange(occupations.Select((occupation, k) => (occupation, alike.Key, rows.Row(k).ToArray())));
        }

        orbitals = [.. orbitals.OrderByDescending(orbital => orbital.Occupation)];
        var rotation = Matrix.Over([.. orbitals.SelectMany(orbital => orbital.Row)], n, n);
        return new(hamiltonian.Integrals.Rotate(rotation, team), [.. orbitals.Select(orbital => orbital.Parity)], team)
        {
            Wanted = declared?.ParityOf(irrep!.Value),
        };
    }

    private static int[] FindParities(Hamiltonian hamiltonian, bool useSymmetry)
    {
        Irrep[] labels = Symmetry.Find(hamiltonian, useSymmetry ? MostFlips : 0, 1e-5).Labels;
        return Array.ConvertAll(labels, label => checked((int)label.Parity));
    }
}
