using System.Numerics;
using V2RDM.Hamiltonians;
using V2RDM.Numerics;
using V2RDM.Sdp;

namespace V2RDM.Representability;

/// <summary>
/// The constraints of a v2RDM problem. They depend on the symmetry, the quantum numbers and the conditions but not on
/// the integrals, so one model serves every rotation of the orbitals within their irreps.
/// </summary>
internal sealed class RdmModel
{
    private readonly SemidefiniteProgram constraints;

    public RdmModel(ModelPlan plan, WorkerTeam team)
    {
        Plan = plan;
        Variables = new RdmVariables(plan.Sites, plan.Conditions.Order, plan.Spin.TwiceHighestRank, plan.IsComplex);
        Strings = new LadderStrings(Variables);

        BlockLayout[] layouts = plan.Layouts;
        var assemblies = new List<BlockAssembly>();
        var groups = new int[layouts.Length];
        for (int k = 0; k < layouts.Length; k++)
        {
            int same = Array.FindIndex(layouts, other =>
                other.Condition == layouts[k].Condition && other.Spin == layouts[k].Spin
            );
            groups[k] = same < k ? groups[same] : assemblies.Count;
            if (same == k)
                assemblies.Add(new(Variables, layouts[k]));
        }

        var blocks = new Block[layouts.Length];
        Equalities? equalities = null;
        team.For(blocks.Length + 1, (item, _) =>
        {
            if (item == 0)
                equalities = new(AllEqualities(), Variables.Count);
            else
                blocks[item - 1] = assemblies[groups[item - 1]].Assemble(layouts[item - 1], groups[item - 1]);
        });

        // The variables are no longer than the RDMs, and a positive matrix is no longer than its trace.
        double radius = 0;
        for (int p = 1; p <= Variables.Order; p++)
            radius += Combinations.Count(plan.Spin.Solved.Electrons, p);
        constraints = new SemidefiniteProgram(blocks, equalities!, radius);
    }

    public ModelPlan Plan { get; }

    public RdmVariables Variables { get; }

    public LadderStrings Strings { get; }

    /// <summary>The equalities before the redundant ones are removed.</summary>
    public SparseRows AllEqualities() => new EqualityAssembly(Variables, Strings).Assemble(Plan.Spin, Plan.Momentum);

    /// <summary>The SDP whose objective is the energy of a Hamiltonian with this model's symmetry.</summary>
    public SemidefiniteProgram Program(Hamiltonian hamiltonian, WorkerTeam team)
    {
        var objective = new double[Variables.Count];
        for (int order = 1; order <= 2; order++)
        {
            // Tuples of different parity share no variable, so threads never add to the same one.
            Dictionary<Irrep, List<int[]>> classes = Plan.Sites.ModeTuples(order);
            var parities = new List<Irrep>();
            foreach (Irrep irrep in classes.Keys)
            {
                if (!parities.Contains(irrep with { Charge = 0 }))
                    parities.Add(irrep with { Charge = 0 });
            }

            team.For(parities.Count, (k, _) =>
            {
                foreach ((Irrep irrep, List<int[]> tuples) in classes)
                {
                    if (irrep.Parity == parities[k].Parity)
                        AddEnergy(hamiltonian, [.. tuples], objective);
                }
            });
        }

        return constraints with
        {
            Objective = objective,
            Constant = hamiltonian.Constant,
        };
    }

    /// <summary>The real part of the 1-RDM over the sites, summed over spin.</summary>
    public Matrix SiteDensity(double[] x)
    {
        Sites sites = Plan.Sites;
        var density = new Matrix(sites.Count, sites.Count);
        for (int p = 0; p < sites.Modes; p++)
        {
            for (int q = p % sites.Components; q < sites.Modes; q += sites.Components)
                density[p / sites.Components, q / sites.Components] += Strings.Evaluate([p, ~q], x).Real;
        }

        return density;
    }

    private void AddEnergy(Hamiltonian hamiltonian, int[][] tuples, double[] objective)
    {
        Span<int> ladders = stackalloc int[4];
        Span<Coefficient> buffer = stackalloc Coefficient[Expectation.MostCoefficients];
        for (int a = 0; a < tuples.Length; a++)
        {
            for (int b = 0; b <= a; b++)
            {
                int[] left = tuples[a];
                int[] right = tuples[b];
                Complex integral =
                    left.Length == 1
                        ? hamiltonian.OneBody(left[0], right[0])
                        : hamiltonian.Antisymmetrised(left[0], left[1], right[0], right[1]);
                if (integral == Complex.Zero)
                    continue;
                double copies = a == b ? 1 : 2;
                foreach (
                    (int variable, int sign, double value) in Strings.Expand(
                        LadderStrings.NormalOrdered(left, right, ladders),
                        buffer
                    )
                )
                {
                    objective[variable] += copies * value * integral.Real;
                    if (sign != 0)
                        objective[variable + 1] -= copies * sign * value * integral.Imaginary;
                }
            }
        }
    }
}
