using V2RDM.Fci;
using V2RDM.Hamiltonians;
using V2RDM.Rdms;

namespace V2RDM.Calculations;

/// <summary>One FCI of an active Hamiltonian. It knows of no workflow around it.</summary>
/// <param name="Sector">The quantum numbers.</param>
/// <param name="UseSymmetry">Whether to block by irrep.</param>
internal sealed record FciSolve(Sector Sector, bool UseSymmetry)
{
    /// <inheritdoc cref="FciOptions.Irrep"/>
    public int? Irrep { get; init; }

    /// <inheritdoc cref="FciOptions.Tolerance"/>
    public double? Tolerance { get; init; }

    /// <exception cref="InputException">It does not fit in memory.</exception>
    public FciPlan Plan(Hamiltonian active) => new(active, Sector, UseSymmetry, Irrep);

    public bool Fits(Hamiltonian active)
    {
        try
        {
            Plan(active);
            return true;
        }
        catch (InputException)
        {
            return false;
        }
    }

    public FciState Run(Hamiltonian active, RunContext context)
    {
        var solver = new ExactSolver(Plan(active), context.Limits, context.Team) { Tolerance = Tolerance };
        ExactState state = solver.Solve();
        var rdms = new DensityMatrices(active.Kind, active.Momentum, highestOrder: 4, state.Wavefunction.Rdm);
        return new(active, Sector, rdms, state.Casimir)
        {
            Status = state.Status,
            Energy = state.Energy,
            Determinants = state.Determinants,
        };
    }
}
