using V2RDM.Numerics;

namespace V2RDM.Sdp;

/// <summary>
/// The boundary-point method (Povh, Rendl and Wiegele; Mazziotti) in Douglas-Rachford form. Its one iterate is
/// s = M − Z, whose positive part is the primal blocks and whose negative part is the dual.
/// </summary>
internal sealed class BoundaryPoint : IDisposable
{
    private readonly IChangeOfBasis? basis;
    private readonly Regime regime;
    private readonly LoopSettings settings;
    private readonly RunLimits limits;
    private readonly SplitIterate iterate;
    private readonly MetricSchedule schedule;
    private readonly Termination termination;
    private Objectives objectives;
    private readonly Goal goal;
    private readonly ProofSchedule proofs;

    /// <summary>
    /// The variables of the iteration whose objective was proved. Cooling has since moved the iterate's own.
    /// </summary>
    private double[]? proved;

    /// <summary>Whether the arithmetic has failed, so that the iterate is of no more use.</summary>
    private bool brokenDown;

    public BoundaryPoint(
        SemidefiniteProgram program,
        Goal goal,
        SolverSettings all,
        IChangeOfBasis? basis,
        BoundaryPointState? start,
        RunLimits limits,
        WorkerTeam team
    )
    {
        this.goal = goal;
        this.basis = basis;
        this.limits = limits;
        regime = Regime.Of(program, all);
        settings = regime.Settings;
        iterate = new SplitIterate(program, regime, start, team);
        if (start is { IsOfAnotherObjective: true })
            SoftenMetric();
        schedule = new MetricSchedule(settings.Schedule, start);
        double typicalCoefficient = Vectors.Norm(program.Objective) / Math.Sqrt(Math.Max(1, program.VariableCount));
        PastIteration[] history = start?.Progress?.History ?? [];
        termination = new Termination(goal.Tolerance, typicalCoefficient, history, settings.Termination);
        proofs = new ProofSchedule(settings.Cooling, regime.WorkOfIteration, termination.Count);
        limits.Lap(Phase.Setup);
    }

    /// <summary>In its present basis.</summary>
    public SemidefiniteProgram Program => iterate.Program;

    /// <inheritdoc cref="Termination.IterationsToGo"/>
    public double IterationsToGo => termination.IterationsToGo();

    /// <summary>Called between iterations, when the state may be saved.</summary>
    public Action? AfterIteration { get; set; }

    /// <summary>The point and the metric, which suffice as a start for a new objective.</summary>
    public BoundaryPointState SaveStart() => iterate.Save() with { IsOfAnotherObjective = true };

    /// <summary>All that it takes to resume this run.</summary>
    public BoundaryPointState SaveRun() => iterate.Save(schedule.State, termination.Save());

    public void Dispose() => iterate.Dispose();

    /// <summary>
    /// Iterates until the tolerance or a limit is reached, or returns null after so many iterations; it can then be run
    /// on.
    /// </summary>
    public Status? Run(int patience = int.MaxValue)
    {
        try
        {
            return Iterate(patience);
        }
        catch (ArithmeticException)
        {
            brokenDown = true;
            return Status.Stalled;
        }
    }

    /// <summary>
    /// Ends a run. Unless it has proved its objective, the bound is raised as far as the limits allow.
    /// </summary>
    /// <param name="status">Why it has ended.</param>
    /// <param name="tighten">Whether the bound is worth any more iterations.</param>
    public Solution Finish(Status status, bool tighten = true)
    {
        if (brokenDown)
            return Solution.AfterBreakdown(iterate.Program);
        double[] x = proved ?? iterate.Variables();
        if (proved is null)
            RaiseBound(tighten ? settings.Cooling.AtLimit : default);

        double error = Math.Abs(objectives.Primal - objectives.Dual) + objectives.Residual;
        return new(status, x, objectives.Primal, objectives.Dual, error);
    }

    private void SoftenMetric()
    {
        iterate.ProjectOntoCones();
        iterate.Rescale(metric => metric.Narrow(settings.WarmNarrowing));
    }

    private Status? Iterate(int patience)
    {
        for (int done = 1; ; done++)
        {
            double previousResidual = termination.LastResidual;
            Evaluate();
            limits.Report(objectives.Primal, objectives.Dual, objectives.Residual, goal.Bound.Known);
            termination.Record(objectives, iterate.StructuredDualNorm);
            bool looksConverged = termination.LooksConverged(objectives, iterate.OmittedSquare);
            if (looksConverged && (!goal.NeedsProof || TryProof()))
                return Status.Converged;
            if (termination.HasStalled())
                return Status.Stalled;
            Status? stop = limits.Exhausted(settings.Cooling.AtLimit.Budget);
            if (stop is not null && iterate.UndoIfWorse(previousResidual, objectives.Residual))
                Evaluate();
            if (stop is not null || done >= patience)
                return stop;

            // s = s + 1.5 f
            Advance(previousResidual);

            // What is then left of the residual is mostly the lag of the trackers.
            if (iterate.HasSteepScales && !termination.IsDrifting())
                iterate.SharpenNextProjection();
            limits.Lap(Phase.Acceleration);
            AfterIteration?.Invoke();
        }
    }

    private void Evaluate() => objectives = iterate.Evaluate(limits);

    /// <summary>
    /// Whether the bound can be brought within the tolerance of the objective. If not, the run can go on.
    /// </summary>
    private bool TryProof()
    {
        if (!proofs.MayTryProof(termination.Count))
            return false;
        double[] x = iterate.Variables();
        double price = settings.Termination.ViolationMarkup * iterate.Dense.TypicalDual();
        double hiddenLoss = price * iterate.Dense.PlainViolation(x);
        limits.Lap(Phase.Certificate);
        if (hiddenLoss <= goal.Tolerance)
        {
            double enough = objectives.Primal - goal.Tolerance;
            RaiseBound(proofs.PlanProof(termination.Count), enough);
            if (goal.IsProved(objectives.Primal))
            {
                proved = x;
                return true;
            }

            Evaluate();
        }

        proofs.NoteFailure(termination.Count);
        return false;
    }

    /// <summary>
    /// Keeps the bound of a run up to date, for whoever watches it, stops it or finds its checkpoint.
    /// </summary>
    private void RenewBound()
    {
        if (!goal.NeedsProof || !proofs.IsRenewalDue(termination.Count))
            return;
        proofs.NoteRenewal(termination.Count);
        RaiseBound(proofs.Renewal);
        Evaluate();
    }

    private void RaiseBound(CoolingPlan plan, double enough = double.PositiveInfinity)
    {
        var run = new SideRun(iterate, objectives, goal.Bound, limits);
        IFinisher finisher = regime.Finisher(run, goal.Tolerance, enough);
        new Cooling(run, finisher, settings.Cooling).RaiseBound(plan);
    }

    private void Advance(double previousResidual)
    {
        // Counted only now, so that a state saved after the loop has ended resumes with this same point.
        schedule.CountIteration();
        termination.Commit();
        if (iterate.UndoIfWorse(previousResidual, objectives.Residual))
            return;

        if (schedule.IsUpdateDue(termination))
        {
            // Both make the acceleration start afresh, so they go together.
            RenewBound();
            BasisChange? change = basis?.Improve(iterate.Variables());
            iterate.ChangeMetric(change, objectives.Residual, schedule.TrustsMovement);
            schedule.PlanNextUpdate(hasSettled: !termination.IsDrifting());
            limits.Lap(Phase.Metric);
            return;
        }

        if (schedule.IsMarkDue)
        {
            iterate.Mark();
            schedule.NoteMark();
        }

        iterate.Step();
    }
}
