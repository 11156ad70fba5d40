using V2RDM.Fci;
using V2RDM.Hamiltonians;
using V2RDM.Numerics;
using V2RDM.Representability;
using V2RDM.Sdp;
using V2RDM.Spin;

namespace V2RDM.Calculations;

/// <summary>The side calculations of a refinement: above all the error of the conditions in an inner space.</summary>
/// <param name="spec">That of the solve whose error is wanted.</param>
/// <param name="team">The threads.</param>
/// <param name="progress">Gets the iterations of both runs.</param>
/// <param name="cancellation">Ends them.</param>
internal sealed class InnerRuns(
    SolveSpec spec,
    WorkerTeam team,
    IProgress<Iterate>? progress,
    CancellationToken cancellation
)
{
    /// <summary>An estimate that is good to a few mEh gains nothing from a tighter solve than this.</summary>
    private const double TightestTolerance = 1e-4;

    /// <summary>
    /// In an inner space, FCI stops at this share of the energy scale as its residual. Its energy is far closer.
    /// </summary>
    private const double FciResidual = 1e-4;

    private const int MostIterations = 3000;

    /// <summary>Occupations need no more.</summary>
    private const double RoughTolerance = 1e-3;
    private const int RoughIterations = 300;

    /// <summary>The solve of an inner space. It has no use for a bound.</summary>
    public static SolveSpec SpecWithin(SolveSpec outer, InnerSpace space) =>
        outer.After(null) with
        {
            Sector = space.Sector,
            Windows = null,
            Tolerance = Math.Max(outer.Tolerance, TightestTolerance),
            NeedsProof = false,
            KeepsProof = false,
        };

    /// <summary>FCI's energy less that of the conditions; null unless both converge.</summary>
    public double? ErrorIn(InnerSpace space)
    {
        double residual = FciResidual * ExactSolver.EnergyScale(space.Hamiltonian.Integrals);
        if (Exact(space.Hamiltonian, space.Sector, residual) is not { } exact)
            return null;
        PreparedProblem? problem = PreparedProblem.Try(space.Hamiltonian, SpecWithin(spec, space));
        RelaxedState? relaxed = problem is { Fits: true } ? RdmSolve.Optimum(problem, Context(MostIterations)) : null;
        return relaxed?.Status == Status.Converged ? exact - relaxed.Energy : null;
    }

    /// <summary>FCI's energy; null unless it converges.</summary>
    public double? Exact(Hamiltonian hamiltonian, Sector sector, double? residual = null)
    {
        var fci = new FciSolve(sector, spec.UseSymmetry) { Tolerance = residual };
        FciState? state = fci.Fits(hamiltonian) ? fci.Run(hamiltonian, Context(int.MaxValue)) : null;
        return state?.Status == Status.Converged ? state.Energy : null;
    }

    /// <summary>
    /// Rough natural occupations of the lowest spin under DQG. They depend on the Hamiltonian alone, so what is chosen
    /// by them is the same for every spin and all conditions.
    /// </summary>
    public double[] CommonOccupations(Hamiltonian whole)
    {
        HalfInteger lowest = HalfInteger.FromTwice(whole.Electrons % 2);
        SolveSpec common = spec.By(Algorithm.BoundaryPoint) with
        {
            Sector = new(whole.Electrons, lowest, lowest),
            Conditions = Conditions.DQG,
            SpinConditions = SpinConditions.Coupled,
            Tolerance = RoughTolerance,
            NeedsProof = false,
            KeepsProof = false,
            Start = null,
        };
        return RdmSolve.Optimum(new(whole, common), Context(RoughIterations)).Rdms.NaturalOccupations();
    }

    private RunContext Context(int iterations) => new(new(iterations, timeLimit: null, progress, cancellation), team);
}
