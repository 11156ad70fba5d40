using V2RDM.Fci;
using V2RDM.Hamiltonians;
using V2RDM.Numerics;
using V2RDM.Rdms;

namespace V2RDM.Calculations;

/// <summary>One FCI of an active Hamiltonian. It knows of no workflow around it.</summary>
/// <param name="Sector">The quantum numbers.</param>
/// <param name="UseSymmetry">Whether to block by irrep.</param>
internal sealed record FciSolve(Sector Sector, bool UseSymmetry)
{
    /// <summary>The time on one thread of a fixed machine, for each determinant and pair of orbitals.</summary>
    private const double SecondsEach = 3e-8;

    /// <inheritdoc cref="FciOptions.Tolerance"/>
    public double? Tolerance { get; init; }

    /// <summary>The states that are wanted.</summary>
    public int Roots { get; init; } = 1;

    /// <summary>On one thread, for a state with so many more α than β electrons, where that has a meaning.</summary>
    public static double TypicalSeconds(Hamiltonian active, int unpaired)
    {
        int n = active.Orbitals;
        int alphas = (active.Electrons + unpaired) / 2;
        double determinants = active.Kind is OrbitalKind.Restricted or OrbitalKind.Unrestricted
            ? Combinations.Count(n, alphas) * Combinations.Count(n, active.Electrons - alphas)
            : Combinations.Count(active.Modes, active.Electrons);
        return SecondsEach * determinants * Math.Pow(n, 2);
    }

    /// <exception cref="InputException">It does not fit in memory.</exception>
    public FciPlan Plan(Hamiltonian active) => new(active, Sector, UseSymmetry, Roots);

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

    public FciState Run(Hamiltonian active, RunContext context) => RunAll(active, context)[0];

    /// <summary>Ascending. There is at least one.</summary>
    public FciState[] RunAll(Hamiltonian active, RunContext context)
    {
        var solver = new ExactSolver(Plan(active), context.Limits, context.Team) { Tolerance = Tolerance };
        return Array.ConvertAll(solver.Solve(Roots), state => Read(active, state));
    }

    private FciState Read(Hamiltonian active, ExactState state)
    {
        var rdms = new DensityMatrices(active.Kind, active.Momentum, highestOrder: 4, state.Wavefunction.Rdm);
        return new(active, Sector, rdms, state.Casimir)
        {
            Status = state.Status,
            Energy = state.Energy,
            Determinants = state.Determinants,
        };
    }
}
