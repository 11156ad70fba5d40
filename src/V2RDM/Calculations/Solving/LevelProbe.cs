using V2RDM.Fci;
using V2RDM.Hamiltonians;
using V2RDM.Numerics;
using V2RDM.Rdms;

namespace V2RDM.Calculations;

/// <summary>
/// Tells by a small FCI whether the lowest level is degenerate. The RDMs do not show that where a point group makes the
/// level and the electrons are strongly correlated, since no one-body operator then leads from one state to the other.
/// </summary>
internal static class LevelProbe
{
    /// <summary>The most determinants: those of eight half-filled orbitals, which take some milliseconds.</summary>
    private const double MostDeterminants = 4900;

    /// <summary>False also if the partly filled orbitals are too many to tell.</summary>
    /// <param name="mixture">The result in question, over real restricted orbitals.</param>
    /// <param name="shells">Its shells. Whole ones are frozen or left empty, which breaks no symmetry.</param>
    /// <param name="gap">Two states that are closer than this are one level.</param>
    public static bool IsDegenerate(FoundState mixture, OrbitalShells shells, double gap)
    {
        Sector sector = mixture.Sector;
        Matrix density = Product.Congruence(shells.Orbitals, RdmTensors.SpinSummedDensity(mixture.Rdms));
        if (OpenSpace(shells, density, sector.Electrons) is not { } space)
            return false;
        Hamiltonian small = mixture.Hamiltonian.Rotate(shells.Orbitals).InActiveSpace(space);
        int unpaired = Math.Min(small.Electrons, small.Modes - small.Electrons);
        Sector inside = sector with { Electrons = small.Electrons };
        if (sector.LeastUnpaired > unpaired || !inside.HasIrrepIn(small))
            return false;

        var plan = new FciPlan(small, inside, useSymmetry: true, roots: 2);
        var solver = new ExactSolver(plan, RunLimits.None(), WorkerTeam.Serial) { Tolerance = gap / 10 };
        return solver.Solve(roots: 2) is [var lowest, var next] && next.Energy - lowest.Energy < gap;
    }

    /// <summary>As many of the most open shells and orbitals as fit; null if a partly filled one does not.</summary>
    private static ActiveSpace? OpenSpace(OrbitalShells shells, Matrix density, int electrons)
    {
        double Occupation(int[] set) => set.Average(p => density[p, p]);
        IEnumerable<int> lone = Enumerable.Range(0, density.Rows).Except(shells.Shells.SelectMany(shell => shell));
        IEnumerable<int[]> all = shells.Shells.Concat(lone.Select(p => new[] { p }));
        int[][] sets = [.. all.OrderBy(set => Math.Abs(Occupation(set) - 1))];
        for (int count = sets.Length; count > 0; count--)
        {
            int[] active = [.. sets[..count].SelectMany(set => set)];
            int[] frozen = [.. sets[count..].Where(set => Occupation(set) > 1).SelectMany(set => set)];
            int inside = electrons - 2 * frozen.Length;
            bool fits = inside >= 0 && inside <= 2 * active.Length;
            if (fits && Math.Pow(Combinations.Count(active.Length, inside / 2), 2) <= MostDeterminants)
                return new(frozen, active);
            if (DegenerateLevel.IsPartlyFilled(Occupation(sets[count - 1])))
                break;
        }

        return null;
    }
}
