using V2RDM.Hamiltonians;
using V2RDM.Numerics;
using V2RDM.Spin;

namespace V2RDM.Calculations;

/// <summary>FCI as the upper side.</summary>
internal sealed class ExactSide(Hamiltonian hamiltonian, FciSolve fci, Budget budget, WorkerTeam team) : IUpperMethod
{
    public UpperBound? Bound { get; private set; }

    public double LikelyGain => 0;

    public double TypicalSeconds(HalfInteger spin) => FciSolve.TypicalSeconds(hamiltonian, spin.Twice) / team.Size;

    /// <summary>Before it has converged, its state may be a mixture of spins, which bounds none of them.</summary>
    public void Improve(double deadline, double lowerBound)
    {
        RunLimits limits = budget.Limits(budget.Until(deadline), int.MaxValue);
        FciState state = fci.Run(hamiltonian, new(limits, team));
        if (state.Status == Status.Converged)
            Bound = new(state.Energy, hamiltonian.Constant, UpperBoundMethod.Fci, state.Determinants);
    }
}
