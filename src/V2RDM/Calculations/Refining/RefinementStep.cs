using System.Diagnostics;
using V2RDM.Hamiltonians;
using V2RDM.Numerics;
using V2RDM.Rdms;

namespace V2RDM.Calculations;

/// <summary>An estimate of a state's exact energy, or why there is none. See <see cref="SolveResult"/>.</summary>
internal sealed record RefinementOutcome
{
    public double? Energy { get; init; }

    public double? Spread { get; init; }

    public int? InnerOrbitals { get; init; }

    public Remark? Refusal { get; init; }

    public Remark[] Remarks { get; init; } = [];

    public double Seconds { get; init; }
}

/// <summary>
/// Estimates the exact energy of a finished v2RDM state. Most of the error of the conditions lies in a few orbitals, so
/// it is measured there by FCI, and taken off:
/// E(conditions, all orbitals) + E(FCI, inner space) − E(conditions, inner space).
/// </summary>
/// <param name="plan">The sizes.</param>
/// <param name="spec">That of the solve, under the conditions that gave the state.</param>
/// <param name="team">The threads.</param>
/// <param name="progress">The caller's.</param>
/// <param name="cancellation">The caller's. The limits of the solve do not apply.</param>
internal sealed class RefinementStep(
    RefinementPlan plan,
    SolveSpec spec,
    WorkerTeam team,
    IProgress<Iterate>? progress,
    CancellationToken cancellation
)
{
    private static readonly Remark SplitLevel = new(
        $"the inner space of the refinement splits a degenerate set of natural orbitals",
        $"change {Setting.InnerOrbitals}, or leave it out"
    );

    /// <param name="solved">The state.</param>
    /// <param name="upper">Its upper bound, if there is one. No estimate lies outside of what is proved.</param>
    public RefinementOutcome Run(Outcome<RelaxedState> solved, UpperBound? upper)
    {
        if (solved.Status != Status.Converged)
            return new() { Refusal = new($"the energy was not refined, since it did not converge.") };
        var clock = Stopwatch.StartNew();
        RefinementOutcome found = plan.IsExact ? ByFci(solved, upper) : InInnerSpaces(solved);
        if (found.Energy is { } estimate)
        {
            double aboveBound = Math.Max(estimate, solved.State.LowerBound);
            found = found with { Energy = Math.Min(aboveBound, upper?.Energy ?? double.PositiveInfinity) };
        }

        return found with
        {
            Seconds = clock.Elapsed.TotalSeconds,
        };
    }

    private RefinementOutcome ByFci(Outcome<RelaxedState> solved, UpperBound? upper)
    {
        Hamiltonian whole = solved.State.Hamiltonian;
        double? exact = upper is { Method: UpperBoundMethod.Fci }
            ? upper.Energy
            : RunsIn(solved, whole.Orbitals).Exact(whole, spec.Sector);
        return exact is null
            ? Failure()
            : new()
            {
                Energy = exact,
                Spread = 0,
                InnerOrbitals = whole.Orbitals,
            };
    }

    private RefinementOutcome InInnerSpaces(Outcome<RelaxedState> solved)
    {
        RelaxedState state = solved.State;
        Matrix density = RdmTensors.SpinSummedDensity(state.Rdms);
        var spaces = new InnerSpaces(state.Hamiltonian, spec.Sector, density, team);
        int aim = SizeFor(solved);
        InnerSpace? inner = plan.IsSizeGiven ? spaces.OfExactly(aim) : spaces.OfAbout(aim);
        if (inner is null)
        {
            string wanted = spec.Sector.Irrep is null ? "spin" : "spin and irrep";
            FormattableString cause = $"the {aim} most correlated orbitals cannot hold this {wanted}";
            return new()
            {
                Refusal = new($"the energy was not refined, since {cause}", $"give more {Setting.InnerOrbitals}"),
            };
        }

        int size = inner.Hamiltonian.Orbitals;
        if (RunsIn(solved, size).ErrorIn(inner) is not { } error)
            return Failure();
        bool hasRoom = size + RefinementPlan.SizeStep <= plan.Size;
        int otherSize = size + (hasRoom ? RefinementPlan.SizeStep : -RefinementPlan.SizeStep);
        InnerSpace? second = spaces.OfAbout(Math.Max(0, otherSize));
        bool isOther = second is not null && second.Hamiltonian.Orbitals != size;
        double? otherError = isOther ? RunsIn(solved, second!.Hamiltonian.Orbitals).ErrorIn(second) : null;
        return new()
        {
            Energy = state.Energy + error,
            Spread = otherError is { } other ? Math.Abs(error - other) : null,
            InnerOrbitals = size,
            Remarks = inner.SplitsLevel ? [SplitLevel] : [],
        };
    }

    private int SizeFor(Outcome<RelaxedState> solved)
    {
        if (plan.IsSizeGiven)
            return plan.Size;
        int AtGap()
        {
            double[] occupations = RunsIn(solved, plan.Size).CommonOccupations(solved.State.Hamiltonian);
            return OpenOrbitals.SizeAtGap(occupations, plan.Size);
        }

        int common = plan.NeighbourSize ?? AtGap();
        return Math.Clamp(common, spec.Sector.LeastUnpaired, plan.Size);
    }

    private InnerRuns RunsIn(Outcome<RelaxedState> solved, int orbitals)
    {
        RelaxedState state = solved.State;
        var standing = new Iterate(solved.Effort.Iterations, state.Energy, state.DualEnergy, Residual: 0)
        {
            LowerBound = state.LowerBound,
            InnerOrbitals = orbitals,
        };
        return new(spec, team, progress is null ? null : new SignOfLife(progress, standing), cancellation);
    }

    private RefinementOutcome Failure() =>
        new()
        {
            Refusal = cancellation.IsCancellationRequested
                ? new($"the refinement was interrupted; the energy and its bound stand.")
                : new(
                    $"the energy was not refined, since its inner space did not converge",
                    $"try fewer {Setting.InnerOrbitals}"
                ),
        };

    /// <summary>
    /// The energies and bounds of an inner space would mislead, so each report repeats the state's own.
    /// </summary>
    private sealed class SignOfLife(IProgress<Iterate> caller, Iterate standing) : IProgress<Iterate>
    {
        public void Report(Iterate value) => caller.Report(standing);
    }
}
