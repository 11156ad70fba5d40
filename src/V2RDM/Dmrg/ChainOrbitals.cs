using V2RDM.Hamiltonians;
using V2RDM.Numerics;

namespace V2RDM.Dmrg;

/// <summary>
/// The orbitals that a chain might have. Localising all together suits chains and π systems. It entangles the full
/// orbitals of a complex with the empty ones, which do better when each kind is localised among itself. No property of
/// the RDMs tells which is the case, so DMRG tries them.
/// </summary>
internal sealed class ChainOrbitals
{
    /// <summary>
    /// A natural orbital counts as correlated if it has so many electrons, and as many holes: at all, or strongly.
    /// </summary>
    private static readonly double[] Thresholds = [0.02, 0.3];

    private readonly Integrals inNatural;
    private readonly Matrix natural;
    private readonly WorkerTeam team;

    /// <param name="integrals">Over real restricted orbitals.</param>
    /// <param name="density">An approximate 1-RDM, summed over spin.</param>
    /// <param name="team">The threads.</param>
    /// <param name="parities">The irrep of each orbital, if the new one in its place must have the same.</param>
    public ChainOrbitals(Integrals integrals, Matrix density, WorkerTeam team, int[]? parities = null)
    {
        this.team = team;
        IEnumerable<int> all = Enumerable.Range(0, density.Rows);
        int[][] irreps = [.. all.GroupBy(p => parities?[p]).Select(irrep => irrep.ToArray())];
        (natural, double[] occupations) = Eigensolver.DecomposeByBlocks(density, irreps);
        inNatural = integrals.Rotate(natural, team);
        Groupings = GroupingsOf(occupations, irreps);
    }

    /// <summary>
    /// Each lists the sets of natural orbitals that are localised apart. The first has one for each irrep.
    /// </summary>
    public int[][][] Groupings { get; }

    /// <summary>As rows over the input's.</summary>
    public Matrix Localised(int[][] groups)
    {
        var mixing = Matrix.Identity(natural.Rows);
        team.For(groups.Length, (k, _) => Localisation.Of(inNatural, groups[k]).Scatter(groups[k], mixing));
        return Product.Of(mixing, natural);
    }

    private static int[][][] GroupingsOf(double[] occupations, int[][] irreps)
    {
        int[][] Split(double threshold)
        {
            int KindOf(int p) =>
                Math.Min(occupations[p], 2 - occupations[p]) >= threshold ? 1 : Math.Sign(occupations[p] - 1) + 1;
            return [.. irreps.SelectMany(irrep => irrep.GroupBy(KindOf)).Select(kind => kind.ToArray())];
        }

        // The occupations of an irrep are in order, so the sizes of the sets tell a grouping.
        int[][][] groupings = [irreps, .. Thresholds.Select(Split)];
        return [.. groupings.DistinctBy(groups => string.Join(' ', groups.Select(group => group.Length)))];
    }
}
