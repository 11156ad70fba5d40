using V2RDM.Spin;

namespace V2RDM.Hamiltonians;

/// <summary>
/// The occupations and energies of the orbitals in the low determinant, closed-shell if the input has MS2 = 0. The
/// energies are the diagonal of its Fock matrix, averaged over spin: in canonical RHF orbitals, the orbital energies.
/// </summary>
internal sealed class OrbitalLevels
{
    /// <summary>Orbital energies this close, relative to their size if that is above 1, are degenerate.</summary>
    private const double Degenerate = 1e-5;

    private readonly double[] energies;

    public OrbitalLevels(Hamiltonian hamiltonian)
    {
        HalfInteger projection = hamiltonian.SpinProjection;
        Filling? closed = projection.Twice == 0 ? LowDeterminant.ClosedShell(hamiltonian) : null;
        bool[] occupied = (closed ?? LowDeterminant.Of(hamiltonian, projection)).Occupied;
        int[] filled = [.. Enumerable.Range(0, hamiltonian.Modes).Where(mode => occupied[mode])];
        double Fock(int p) =>
            hamiltonian.OneBody(p, p).Real + filled.Sum(q => hamiltonian.Antisymmetrised(p, q, p, q).Real);

        Capacity = hamiltonian.Modes / hamiltonian.Orbitals;
        int[][] modesOf = [.. Enumerable.Range(0, hamiltonian.Modes).Chunk(Capacity)];
        Occupations = Array.ConvertAll(modesOf, modes => modes.Count(mode => occupied[mode]));
        energies = Array.ConvertAll(modesOf, modes => modes.Average(Fock));
    }

    /// <summary>Those of restricted orbitals, as the program that made them gives them.</summary>
    public OrbitalLevels(double[] energies, int[] occupations)
    {
        this.energies = energies;
        Occupations = occupations;
        Capacity = 2;
        AreCanonical = true;
    }

    /// <summary>Whether equal energies surely mean a degenerate set. Localised orbitals may have them too.</summary>
    public bool AreCanonical { get; }

    /// <summary>The electrons of a full orbital.</summary>
    public int Capacity { get; }

    public int[] Occupations { get; }

    /// <summary>The orbitals from the fullest to the emptiest, and among those by energy.</summary>
    public int[] InOrder() =>
        [.. Enumerable.Range(0, energies.Length).OrderByDescending(p => Occupations[p]).ThenBy(p => energies[p])];

    public bool AreDegenerate(int p, int q) =>
        Math.Abs(energies[p] - energies[q]) < Degenerate * Math.Max(1, Math.Abs(energies[p]));
}
