using V2RDM.Hamiltonians;
using V2RDM.Rdms;

namespace V2RDM.Calculations;

/// <summary>The outcome of an FCI calculation.</summary>
public sealed class FciResult : CalculationResult
{
    internal FciResult(Hamiltonian hamiltonian, Sector sector, DensityMatrices rdms, double? casimir)
        : base(hamiltonian, sector, rdms, casimir) { }

    /// <summary>The determinants in the irrep of the state.</summary>
    public long Determinants { get; internal init; }
}
