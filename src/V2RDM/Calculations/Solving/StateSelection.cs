using V2RDM.Fci;
using V2RDM.Hamiltonians;
using V2RDM.Rdms;

namespace V2RDM.Calculations;

/// <summary>
/// Turns the mixture that a degenerate level gives into one of its states. A weak field chooses the state. Its RDMs are
/// kept only if their energy without the field is as close to the bound without the field as the tolerance demands.
/// </summary>
/// <param name="problem">The problem.</param>
/// <param name="context">The limits and the threads.</param>
internal sealed class StateSelection(PreparedProblem problem, RunContext context)
{
    /// <summary>
    /// The field is this times the root of the tolerance. It must outweigh the tolerance, and its square must not.
    /// </summary>
    private const double Strength = 0.2;

    /// <summary>The field has chosen a state if its energy has fallen by this share of its strength.</summary>
    private const double LeastResponse = 0.05;

    /// <summary>
    /// Orbitals are degenerate within the tolerance, or this share of the scale, which an SCF leaves.
    /// </summary>
    private const double LeastSpread = 1e-4;

    /// <summary>Larger problems are not solved again: their conditions favour the mixture too strongly.</summary>
    private const double MostVariables = 5000;

    /// <summary>A solve in the field gets so many iterations.</summary>
    private const int Patience = 4000;

    private readonly Hamiltonian hamiltonian = problem.Input;
    private readonly double tolerance = problem.Spec.Tolerance;
    private readonly bool needsProof = problem.Spec.NeedsProof;

    public static Remark Warning { get; } =
        new(
            $"the lowest level is degenerate or nearly so, and the RDMs are those of a mixture of its states",
            $"the bound holds, but for one state's RDMs try stronger conditions, or orbitals that favour one"
        );

    public RelaxedState Apply(RelaxedState mixture)
    {
        // The RDMs of a lattice are meant to be the average over its symmetry.
        bool isMolecule = hamiltonian is { Origin.IsLatticeModel: false, HasRealRestrictedOrbitals: true };
        bool mayBeMixture = isMolecule && DegenerateLevel.IsPossible(mixture.Rdms.NaturalOccupations());
        if (!mayBeMixture || mixture.Status != Status.Converged)
            return mixture;
        double scale = ExactSolver.EnergyScale(hamiltonian.Integrals);
        double spread = Math.Max(LeastSpread * scale, tolerance);
        var shells = OrbitalShells.Of(hamiltonian, problem.Symmetry.Labels, spread);
        bool IsDegenerate() => LevelProbe.IsDegenerate(mixture, shells, spread);

        // A turn among degenerate orbitals would lead to a partner in another irrep, and a field would mix those.
        if (problem.Plan.Splits.Length > 0)
            return shells.Shells.Length > 0 && IsDegenerate() ? mixture with { Remarks = [Warning] } : mixture;
        if (DegenerateLevel.Find(hamiltonian, shells, mixture.Rdms, scale, IsDegenerate) is not { } level)
            return mixture;

        // The first field does nothing if the state that it favours was found anyway. The reverse one then tells.
        double strength = Strength * Math.Sqrt(tolerance * scale);
        bool isAffordable = problem.Shape.Variables <= MostVariables;
        RelaxedState? chosen = isAffordable
            ? Choose(mixture, level, strength) ?? Choose(mixture, level, -strength)
            : null;
        return chosen ?? mixture with { Remarks = [Warning] };
    }

    private RelaxedState? Choose(RelaxedState mixture, DegenerateLevel level, double strength)
    {
        Hamiltonian split = level.Split(hamiltonian, strength);
        if (Solve(split, mixture, prove: false) is not { } chosen)
            return null;
        double energy = chosen.Rdms.Energy(hamiltonian);
        double fieldBefore = mixture.Rdms.Energy(split) - mixture.Energy;
        double fieldAfter = chosen.Energy - energy;
        if (fieldBefore - fieldAfter < LeastResponse * Math.Abs(strength) || energy > mixture.Energy + tolerance)
            return null;

        bool IsProvedBy(RelaxedState state) => !needsProof || energy <= state.LowerBound + tolerance;
        RelaxedState? proving = IsProvedBy(mixture) ? mixture : Solve(hamiltonian, mixture, prove: true);
        if (proving is null || !IsProvedBy(proving))
            return null;
        return mixture with
        {
            Rdms = chosen.Rdms,
            Casimir = chosen.Casimir,
            Energy = energy,
            LowerBound = Math.Min(proving.LowerBound, energy),
            Squares = proving.Squares,
            Algorithm = chosen.Algorithm,
        };
    }

    /// <summary>At a tighter tolerance; null unless that converges.</summary>
    private RelaxedState? Solve(Hamiltonian target, RelaxedState start, bool prove)
    {
        SolveSpec spec = problem.Spec with
        {
            // The level is the lowest of its spin, so its irrep need not be imposed.
            Sector = problem.Sector with
            {
                Irrep = target == hamiltonian ? problem.Sector.Irrep : null,
            },
            Tolerance = Math.Max(tolerance / 10, 1e-10),
            Start = start.Start,
            NeedsProof = prove,
        };
        var tighter = new PreparedProblem(target, spec);
        if (!tighter.Fits)
            return null;
        RelaxedState result = context.Limits.Aside(Patience, () => RdmSolve.Optimum(tighter, context));
        return result.Status == Status.Converged ? result : null;
    }
}
