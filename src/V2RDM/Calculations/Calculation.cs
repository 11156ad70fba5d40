using V2RDM.Fci;
using V2RDM.Hamiltonians;

namespace V2RDM.Calculations;

/// <summary>
/// The entry points. Each finds the lowest state of the requested spin, of any spatial symmetry. Cancelling does not
/// throw: the result so far is returned with <see cref="Status.Cancelled"/>. Progress is reported on the calling
/// thread.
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
        SolveResult result = ActiveSpaceRun.Solve(hamiltonian, options, progress, cancellation);
        correlation?.AddTo(result, progress, cancellation);
        return result;
    }

    /// <summary>The size of the SDP that <see cref="Solve"/> would generate, without generating it.</summary>
    /// <exception cref="InputException">An option is impossible.</exception>
    public static ProblemSize Estimate(Hamiltonian hamiltonian, SolveOptions? options = null)
    {
        options ??= new();
        Hamiltonian active = options.Active(hamiltonian);
        double seconds = (options.TimeLimit ?? BracketRun.DefaultTime).TotalSeconds;
        SolveOptions aim = options;
        if (options.Bracket)
        {
            SolveOptions? strongest = BracketRun.Beyond(active, options, seconds, width: double.PositiveInfinity);
            aim = strongest ?? BracketRun.Aim(active, options, seconds);
        }

        var problem = new PreparedProblem(active, aim);
        ProblemSize size = problem.Size;
        if (options.OptimizeOrbitals)
        {
            (double bytes, double added) = OrbitalCost.Of(hamiltonian, problem);
            size.Include(bytes, added);
        }

        if (options.ActiveSpace is not null)
            size.Include(hamiltonian.Integrals.StoredBytes, seconds: 0);
        if (CorrelationStep.For(hamiltonian, options) is { } correlation)
            size.Include(correlation.Bytes, correlation.Seconds);
        return size;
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
        FciResult result = ActiveSpaceRun.Fci(hamiltonian, options, progress, cancellation);
        correlation?.AddTo(result, progress, cancellation);
        return result;
    }

    /// <summary>The estimated memory of <see cref="Fci"/>, in bytes, without running it.</summary>
    /// <exception cref="InputException">An option is impossible, or the determinants do not fit in memory.</exception>
    public static long EstimateFci(Hamiltonian hamiltonian, FciOptions? options = null)
    {
        options ??= new();
        Hamiltonian active = options.Active(hamiltonian);
        var plan = new FciPlan(active, options.Validate(active), options.UseSymmetry, options.Irrep);
        return (long)(plan.Bytes + (CorrelationStep.For(hamiltonian, options)?.Bytes ?? 0));
    }
}
