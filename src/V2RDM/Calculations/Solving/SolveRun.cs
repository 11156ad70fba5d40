using V2RDM.Numerics;
using V2RDM.Representability;
using V2RDM.Sdp;

namespace V2RDM.Calculations;

/// <summary>
/// One v2RDM calculation: generates the SDP, and runs the strategies of a <see cref="StrategyPlan"/> on it.
/// </summary>
/// <param name="problem">The problem.</param>
/// <param name="session">Its checkpoint, if any.</param>
/// <param name="limits">The limits.</param>
/// <param name="team">The threads.</param>
internal sealed class SolveRun(PreparedProblem problem, CheckpointSession? session, RunLimits limits, WorkerTeam team)
{
    /// <summary>Iterations before any other way is considered.</summary>
    private const int LeastPatience = 1000;

    private readonly SolveOptions options = problem.Options;
    private readonly BestBound bound = session?.Bound ?? new(problem.Symmetry.Neglected);
    private bool hasBoundOfDqg;
    private Situation situation = new(
        problem.Options.Method,
        problem.Size.Method,
        StrategyOf(session?.Found),
        problem.Cost.InteriorPointFits ? problem.Cost.BreakEven : null
    );

    /// <summary>Whether the bound must prove the energy. A step of an orbital optimisation does without.</summary>
    public bool NeedsProof { get; init; } = true;

    private Goal Goal => new(options.Tolerance, bound, NeedsProof);

    public SolveResult Run()
    {
        Attempt best = Try(StrategyPlan.For(situation)[0]);

        // The first attempt may have found that localising is an option, so the plan is asked again.
        foreach (Strategy strategy in StrategyPlan.For(situation)[1..])
        {
            if (best.Solution.Status != Status.Stalled)
                break;
            best = Attempt.Better(best, Try(strategy), Goal);
        }

        // A converged energy may lie a little below the bound. A lower bound is as true, and keeps the two in order.
        bool converged = best.Solution.Status == Status.Converged;
        return best.ToResult(converged ? Math.Min(bound.Value, best.Solution.Primal) : bound.Value);
    }

    private static Strategy? StrategyOf(Stage? stage) =>
        stage switch
        {
            null => null,
            InteriorPointStage => Strategy.InteriorPoint,
            BoundaryPointStage { WithoutSymmetry: true } => Strategy.LocalisedBoundaryPoint,
            _ => Strategy.BoundaryPoint,
        };

    private Attempt Try(Strategy strategy)
    {
        if (strategy == Strategy.InteriorPoint)
            return ByInteriorPoint();
        if (strategy != Strategy.LocalisedBoundaryPoint)
            return ByBoundaryPoint(strategy, problem);
        return ByBoundaryPoint(strategy, problem.WithoutSymmetry() ?? problem);
    }

    private void EnsureBoundOfDqg()
    {
        if (!hasBoundOfDqg)
            TwoIndexStart.OfferBound(problem, Goal, limits, team);
        hasBoundOfDqg = true;
    }

    private Attempt ByInteriorPoint()
    {
        EnsureBoundOfDqg();
        var model = new RdmModel(problem.Plan, team);
        using var solver = new InteriorPoint(model.Program(problem.Adapted, team), Goal, limits, team);
        if (session?.Take<InteriorPointStage>() is { } resumed)
            solver.Restore(resumed.Solver);
        Func<Stage> capture = () => new InteriorPointStage(solver.Save());
        solver.AfterIteration = () => session?.SaveIfDue(capture);
        Solution solution = solver.Solve();
        session?.Save(capture());
        return new(problem, model, Method.InteriorPoint, solution, Matrix.Identity(problem.Adaptation.Rows), null);
    }

    /// <param name="strategy">Which use of the method this is.</param>
    /// <param name="form">The problem, with or without symmetry.</param>
    private Attempt ByBoundaryPoint(Strategy strategy, PreparedProblem form)
    {
        BoundaryPointStage? start = session?.Take<BoundaryPointStage>();
        start ??= options.StartFrom?.WarmStart?.For(form);

        // A run goes on in the form in which it was saved.
        int structured = start is null ? form.Cost.StructuredBlocks : start.Solver.LowRank?.Blocks.Length ?? 0;
        TwoIndexStart? rough = start is null ? TwoIndexStart.For(form, Goal, limits, team) : null;
        hasBoundOfDqg |= rough?.HasOfferedBound == true;
        EnsureBoundOfDqg();
        var constraints = new RdmModel(form.Plan, team, structured);
        start ??= rough?.ExtendTo(constraints);
        rough = null;
        var orbitals = new WorkingOrbitals(constraints, form.Adapted, team);
        if (start is not null)
            orbitals.Restore(start.Orbitals);
        SemidefiniteProgram program = orbitals.Program();

        // Structured blocks stay in the orbitals of their start.
        using var solver = new BoundaryPoint(
            program,
            Goal,
            options.Solver,
            structured == 0 ? orbitals : null,
            start?.Solver,
            limits,
            team
        );

        bool withoutSymmetry = strategy == Strategy.LocalisedBoundaryPoint;
        Func<Stage> capture = () =>
            new BoundaryPointStage(orbitals.Save(), solver.SaveRun()) { WithoutSymmetry = withoutSymmetry };
        solver.AfterIteration = () => session?.SaveIfDue(capture);
        bool impatient = strategy == Strategy.ImpatientBoundaryPoint;
        Status status = (impatient ? RunImpatiently(solver, orbitals) : solver.Run()) ?? Status.Stalled;

        // Saved before the bound is raised, in case the process is killed meanwhile, and again with that bound.
        Stage? last = session is null ? null : capture();
        session?.Save(last!);
        WarmStart? warmStart = null;
        if (status == Status.Converged)
            warmStart = new(form.Structure, form.Adapted.Integrals, new(orbitals.Save(), solver.SaveStart()));
        bool givesWay = impatient && status == Status.Stalled && situation.Patience is not null;
        Solution solution = solver.Finish(status, NeedsProof && !givesWay);
        session?.SaveIfBoundRose(last!);
        return new(form, constraints, Method.BoundaryPoint, solution, orbitals.Orbitals, warmStart);
    }

    /// <summary>Null once the run has cost as much as the cheapest other way would.</summary>
    private Status? RunImpatiently(BoundaryPoint solver, WorkingOrbitals orbitals)
    {
        if (solver.Run(LeastPatience) is { } early)
            return early;
        if (orbitals.WouldLocalise && problem.WithoutSymmetry() is { Fits: true } unblocked)
            situation = situation with { LocalisedCost = problem.Cost.BreakEvenWith(unblocked.Cost) };
        return solver.Run((situation.Patience ?? int.MaxValue) - LeastPatience);
    }
}
