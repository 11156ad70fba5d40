using V2RDM.Numerics;

namespace V2RDM.Sdp;

/// <summary>
/// The boundary-point method (Povh, Rendl and Wiegele; Mazziotti) in Douglas-Rachford form. Its one iterate is
/// s = M − Z, whose positive part is the primal blocks and whose negative part is the dual.
/// </summary>
internal sealed class BoundaryPoint : IDisposable
{
    private readonly IChangeOfBasis? basis;
    private readonly RunLimits limits;
    private readonly SplitIterate iterate;
    private readonly MetricSchedule schedule;
    private readonly Termination termination;
    private Objectives objectives;

    public BoundaryPoint(
        SemidefiniteProgram program,
        double tolerance,
        IChangeOfBasis? basis,
        BoundaryPointState? start,
        RunLimits limits,
        WorkerTeam team
    )
    {
        this.basis = basis;
        this.limits = limits;
        iterate = new SplitIterate(program, start, team);
        schedule = start?.Progress is { } progress ? new(progress.Schedule) : new(warm: start is not null);
        termination = new Termination(tolerance, start?.Progress?.History ?? []);
        limits.Lap(Phase.Setup);
    }

    /// <summary>Called between iterations, when the state may be saved.</summary>
    public Action? AfterIteration { get; set; }

    /// <summary>
    /// Iterates until the tolerance or a limit is reached, or returns null after so many iterations; it can then be run
    /// on.
    /// </summary>
    public Status? Run(int patience = int.MaxValue)
    {
        for (int done = 1; ; done++)
        {
            double previousResidual = termination.LastResidual;

            // M = the positive part of s
            iterate.ProjectOntoCones();
            limits.Lap(Phase.Projection);

            // x = argmin c·x + ½|Lx + l − (2M − s)|²
            iterate.SolveForVariables();
            limits.Lap(Phase.LinearSolve);

            // f = Lx + l − M
            objectives = iterate.MeasureResidual();
            limits.Report(objectives.Primal, objectives.Dual, objectives.Residual);
            limits.Lap(Phase.Acceleration);

            Status? status = termination.Judge(objectives) ?? limits.Exhausted(Tuning.CertificationReserve);
            if (status is not null || done >= patience)
                return status;

            // s = s + 1.5 f
            Advance(previousResidual);
            limits.Lap(Phase.Acceleration);
            AfterIteration?.Invoke();
        }
    }

    /// <summary>The solution at which <see cref="Run"/> ended, with its bound.</summary>
    /// <param name="status">Why it ended.</param>
    /// <param name="tighten">Whether to spend iterations on a tight bound. The run cannot go on after that.</param>
    public Solution Certify(Status status, bool tighten = true)
    {
        double[] x = iterate.Variables();
        double bound = new Certification(iterate, objectives, limits).LowerBound(tighten);
        return new(status, x, objectives.Primal, objectives.Dual, bound);
    }

    /// <summary>The point and the metric, which suffice as a start for a new objective.</summary>
    public BoundaryPointState SaveStart() => iterate.Save();

    /// <summary>All that it takes to resume this run.</summary>
    public BoundaryPointState SaveRun() => iterate.Save(schedule.State, termination.Save());

    public void Dispose() => iterate.Dispose();

    private void Advance(double previousResidual)
    {
        // Counted only now, so that a state saved after the loop has ended resumes with this same point.
        schedule.CountIteration();
        termination.Commit();
        if (iterate.WasExtrapolated && objectives.Residual > Tuning.AndersonSafeguard * previousResidual)
        {
            iterate.UndoExtrapolation();
            return;
        }

        if (schedule.IsUpdateDue)
        {
            BasisChange? change = basis?.Improve(iterate.Variables());
            iterate.ChangeMetric(change, objectives.Residual, schedule.TrustsMovement);
            schedule.PlanNextUpdate();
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
