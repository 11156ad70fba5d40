namespace V2RDM.Sdp;

/// <summary>One call of the <see cref="SdpSolver"/>: it tries the strategies of a <see cref="StrategyPlan"/>.</summary>
internal sealed class SolverRun<TForm>
    where TForm : IProgramForm
{
    private readonly IProgramSource<TForm> source;
    private readonly Goal goal;
    private readonly SolverSettings settings;
    private readonly RunContext context;
    private readonly Start? given;
    private readonly ISolverJournal? journal;
    private readonly SolverCosts costs;
    private readonly RoughRelaxation<TForm> rough;
    private Situation situation;

    /// <summary>The journal's state, until the first attempt has taken it or passed it over.</summary>
    private SolverState? resumed;

    public SolverRun(
        IProgramSource<TForm> source,
        Goal goal,
        SolverSettings settings,
        RunContext context,
        Start? start,
        ISolverJournal? journal
    )
    {
        this.source = source;
        this.goal = goal;
        this.settings = settings;
        this.context = context;
        this.journal = journal;
        given = start;
        costs = CostsOf(source);
        rough = new(goal, settings, context);
        resumed = journal?.TakeState();
        int? interiorCost = costs.InteriorPointFits ? costs.BreakEven : null;
        situation = new(settings.Algorithm, costs.Choose(), StrategyOf(resumed), interiorCost);
    }

    public SdpSolution<TForm> Run()
    {
        SdpSolution<TForm> best = Try(StrategyPlan.For(situation)[0]);

        // The first attempt may have found that the alternative is an option, so the plan is asked again.
        foreach (Strategy strategy in StrategyPlan.For(situation)[1..])
        {
            if (best.Reached.Status != Status.Stalled)
                break;
            best = best.OrNext(Try(strategy), goal);
        }

        // A converged objective may lie a little below the bound. A lower bound is as true, and keeps the two in order.
        bool hasConverged = best.Reached.Status == Status.Converged;
        double bound = hasConverged ? Math.Min(goal.Bound.Value, best.Reached.Primal) : goal.Bound.Value;
        return best with { LowerBound = bound };
    }

    private static Strategy? StrategyOf(SolverState? state) =>
        state switch
        {
            null => null,
            InteriorPointState => Strategy.InteriorPoint,
            BoundaryPointRun { IsInAlternative: true } => Strategy.AlternativeBoundaryPoint,
            _ => Strategy.BoundaryPoint,
        };

    private SolverCosts CostsOf(IProgramSource<TForm> program) =>
        new(program.Shape, goal.Tolerance, settings, context.Team.Size);

    private SdpSolution<TForm> Try(Strategy strategy)
    {
        if (strategy == Strategy.InteriorPoint)
            return ByInteriorPoint();
        bool isAlternative = strategy == Strategy.AlternativeBoundaryPoint;
        return ByBoundaryPoint(strategy, isAlternative ? source.Alternative() ?? source : source);
    }

    private T? TakeResumed<T>()
        where T : SolverState
    {
        var state = resumed as T;
        resumed = null;
        return state;
    }

    private SdpSolution<TForm> ByInteriorPoint()
    {
        rough.OfferBound(source);
        TForm form = source.Build(structured: 0, basis: null);
        goal.Bound.Follow(form);
        using var solver = new InteriorPoint(form.Program(), goal, context.Limits, context.Team);
        if (TakeResumed<InteriorPointState>() is { } state)
            solver.Restore(state);
        solver.AfterIteration = () => journal?.SaveIfDue(solver.Save);
        Solution solution = solver.Solve();
        journal?.Save(solver.Save());
        return new(form, Algorithm.InteriorPoint, solution);
    }

    /// <param name="strategy">Which use of the method this is.</param>
    /// <param name="program">The source, or its alternative.</param>
    private SdpSolution<TForm> ByBoundaryPoint(Strategy strategy, IProgramSource<TForm> program)
    {
        (TForm form, BoundaryPoint begun) = Begin(program);
        using BoundaryPoint solver = begun;
        bool isAlternative = strategy == Strategy.AlternativeBoundaryPoint;
        Func<SolverState> capture = () =>
            new BoundaryPointRun(form.SaveBasis(), solver.SaveRun()) { IsInAlternative = isAlternative };
        solver.AfterIteration = () => journal?.SaveIfDue(capture);
        bool isImpatient = strategy == Strategy.ImpatientBoundaryPoint;
        Status status = (isImpatient ? RunImpatiently(solver, form) : solver.Run()) ?? Status.Stalled;

        // Saved before the bound is raised, in case the process is killed meanwhile, and again with that bound.
        SolverState? last = journal is null ? null : capture();
        journal?.Save(last!);
        BoundaryPointState? end = status == Status.Converged ? solver.SaveStart() : null;
        bool givesWay = isImpatient && status == Status.Stalled && situation.HasOtherWay;
        Solution solution = solver.Finish(status, tighten: goal.NeedsProof && !givesWay);
        journal?.SaveIfBoundRose(last!);
        Start? start = end is null ? null : new(program.Mark, solver.Program, form.SaveBasis(), end, solution.X);
        return new(form, Algorithm.BoundaryPoint, solution) { Start = start };
    }

    /// <summary>From the journal, or else from a like program, or else from the relaxation.</summary>
    private (TForm Form, BoundaryPoint Solver) Begin(IProgramSource<TForm> program)
    {
        BoundaryPointRun? saved = TakeResumed<BoundaryPointRun>();
        Start? start = saved is null && given is not null && program.IsLike(given.Mark) ? given : null;

        // A run goes on in the form in which it was saved.
        int structured = saved?.State.StructuredBlocks ?? start?.StructuredBlocks ?? CostsOf(program).StructuredBlocks;
        if (saved is null)
            start ??= rough.StartFor(program, isIndispensable: structured > 0);
        rough.OfferBound(source);

        TForm form = program.Build(structured, saved?.Basis ?? start?.Basis);
        goal.Bound.Follow(form);
        SemidefiniteProgram built = form.Program();
        BoundaryPointState? state = saved?.State ?? start?.In(built);
        return (form, new(built, goal, settings, form.Basis, state, context.Limits, context.Team));
    }

    /// <summary>Null once another way is likely to be cheaper than going on.</summary>
    private Status? RunImpatiently(BoundaryPoint solver, TForm form)
    {
        ChoiceSettings choice = settings.Choice;
        int forInterior = situation.InteriorCost is { } cost ? (int)(choice.PatienceShare * cost) : int.MaxValue;
        int first = Math.Min(choice.LeastPatience, forInterior);
        if (solver.Run(first) is { } early)
            return early;
        SolverCosts? other = form.SuggestsAlternative && source.Alternative() is { } found ? CostsOf(found) : null;
        if (other?.Fits(Algorithm.BoundaryPoint) == true)
            situation = situation with { AlternativeCost = costs.BreakEvenWith(other) };
        int patience = Math.Min(forInterior, situation.AlternativeCost ?? int.MaxValue);
        if (solver.Run(patience - first) is { } later)
            return later;

        // It gets as long again, if at its present pace half of that would do.
        return solver.IterationsToGo <= patience / 2.0 ? solver.Run(patience) : null;
    }
}
