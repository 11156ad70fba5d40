using V2RDM.Hamiltonians;

namespace V2RDM.Calculations;

/// <summary>Solves an active space in the orbitals that it has.</summary>
internal sealed class FixedOrbitals(Hamiltonian active) : IActiveSpaceWorkflow
{
    public Hamiltonian Active => active;

    public bool IsLong => false;

    public Outcome<RelaxedState> Solve(SolveSpec spec, Checkpoint? checkpoint, RunContext context)
    {
        PreparedProblem problem = CheckpointSession.AsSaved(checkpoint, new(active, spec), whole: null);
        problem.RequireMemory();
        CheckpointSession? session = CheckpointSession.Open(checkpoint, problem, whole: null, context.Limits);
        RelaxedState state = RdmSolve.OneState(problem, context, session);
        return new(state, state.Status, Effort.Of(context.Limits));
    }

    public Outcome<FciState> Solve(FciSolve fci, RunContext context)
    {
        FciState state = fci.Run(active, context);
        return new(state, state.Status, Effort.Of(context.Limits));
    }

    public AddedCost CostBeside(PreparedProblem problem) => default;
}
