using V2RDM.Hamiltonians;
using V2RDM.Rdms;
using V2RDM.Representability;
using V2RDM.Sdp;

namespace V2RDM.Calculations;

/// <summary>What a solver has found for one active Hamiltonian. Workflows build on it, and none changes it.</summary>
/// <param name="Hamiltonian">That Hamiltonian.</param>
/// <param name="Sector">The quantum numbers that were imposed.</param>
/// <param name="Rdms">The RDMs.</param>
/// <param name="Casimir">⟨S²⟩ or ⟨J²⟩, where it is defined.</param>
internal abstract record FoundState(Hamiltonian Hamiltonian, Sector Sector, DensityMatrices Rdms, double? Casimir)
{
    public required Status Status { get; init; }

    public required double Energy { get; init; }

    public Remark[] Remarks { get; init; } = [];
}

/// <summary>The state of a v2RDM solve; see <see cref="SolveResult"/>.</summary>
internal sealed record RelaxedState(Hamiltonian Hamiltonian, Sector Sector, DensityMatrices Rdms, double? Casimir)
    : FoundState(Hamiltonian, Sector, Rdms, Casimir)
{
    /// <summary>What was asked of its solve.</summary>
    public required SolveSpec Spec { get; init; }

    public required double DualEnergy { get; init; }

    public required double LowerBound { get; init; }

    /// <summary>The proof of that bound, if it was to be kept.</summary>
    public SumOfSquares? Squares { get; init; }

    public required Algorithm Algorithm { get; init; }

    public required ProblemSize Size { get; init; }

    /// <summary>Null if the irrep is free.</summary>
    public IrrepVerdict? Verdict { get; init; }

    /// <summary>For a neighbouring problem, if the solver has left one.</summary>
    public Start? Start { get; init; }
}

/// <summary>The state of an FCI; see <see cref="FciResult"/>.</summary>
internal sealed record FciState(Hamiltonian Hamiltonian, Sector Sector, DensityMatrices Rdms, double? Casimir)
    : FoundState(Hamiltonian, Sector, Rdms, Casimir)
{
    public required long Determinants { get; init; }
}
