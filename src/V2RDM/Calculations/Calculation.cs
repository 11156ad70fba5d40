using V2RDM.Fci;
using V2RDM.Hamiltonians;
using V2RDM.Numerics;
using V2RDM.Representability;

namespace V2RDM.Calculations;

/// <summary>
/// The entry points. They find the lowest state of the requested spin, in any irrep unless one is requested too.
/// Cancelling does not throw: the result so far is returned with <see cref="Status.Cancelled"/>. Progress is reported
/// on the calling thread.
/// </summary>
public static class Calculation
{
    /// <summary>
    /// Minimises the energy over 2-RDMs that meet the N-representability conditions: a lower bound to FCI.
    /// </summary>
    /// <exception cref="InputException">An option is impossible, or the problem does not fit in memory.</exception>
    public static SolveResult Solve(
        Hamiltonian hamiltonian,
        SolveOptions? options = null,
        IProgress<Iterate>? progress = null,
        CancellationToken cancellation = default
    )
    {
        options ??= new();
        CorrelationStep? correlation = CorrelationStep.For(hamiltonian, options);
        correlation?.RequireMemory();
        if (options is { Bracket: false, Upper: not UpperBoundChoice.Auto })
            throw new InputException($"{Setting.Upper} goes with {Setting.Bracket}; add that, or leave it out.");
        RunLimits limits = options.Limits(progress, cancellation);
        if (options.Threads > 1)
            Kernels.CompileInBackground();
        IActiveSpaceWorkflow workflow = options.WorkflowFor(hamiltonian);
        SolveSpec spec = options.SpecFor(workflow.Active);

        // What the refinement cannot do is refused now, and not after the solve.
        options.RefinementAfter(spec, workflow.Active);
        using var team = new WorkerTeam(options.Threads);

        Outcome<RelaxedState> lower;
        UpperBound? upper = null;
        if (options.BracketAround(spec) is { } bracket)
        {
            var budget = new Budget(options.TimeLimit ?? BracketRun.DefaultTime, progress, cancellation, options.Time);
            (lower, upper) = new BracketRun(workflow, bracket, budget, team).Run(options.Checkpoint);
        }
        else
        {
            lower = workflow.Solve(spec, options.Checkpoint, new(limits, team));
        }

        // A bracket may have chosen other conditions.
        SolveSpec solved = lower.State.Spec;
        RefinementOutcome? refinement = options.RefinementAfter(solved, lower.State.Hamiltonian) is { } plan
            ? new RefinementStep(plan, solved, team, progress, cancellation).Run(lower, upper)
            : null;
        return new(lower, upper, refinement, correlation?.Run(lower, progress, cancellation));
    }

    /// <summary>The size of the SDP that <see cref="Solve"/> would generate, without generating it.</summary>
    /// <exception cref="InputException">An option is impossible.</exception>
    public static ProblemSize Estimate(Hamiltonian hamiltonian, SolveOptions? options = null)
    {
        options ??= new();
        IActiveSpaceWorkflow workflow = options.WorkflowFor(hamiltonian);
        SolveSpec spec = options.SpecFor(workflow.Active);
        if (options.BracketAround(spec) is { } bracket)
        {
            double seconds = (options.TimeLimit ?? BracketRun.DefaultTime).TotalSeconds;
            var aims = new LowerAims(workflow.Active, bracket);
            spec = aims.Beyond(seconds, width: double.PositiveInfinity) ?? aims.Within(seconds);
        }

        var problem = new PreparedProblem(workflow.Active, spec);
        var input = new AddedCost(options.ActiveSpace is null ? 0 : hamiltonian.Integrals.StoredBytes, Seconds: 0);
        AddedCost correlation = CorrelationStep.For(hamiltonian, options)?.Cost ?? default;
        var saving = new AddedCost(options.Checkpoint is null ? 0 : Checkpoint.Bytes(problem), Seconds: 0);
        var proving = new AddedCost(options.Certificate ? SumOfSquares.Bytes(options.Threads) : 0, Seconds: 0);
        RefinementPlan? refinement = options.RefinementAfter(spec, workflow.Active);
        AddedCost workflows = workflow.CostBeside(problem) + (refinement?.Cost ?? default) + correlation;
        return new(problem, input + saving + proving + workflows) { InnerOrbitals = refinement?.Size };
    }

    /// <summary>Full configuration interaction: the exact energy in the same orbitals.</summary>
    /// <exception cref="InputException">An option is impossible, or the determinants do not fit in memory.</exception>
    public static FciResult Fci(
        Hamiltonian hamiltonian,
        FciOptions? options = null,
        IProgress<Iterate>? progress = null,
        CancellationToken cancellation = default
    )
    {
        options ??= new();
        CorrelationStep? correlation = CorrelationStep.For(hamiltonian, options);
        correlation?.RequireMemory();
        RunLimits limits = options.Limits(progress, cancellation);
        IActiveSpaceWorkflow workflow = options.WorkflowFor(hamiltonian);
        FciSolve fci = options.SolveFor(workflow.Active);
        using var team = new WorkerTeam(options.Threads);
        Outcome<FciState> exact = workflow.Solve(fci, new(limits, team));
        return new(exact, correlation?.Run(exact, progress, cancellation));
    }

    /// <summary>The lowest states of a spin by FCI, ascending, and of an irrep if the options have one.</summary>
    /// <param name="hamiltonian">The Hamiltonian.</param>
    /// <param name="roots">How many. The states of a degenerate level count singly, and are orthogonal.</param>
    /// <param name="options">The settings, without orbital optimisation or dynamic correlation.</param>
    /// <param name="progress">Gets each iteration.</param>
    /// <param name="cancellation">Ends the search.</param>
    /// <returns>
    /// Fewer if there are no more, or the search was stopped. Each has the status, iterations and time of the whole.
    /// </returns>
    /// <exception cref="InputException">An option is impossible, or the determinants do not fit in memory.</exception>
    public static IReadOnlyList<FciResult> FciRoots(
        Hamiltonian hamiltonian,
        int roots,
        FciOptions? options = null,
        IProgress<Iterate>? progress = null,
        CancellationToken cancellation = default
    )
    {
        options ??= new();
        options.CheckRoots(roots);
        RunLimits limits = options.Limits(progress, cancellation);
        Hamiltonian active = options.Active(hamiltonian);
        FciSolve fci = options.SolveFor(active) with { Roots = roots };
        using var team = new WorkerTeam(options.Threads);
        FciState[] states = fci.RunAll(active, new(limits, team));
        var effort = Effort.Of(limits);
        FciResult Result(FciState state, int root) =>
            new(new(state, state.Status, effort), correlation: null) { Root = root };
        return [.. states.Select(Result)];
    }

    /// <summary>The estimated memory of <see cref="Fci"/>, in bytes, without running it.</summary>
    /// <exception cref="InputException">An option is impossible, or the determinants do not fit in memory.</exception>
    public static long EstimateFci(Hamiltonian hamiltonian, FciOptions? options = null)
    {
        options ??= new();
        Hamiltonian active = options.Active(hamiltonian);
        FciPlan plan = options.SolveFor(active).Plan(active);
        return (long)(plan.Bytes + (CorrelationStep.For(hamiltonian, options)?.Cost.Bytes ?? 0));
    }
}
