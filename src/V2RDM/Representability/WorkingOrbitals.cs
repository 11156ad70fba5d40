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

    /// <summary>Saves or restores the choice of orbitals.</summary>
    public void Exchange(SolverState state)
    {
        double[] flags = Array.ConvertAll(localised, flag => flag ? 1.0 : 0);
        state.Exchange("localised", flags);
        for (int site = 0; site < flags.Length; site++)
            localised[site] = flags[site] != 0;
        state.ExchangeRotation("working_orbitals", Orbitals);
    }

    public SemidefiniteProgram Program() =>
        model.Program(
            Orbitals.Data.SequenceEqual(Matrix.Identity(Orbitals.Rows).Data)
                ? hamiltonian
                : hamiltonian.Rotate(Orbitals, team),
            team
        );

    public (SemidefiniteProgram Program, Func<int, Matrix> Rotation)? Improve(double[] x)
    {
        if (!plan.AllowsRotation)
            return null;
        Matrix density = model.SiteDensity(x);
        Vectors.Scale(1.0 / plan.Sites.Components, density.Data, density.Data);
        int[][] irreps = Irreps();
        (Matrix step, double[] occupations) = Diagonalise(density, irreps);
        WouldLocalise =
            irreps.Length > 1
            && Array.FindAll(occupations, n => Math.Min(n, 1 - n) > Fractional).Length
                >= Math.Max(SmallestGroup, occupations.Length / 2);
        int[][] Correlated(double threshold) =>
            Array.FindAll(
                Array.ConvertAll(irreps, sites =>
                    Array.FindAll(sites, site => Math.Min(occupations[site], 1 - occupations[site]) > threshold)
                ),
                sites => sites.Length >= SmallestGroup
            );
        int Count(double threshold) => Correlated(threshold).Sum(sites => sites.Length);

        // Occupations near the threshold must not make the choice flicker.
        int before = localised.AsSpan().Count(true);
        if (before >= 0.8 * Count(1.5 * Fractional) && before <= 1.25 * Count(Fractional / 1.5) && IsAligned(density))
            return null;

        int[][] groups = Correlated(Fractional);
        Array.Clear(localised);
        foreach (int[] sites in groups)
            Array.ForEach(sites, site => localised[site] = true);
        if (groups.Length > 0)
        {
            Integrals natural = hamiltonian.Integrals.Rotate(Product.Of(step, Orbitals), team);
            var mixing = Matrix.Identity(step.Rows);
            team.For(groups.Length, (k, _) => Place(Localisation.Of(natural, groups[k]), groups[k], mixing));
            step = Product.Of(mixing, step);
        }

        Orbitals = Product.Of(step, Orbitals);
        return (Program(), block => BlockRotation.Of(plan.Layouts[block], plan.Sites, step, plan.IsComplex));
    }

    private static void Place(Matrix part, int[] sites, Matrix whole)
    {
        for (int i = 0; i < sites.Length; i++)
        {
            for (int j = 0; j < sites.Length; j++)
                whole[sites[i], sites[j]] = part[i, j];
        }
    }

    /// <summary>The eigenvectors within each irrep, as rows, and their eigenvalues.</summary>
    private static (Matrix Vectors, double[] Values) Diagonalise(Matrix density, int[][] irreps)
    {
        var rotation = new Matrix(density.Rows, density.Rows);
        double[] occupations = new double[density.Rows];
        foreach (int[] sites in irreps)
        {
            var part = new Matrix(sites.Length, sites.Length);
            for (int at = 0; at < part.Data.Length; at++)
                part.Data[at] = density[sites[at / sites.Length], sites[at % sites.Length]];
            (double[] values, Matrix vectors) = Eigensolver.Decompose(part);
            Place(vectors, sites, rotation);
            for (int i = 0; i < sites.Length; i++)
                occupations[sites[i]] = values[i];
        }

        return (rotation, occupations);
    }

    private int[][] Irreps()
    {
        int[] all = [.. Enumerable.Range(0, plan.Sites.Count)];
        int[][] classes = Array.ConvertAll(all, site =>
            Array.FindAll(all, other => plan.Sites[other] == plan.Sites[site])
        );
        return [.. classes.Where((sites, site) => sites[0] == site)];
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
}
