using V2RDM.Hamiltonians;

namespace V2RDM.Calculations;

/// <summary>Solves an active space, in the orbitals that it has or in better ones.</summary>
internal interface IActiveSpaceWorkflow
{
    /// <summary>In the orbitals with which it starts.</summary>
    Hamiltonian Active { get; }

    /// <summary>
    /// Whether it takes many solves, so that it is the part of a calculation that needs a checkpoint.
    /// </summary>
    bool IsLong { get; }

    Outcome<RelaxedState> Solve(SolveSpec spec, Checkpoint? checkpoint, RunContext context);

    Outcome<FciState> Solve(FciSolve fci, RunContext context);

    /// <summary>What it takes beyond one solve of this problem.</summary>
    AddedCost CostBeside(PreparedProblem problem);
}
