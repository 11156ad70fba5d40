using V2RDM.Hamiltonians;
using V2RDM.Numerics;
using V2RDM.Sdp;

namespace V2RDM.Representability;

/// <summary>
/// Keeps a problem in the orbitals that put the small eigenvalues of its blocks on their diagonals, where the solver's
/// metric sees them. Nearly full and nearly empty orbitals are natural ones. In the strongly correlated rest it is
/// charge fluctuation and double occupation of a site that are small, so those are localised.
/// </summary>
internal sealed class WorkingOrbitals(RdmModel model, Hamiltonian hamiltonian, WorkerTeam team) : IChangeOfBasis
{
    /// <summary>
    /// A natural orbital counts as strongly correlated if this share of it is filled, and as much is empty.
    /// </summary>
    private const double Fractional = 0.05;

    /// <summary>The orbitals are renewed when two that should be natural are correlated by more than this.</summary>
    private const double Misalignment = 0.03;

    /// <summary>Fewer orbitals of one irrep than this leave no room to localise.</summary>
    private const int SmallestGroup = 4;

    private readonly ModelPlan plan = model.Plan;
    private readonly bool[] localised = new bool[model.Plan.Sites.Count];

    /// <summary>The current sites, as rows over those of the Hamiltonian.</summary>
    public Matrix Orbitals { get; private set; } = Matrix.Identity(model.Plan.Sites.Count);

    /// <summary>
    /// Whether, when last seen, so many orbitals were strongly correlated that only symmetry kept them from being
    /// localised on sites.
    /// </summary>
    public bool WouldLocalise { get; private set; }

    /// <summary>The SDP in the current orbitals.</summary>
    public SemidefiniteProgram Program()
    {
        bool unchanged = Orbitals.Data.SequenceEqual(Matrix.Identity(Orbitals.Rows).Data);
        return model.Program(unchanged ? hamiltonian : hamiltonian.Rotate(Orbitals, team), team);
    }

    public BasisChange? Improve(double[] x)
    {
        if (!plan.AllowsRotation && plan.Sites.Permutations.Length == 0)
            return null;
        Matrix density = model.SiteDensity(x);
        Vectors.Scale(1.0 / plan.Sites.Components, density.Data, density.Data);
        int[][] irreps = Irrep.Classes(plan.Sites.Labels);
        (Matrix step, double[] occupations) = Eigensolver.DecomposeByBlocks(density, irreps);
        int fractional = Array.FindAll(occupations, occupation => IsFractional(occupation, Fractional)).Length;
        WouldLocalise = irreps.Length > 1 && fractional >= Math.Max(SmallestGroup, occupations.Length / 2);
        if (!plan.AllowsRotation)
            return null;

        // Occupations near the threshold must not make the choice flicker.
        int Count(double threshold) => CorrelatedGroups(irreps, occupations, threshold).Sum(sites => sites.Length);
        int before = localised.AsSpan().Count(true);
        bool choiceHolds = before >= 0.8 * Count(1.5 * Fractional) && before <= 1.25 * Count(Fractional / 1.5);
        if (choiceHolds && IsAligned(density))
            return null;

        step = Localise(step, CorrelatedGroups(irreps, occupations, Fractional));
        Orbitals = Product.Of(step, Orbitals);
        return new(Program(), block => BlockRotation.Of(model.DenseLayouts[block], plan.Sites, step, plan.IsComplex));
    }

    public OrbitalChoice Save() => new([.. localised], [.. Orbitals.Data]);

    public void Restore(OrbitalChoice choice)
    {
        SavedState.Require(choice.Localised.Length == localised.Length, "set of orbitals");
        choice.Localised.CopyTo(localised, 0);
        Orbitals = SavedState.Rotation(choice.Orbitals, localised.Length);
    }

    /// <summary>
    /// Judges each pair of sites by its correlation coefficient in the particle and in the hole matrix.
    /// </summary>
    private bool IsAligned(Matrix density)
    {
        static double Root(double a, double b) => Math.Sqrt((Math.Abs(a) + 1e-4) * (Math.Abs(b) + 1e-4));
        for (int p = 0; p < density.Rows; p++)
        {
            for (int q = 0; q < p; q++)
            {
                double scale = Math.Min(Root(density[p, p], density[q, q]), Root(1 - density[p, p], 1 - density[q, q]));
                if (!(localised[p] && localised[q]) && Math.Abs(density[p, q]) > Misalignment * scale)
                    return false;
            }
        }

        return true;
    }

    private static bool IsFractional(double occupation, double threshold) =>
        Math.Min(occupation, 1 - occupation) > threshold;

    /// <summary>The strongly correlated natural orbitals of each irrep that has enough of them.</summary>
    private static int[][] CorrelatedGroups(int[][] irreps, double[] occupations, double threshold)
    {
        int[] Correlated(int[] sites) => Array.FindAll(sites, site => IsFractional(occupations[site], threshold));
        return Array.FindAll(Array.ConvertAll(irreps, Correlated), sites => sites.Length >= SmallestGroup);
    }

    /// <summary>Follows the step to natural orbitals by the localisation of each group.</summary>
    private Matrix Localise(Matrix toNatural, int[][] groups)
    {
        Array.Clear(localised);
        if (groups.Length == 0)
            return toNatural;
        foreach (int[] sites in groups)
            Array.ForEach(sites, site => localised[site] = true);
        Integrals natural = hamiltonian.Integrals.Rotate(Product.Of(toNatural, Orbitals), team);
        var mixing = Matrix.Identity(toNatural.Rows);
        team.For(groups.Length, (k, _) => Localisation.Of(natural, groups[k]).Scatter(groups[k], mixing));
        return Product.Of(mixing, toNatural);
    }
}
