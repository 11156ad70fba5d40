using V2RDM.Fci;
using V2RDM.Hamiltonians;
using V2RDM.Numerics;
using V2RDM.Rdms;

namespace V2RDM.Calculations;

/// <summary>
/// The entry points. Each finds the lowest state of the requested spin, of any spatial symmetry. Cancelling does not
/// throw: the result so far is returned with <see cref="Status.Cancelled"/>. Progress is reported on the calling
/// thread.
/// </summary>
public static class Calculation
{
    /// <summary>How close, in hartree, a CASSCF energy from FCI is to its minimum over the orbitals.</summary>
    private const double ExactOrbitalTolerance = 1e-9;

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
        if (options.Bracket)
        {
            var budget = new Budget(options.TimeLimit ?? BracketRun.DefaultTime, progress, cancellation);
            return new BracketRun(hamiltonian, options, budget).Run();
        }

        var limits = new RunLimits(options.MaxIterations, options.TimeLimit, progress, cancellation);
        if (options.Threads > 1)
            Kernels.CompileInBackground();
        var problem = new PreparedProblem(options.Active(hamiltonian), options);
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

        SolveResult SolveStep(Hamiltonian active, double tolerance, SolveResult? last)
        {
            var step = new PreparedProblem(active, options with { Tolerance = tolerance, StartFrom = last });
            step.RequireMemory();
            return Run(step, null, needsProof: false);
        }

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
                SolveStep,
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

    /// <summary>The size of the SDP that <see cref="Solve"/> would generate, without generating it.</summary>
    /// <exception cref="InputException">An option is impossible.</exception>
    public static ProblemSize Estimate(Hamiltonian hamiltonian, SolveOptions? options = null)
    {
        options ??= new();
        Hamiltonian active = options.Active(hamiltonian);
        double seconds = (options.TimeLimit ?? BracketRun.DefaultTime).TotalSeconds;
        return new PreparedProblem(active, options.Bracket ? BracketRun.Aim(active, options, seconds) : options).Size;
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
        var limits = new RunLimits(options.MaxIterations, options.TimeLimit, progress, cancellation);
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

    /// <summary>The estimated memory of <see cref="Fci"/>, in bytes, without running it.</summary>
    /// <exception cref="InputException">An option is impossible, or the determinants do not fit in memory.</exception>
    public static long EstimateFci(Hamiltonian hamiltonian, FciOptions? options = null)
    {
        options ??= new();
        Hamiltonian active = options.Active(hamiltonian);
        return (long)new FciPlan(active, options.Validate(active), options.UseSymmetry, options.Irrep).Bytes;
    }
}
