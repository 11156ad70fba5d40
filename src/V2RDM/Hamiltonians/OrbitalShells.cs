using V2RDM.Numerics;

namespace V2RDM.Hamiltonians;

/// <summary>
/// The sets of orbitals that a symmetry of a real restricted Hamiltonian may turn into each other. They are degenerate in
/// the mean field of electrons that are spread evenly over all orbitals, which every symmetry leaves unchanged.
/// </summary>
/// <param name="Orbitals">The eigenvectors of that field, as rows over the Hamiltonian's orbitals.</param>
/// <param name="Shells">The rows of each degenerate set, ascending.</param>
internal sealed record OrbitalShells(Matrix Orbitals, int[][] Shells)
{
    /// <summary>The orbitals of an f shell. More with one energy are the sites of a dissociated molecule.</summary>
    private const int Largest = 7;

    /// <param name="hamiltonian">The Hamiltonian.</param>
    /// <param name="labels">The irrep of each orbital, which the new ones keep.</param>
    /// <param name="spread">The energies of one shell differ by less than this.</param>
    public static OrbitalShells Of(Hamiltonian hamiltonian, Irrep[] labels, double spread)
    {
        (Matrix orbitals, double[] energies) = Eigensolver.DecomposeByBlocks(
            EvenField(hamiltonian),
            Irrep.Classes(labels)
        );
        int[] order = [.. Enumerable.Range(0, energies.Length)];
        Array.Sort(energies, order);
        var shells = new List<int[]>();
        for (int first = 0, end = 0; first < order.Length; first = end)
        {
            while (end < order.Length && energies[end] - energies[first] < spread)
                end++;

            // By their place and not by the noise in their energies, so that like problems get like shells.
            int[] shell = order[first..end];
            Array.Sort(shell);
            if (shell.Length is > 1 and <= Largest)
                shells.Add(shell);
        }

        return new(orbitals, [.. shells]);
    }

    private static Matrix EvenField(Hamiltonian hamiltonian)
    {
        Integrals g = hamiltonian.Integrals;
        int n = g.Size;
        double occupation = (double)hamiltonian.Electrons / n;
        var field = new Matrix(n, n);
        for (int p = 0; p < n; p++)
        {
            for (int q = 0; q < n; q++)
            {
                field[p, q] = g[p, q].Real;
                for (int r = 0; r < n; r++)
                    field[p, q] += occupation * (g[p, q, r, r].Real - g[p, r, r, q].Real / 2);
            }
        }

        return field;
    }
}
