using V2RDM.Hamiltonians;
using V2RDM.Numerics;

namespace V2RDM.Calculations;

/// <summary>Some natural orbitals as an active space. The others are frozen as full, or dropped.</summary>
/// <param name="Hamiltonian">Over those orbitals.</param>
/// <param name="Sector">The state's spin, with their electrons.</param>
/// <param name="SplitsLevel">Whether it has only part of a degenerate set.</param>
internal sealed record InnerSpace(Hamiltonian Hamiltonian, Sector Sector, bool SplitsLevel);

/// <summary>Cuts the most correlated natural orbitals out of a state's own.</summary>
internal sealed class InnerSpaces
{
    /// <summary>
    /// Integrals that break a symmetry by less than this, in all, leave the natural orbitals their irreps.
    /// </summary>
    private const double SymmetryNoise = 1e-5;

    private readonly Hamiltonian natural;
    private readonly Sector sector;
    private readonly double[] occupations;

    /// <param name="hamiltonian">Over real restricted orbitals.</param>
    /// <param name="sector">The state's quantum numbers.</param>
    /// <param name="density">Its 1-RDM, summed over spin.</param>
    /// <param name="team">The threads.</param>
    public InnerSpaces(Hamiltonian hamiltonian, Sector sector, Matrix density, WorkerTeam team)
    {
        this.sector = sector;
        Hamiltonian symmetric = sector.Irrep is null ? hamiltonian : hamiltonian.Symmetrised();
        Irrep[] labels = Symmetry.Find(symmetric, Irrep.MostFlips, SymmetryNoise).Labels;
        (Matrix orbitals, occupations) = Eigensolver.DecomposeByBlocks(density, Irrep.Classes(labels));
        natural = symmetric.Rotate(orbitals, team);
    }

    /// <summary>Of whole degenerate sets: so many orbitals, or nearly. Null if those cannot hold the state.</summary>
    public InnerSpace? OfAbout(int size) => Cut(OpenOrbitals.WholeSets(occupations, size), splitsLevel: false);

    /// <summary>The same of exactly so many, which splits a set if there is no other way.</summary>
    public InnerSpace? OfExactly(int size)
    {
        int[] whole = OpenOrbitals.WholeSets(occupations, size);
        return whole.Length == size
            ? Cut(whole, splitsLevel: false)
            : Cut(OpenOrbitals.MostOpen(occupations, size), splitsLevel: true);
    }

    private InnerSpace? Cut(int[] active, bool splitsLevel)
    {
        int[] frozen = [.. Enumerable.Range(0, occupations.Length).Except(active).Where(p => occupations[p] > 1)];
        int electrons = sector.Electrons - 2 * frozen.Length;
        int unpaired = Math.Min(electrons, 2 * active.Length - electrons);
        if (active.Length == 0 || unpaired < sector.LeastUnpaired)
            return null;
        Hamiltonian inner = natural.InActiveSpace(new(frozen, active));
        Sector inside = sector with { Electrons = electrons };
        return inside.HasIrrepIn(inner) ? new(inner, inside, splitsLevel) : null;
    }
}
