using V2RDM.Numerics;
using V2RDM.Representability;
using V2RDM.Sdp;

namespace V2RDM.Calculations;

/// <summary>A v2RDM problem as the <see cref="SdpSolver"/> takes it.</summary>
/// <param name="problem">The problem.</param>
/// <param name="team">The threads that build it.</param>
internal sealed class RdmProgram(PreparedProblem problem, WorkerTeam team) : IProgramSource<RdmForm>
{
    public ProgramShape Shape => problem.Shape;

    public ProgramMark Mark => new ProblemMark(problem.Structure, problem.Adapted.Integrals);

    public bool StartsFromRelaxation => problem.Plan.Conditions.StartsFromDqg;

    public bool IsLike(ProgramMark other) => other is ProblemMark mark && mark.IsLike(problem);

    public RdmForm Build(int structured, BasisState? basis)
    {
        var model = new RdmModel(problem.Plan, team, structured);
        var orbitals = new WorkingOrbitals(model, problem.Adapted, team);
        if (basis is OrbitalChoice choice)
            orbitals.Restore(choice);
        return new(problem, model, orbitals);
    }

    /// <summary>DQG.</summary>
    public IProgramSource<RdmForm>? Relaxation() =>
        problem.Plan.Conditions.IsStrongerThanDqg ? new RdmProgram(problem.Under(Conditions.DQG), team) : null;

    /// <summary>Without symmetry, so that the orbitals can be localised on sites.</summary>
    public IProgramSource<RdmForm>? Alternative() =>
        problem.WithoutSymmetry() is { } unblocked ? new RdmProgram(unblocked, team) : null;
}

/// <summary>The constraints of a problem, in the orbitals to which a run has turned them.</summary>
internal sealed record RdmForm(PreparedProblem Problem, RdmModel Model, WorkingOrbitals Orbitals) : IProgramForm
{
    /// <summary>Structured blocks stay in the orbitals of their start.</summary>
    public IChangeOfBasis? Basis => Model.Constraints.Structured is null ? Orbitals : null;

    public bool SuggestsAlternative => Orbitals.WouldLocalise;

    public SemidefiniteProgram Program() => Orbitals.Program();

    public BasisState SaveBasis() => Orbitals.Save();
}
