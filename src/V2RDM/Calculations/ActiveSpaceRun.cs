using V2RDM.Fci;
using V2RDM.Hamiltonians;
using V2RDM.Numerics;
using V2RDM.Rdms;
using V2RDM.Representability;

namespace V2RDM.Calculations;

/// <summary>Solves the active space of a calculation, in fixed or optimised orbitals.</summary>
internal static class ActiveSpaceRun
{
    /// <summary>How close, in hartree, a CASSCF energy from FCI is to its minimum over the orbitals.</summary>
    private const double ExactOrbitalTolerance = 1e-9;

    public static SolveResult Solve(
        Hamiltonian hamiltonian,
        SolveOptions options,
        IProgress<Iterate>? progress,
        CancellationToken cancellation
    )
    {
        if (options.Bracket)
        {
            var budget = new Budget(options.TimeLimit ?? BracketRun.DefaultTime, progress, cancellation, options.Time);
            return new BracketRun(hamiltonian, options, budget).Run();
        }

        var limits = new RunLimits(options.MaxIterations, options.TimeLimit, progress, cancellation, options.Time);
        if (options.Threads > 1)
            Kernels.CompileInBackground();
        PreparedProblem problem = CheckpointSession.AsSaved(hamiltonian, new(options.Active(hamiltonian), options));
        problem.RequireMemory();
        using var team = new WorkerTeam(options.Threads);
        CheckpointSession? session = options.Checkpoint is { } checkpoint
            ? new(checkpoint, hamiltonian, problem, limits)
            : null;

        SolveResult Run(PreparedProblem prepared, CheckpointSession? saving, bool needsProof)
        {
            SolveResult found = new SolveRun(prepared, saving, limits, team) { NeedsProof = needsProof }.Run();
            return new StateSelection(prepared, limits, team, needsProof).Apply(found);
        }

        ActiveSolver<SolveResult> StepSolver(Conditions conditions) =>
            (active, tolerance, last) =>
            {
                SolveOptions own = options with { Conditions = conditions, Tolerance = tolerance, StartFrom = last };
                var step = new PreparedProblem(active, own);
                step.RequireMemory();
                return Run(step, null, needsProof: false);
            };

        // The steps go without a proof. Past a limit, the attempt at one may get less far than the last step did.
        SolveResult Prove(SolveResult last)
        {
            SolveResult final = Run(new(last.Hamiltonian, options with { StartFrom = last }), null, needsProof: true);
            if (final.Status is Status.Converged or Status.Stalled || final.LowerBound > last.LowerBound)
                return final;
            last.Status = final.Status;
            return last;
        }

        SolveResult result;
        if (options.OptimizeOrbitals)
        {
            var optimiser = new OrbitalOptimiser<SolveResult>(
                hamiltonian,
                options,
                StepSolver(options.Conditions),
                options.Conditions.IsBeyondDqg ? StepSolver(Conditions.DQG) : null,
                options.Tolerance,
                limits,
                team
            )
            {
                Session = session,
            };
            result = optimiser.Run(Prove);
        }
        else
        {
            result = Run(problem, session, needsProof: true);
        }

        result.Finish(limits);
        return result;
    }

    public static FciResult Fci(
        Hamiltonian hamiltonian,
        FciOptions options,
        IProgress<Iterate>? progress,
        CancellationToken cancellation
    )
    {
        var limits = new RunLimits(options.MaxIterations, options.TimeLimit, progress, cancellation, options.Time);
        Hamiltonian folded = options.Active(hamiltonian);
        Sector sector = options.Validate(folded);
        using var team = new WorkerTeam(options.Threads);

        FciResult Exact(Hamiltonian active)
        {
            var plan = new FciPlan(active, sector, options.UseSymmetry, options.Irrep);
            double? tolerance = options.OptimizeOrbitals ? null : options.Tolerance;
            var solver = new ExactSolver(plan, limits, team) { Tolerance = tolerance };
            ExactState state = solver.Solve();

            var rdms = new DensityMatrices(active.Kind, active.Momentum, highestOrder: 4, state.Wavefunction.Rdm);
            return new(active, sector, rdms, state.Casimir)
            {
                Status = state.Status,
                Energy = state.Energy,
                Determinants = state.Determinants,
            };
        }

        FciResult result;
        if (options.OptimizeOrbitals)
        {
            ActiveSolver<FciResult> solve = (active, _, _) => Exact(active);
            var optimiser = new OrbitalOptimiser<FciResult>(
                hamiltonian,
                options,
                solve,
                model: null,
                ExactOrbitalTolerance,
                limits,
                team
            );
            result = optimiser.Run(finish: last => last);
        }
        else
        {
            result = Exact(folded);
        }

        result.Finish(limits);
        return result;
    }
}
