using V2RDM.Hamiltonians;
using V2RDM.Numerics;
using V2RDM.Representability;

namespace V2RDM.Calculations;

/// <summary>
/// Closes in on the exact energy from both sides, within one budget. A quick DQG solution gives a first lower bound and
/// the orbitals for a first upper one. Stronger conditions come next, with a share of the time that follows what each
/// side has to gain, and the upper side takes the rest.
/// </summary>
/// <param name="first">What gives the first lower bound. Its orbitals are final.</param>
/// <param name="spec">What is asked for.</param>
/// <param name="budget">The time.</param>
/// <param name="team">The threads.</param>
internal sealed class BracketRun(IActiveSpaceWorkflow first, BracketSpec spec, Budget budget, WorkerTeam team)
{
    public static readonly TimeSpan DefaultTime = TimeSpan.FromMinutes(5);

    private readonly List<Remark> warnings = [];
    private int iterations;

    /// <summary>Whether DQG is only the first step.</summary>
    private bool GoesBeyondDqg => spec.Conditions?.IsBeyondDqg ?? true;

    /// <param name="checkpoint">It serves the one part that is long.</param>
    public (Outcome<RelaxedState> Lower, UpperBound? Upper) Run(Checkpoint? checkpoint)
    {
        UpperSide.Require(first.Active, spec);
        var aims = new LowerAims(first.Active, spec);
        new PreparedProblem(first.Active, aims.Within(budget.Left)).RequireMemory();

        Outcome<RelaxedState> rough = FirstLowerBound(aims, checkpoint);
        var upper = new UpperSide(rough, spec, budget, team);
        upper.Start();
        Outcome<RelaxedState> best = rough;
        if (GoesBeyondDqg)
        {
            upper.Probe(spec.Shares.ProbeShare, rough.State.LowerBound);
            best = Strengthen(rough, upper, first.IsLong ? null : checkpoint);
            best = WithThreePositivity(best, upper);
        }

        upper.Finish(best.State.LowerBound);
        Status status = budget.Cancellation.IsCancellationRequested ? Status.Cancelled : best.Status;
        Effort effort = best.Effort.Plus(Phase.Other, budget.Spent - best.Effort.Seconds);
        var lower = new Outcome<RelaxedState>(best.State, status, effort with { Iterations = iterations })
        {
            OrbitalRotation = rough.OrbitalRotation,
            Remarks = [.. rough.Remarks, .. warnings, .. upper.Remarks],
        };
        return (lower, upper.Bound);
    }

    private Outcome<RelaxedState> FirstLowerBound(LowerAims aims, Checkpoint? checkpoint)
    {
        if (!GoesBeyondDqg)
            return Solve(first, aims.Within(budget.Left), spec.Shares.OnlyShare, checkpoint);
        SolveSpec aim = aims.Under(Conditions.DQG, spec.Shares.RoughShare * budget.Left);
        return Solve(first, aim, spec.Shares.RoughShare, first.IsLong ? checkpoint : null);
    }

    private Outcome<RelaxedState> Strengthen(Outcome<RelaxedState> rough, UpperSide upper, Checkpoint? checkpoint)
    {
        if (budget.Left == 0)
            return rough;
        Hamiltonian active = rough.State.Hamiltonian;
        SolveSpec aim = new LowerAims(active, spec).Within(budget.Left);
        if (spec.Conditions is null && aim.Conditions != LowerAims.Strongest[0])
        {
            string cause = $"{LowerAims.Strongest[0]} would not fit in the memory or the time";
            warnings.Add(new($"{cause}, so the lower bound is that of {aim.Conditions}."));
        }
        if (aim.Conditions == Conditions.DQG)
            return rough;

        double width = (upper.Bound?.Energy ?? rough.State.Energy) - rough.State.LowerBound;
        double share = 1 - upper.WantedShare(width);
        Outcome<RelaxedState> second = Solve(new FixedOrbitals(active), aim, share, checkpoint);
        if (second.Status == Status.Converged || second.State.LowerBound > rough.State.LowerBound)
            return second;
        warnings.Add(new($"{aim.Conditions} was stopped before it had improved on the bound of DQG."));
        return rough;
    }

    /// <summary>T2′ has gone first, so nothing is lost if this is stopped.</summary>
    private Outcome<RelaxedState> WithThreePositivity(Outcome<RelaxedState> best, UpperSide upper)
    {
        if (best.Status != Status.Converged)
            return best;
        Hamiltonian active = best.State.Hamiltonian;
        double upperBound = upper.Bound?.Energy ?? double.PositiveInfinity;
        double width = upperBound - best.State.LowerBound;
        if (new LowerAims(active, spec).Beyond(budget.Left, width) is not { } aim)
            return best;
        double share = upper.LikelyGain == 0 ? 1 : 1 - spec.Shares.MostUpperShare;
        Outcome<RelaxedState> stronger = Solve(new FixedOrbitals(active), aim, share, checkpoint: null);
        return stronger.State.LowerBound > best.State.LowerBound ? stronger : best;
    }

    private Outcome<RelaxedState> Solve(
        IActiveSpaceWorkflow workflow,
        SolveSpec aim,
        double share,
        Checkpoint? checkpoint
    )
    {
        int iterationsLeft = Math.Max(1, spec.MaxIterations - iterations);
        RunLimits limits = budget.Limits(budget.Share(share), iterationsLeft);
        Outcome<RelaxedState> outcome = workflow.Solve(aim, checkpoint, new(limits, team));
        iterations += outcome.Effort.Iterations;
        return outcome;
    }
}
