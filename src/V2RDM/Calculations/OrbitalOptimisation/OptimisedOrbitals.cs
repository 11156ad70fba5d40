using V2RDM.Hamiltonians;
using V2RDM.Representability;

namespace V2RDM.Calculations;

/// <summary>
/// CASSCF: gives the <see cref="OrbitalOptimiser{T}"/> a solver, and finishes the state in its orbitals.
/// </summary>
/// <param name="whole">The Hamiltonian over all orbitals.</param>
/// <param name="space">The roles of those. Without any, a solve is refused.</param>
/// <param name="active">Its active space.</param>
internal sealed class OptimisedOrbitals(Hamiltonian whole, ActiveSpace? space, Hamiltonian active)
    : IActiveSpaceWorkflow
{
    /// <summary>How close, in hartree, a CASSCF energy from FCI is to its minimum over the orbitals.</summary>
    private const double ExactTolerance = 1e-9;

    public Hamiltonian Active => active;

    public bool IsLong => true;

    private ActiveSpace Space =>
        space
        ?? throw new InputException(
            $"Orbital optimisation needs an active space, or it changes nothing; add {Setting.Frozen} or {Setting.Active}."
        );

    public Outcome<RelaxedState> Solve(SolveSpec spec, Checkpoint? checkpoint, RunContext context)
    {
        PreparedProblem first = CheckpointSession.AsSaved(checkpoint, new(active, spec), whole);
        first.RequireMemory();
        CheckpointSession? session = CheckpointSession.Open(checkpoint, first, whole, context.Limits);
        ActiveSolver<RelaxedState> StepsUnder(Conditions conditions) =>
            (turned, tolerance, last) =>
            {
                SolveSpec step = spec.After(last) with { Conditions = conditions, Tolerance = tolerance };
                return RdmSolve.OneState(new(turned, step with { NeedsProof = false }), context);
            };

        var aim = new OrbitalAim(Space, spec.Tolerance, spec.UseSymmetry) { HasIrrep = spec.Sector.Irrep is not null };
        ActiveSolver<RelaxedState>? model = spec.Conditions.IsBeyondDqg ? StepsUnder(Conditions.DQG) : null;
        var optimiser = new OrbitalOptimiser<RelaxedState>(whole, aim, StepsUnder(spec.Conditions), model, context)
        {
            Session = session,
        };
        Outcome<RelaxedState> descent = optimiser.Run();
        return descent.Status == Status.Cancelled ? descent : Prove(descent, spec, context);
    }

    public Outcome<FciState> Solve(FciSolve fci, RunContext context)
    {
        FciSolve step = fci with { Tolerance = null };
        var aim = new OrbitalAim(Space, ExactTolerance, fci.UseSymmetry) { HasIrrep = fci.Sector.Irrep is not null };
        ActiveSolver<FciState> solve = (turned, _, _) => step.Run(turned, context);
        return new OrbitalOptimiser<FciState>(whole, aim, solve, model: null, context).Run();
    }

    public AddedCost CostBeside(PreparedProblem problem) => OrbitalCost.Of(whole, problem);

    /// <summary>
    /// The steps go without a proof. Past a limit, the attempt at one may get less far than the last did.
    /// </summary>
    private static Outcome<RelaxedState> Prove(Outcome<RelaxedState> descent, SolveSpec spec, RunContext context)
    {
        RelaxedState last = descent.State;
        RelaxedState proved = RdmSolve.OneState(new(last.Hamiltonian, spec.After(last)), context);
        bool isBetter = proved.Status is Status.Converged or Status.Stalled || proved.LowerBound > last.LowerBound;
        Status status = descent.Status == Status.Converged ? proved.Status : descent.Status;
        RelaxedState final = isBetter ? proved : last;
        return new(final, status, Effort.Of(context.Limits))
        {
            OrbitalRotation = descent.OrbitalRotation,
            Remarks = [.. descent.Remarks, .. IrrepVerdict.DoubtsOf(final, "the optimised orbitals rest")],
        };
    }
}
