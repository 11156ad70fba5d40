using V2RDM.Hamiltonians;
using V2RDM.Spin;

namespace V2RDM.Calculations;

/// <summary>The state to find and the limits on the search, common to v2RDM and FCI.</summary>
public abstract record CalculationOptions
{
    private protected CalculationOptions() { }

    /// <summary>
    /// The total spin S. By default |<see cref="Hamiltonian.SpinProjection"/>| for a spin-free Hamiltonian, and free
    /// for any other.
    /// </summary>
    public HalfInteger? Spin { get; init; }

    /// <summary>Leaves S free, and fixes only Nα and Nβ.</summary>
    public bool AnySpin { get; init; }

    /// <summary>
    /// The component M whose RDMs are reported. By default S or J; with a free spin, the Hamiltonian's.
    /// </summary>
    public HalfInteger? Ms { get; init; }

    /// <summary>The total angular momentum J, for an atomic shell. Free by default.</summary>
    public HalfInteger? J { get; init; }

    /// <summary>The orbitals to correlate; by default all. Results are over the active orbitals.</summary>
    public ActiveSpace? ActiveSpace { get; init; }

    /// <summary>Also minimises over rotations among the frozen, active and remaining orbitals: CASSCF.</summary>
    public bool OptimizeOrbitals { get; init; }

    /// <summary>
    /// Adds the dynamic correlation of the orbitals outside the active space, once that has converged. The limits do
    /// not apply to it. See <see cref="CalculationResult.CorrelationEnergy"/>.
    /// </summary>
    public CorrelationMethod Correlation { get; init; }

    /// <summary>The lowest core orbitals that <see cref="Correlation"/> leaves out; none by default.</summary>
    public int Uncorrelated { get; init; }

    /// <summary>
    /// Whether to block by the spatial symmetry found in the integrals. It changes the speed, not the energy.
    /// </summary>
    public bool UseSymmetry { get; init; } = true;

    /// <summary>By default the cores that the process may use. It changes the speed, not the result.</summary>
    public int Threads { get; init; } = Environment.ProcessorCount;

    /// <summary>The most iterations, of all stages together.</summary>
    public int MaxIterations { get; init; } = 1_000_000;

    /// <summary>The longest wall time; none by default.</summary>
    public TimeSpan? TimeLimit { get; init; }

    /// <summary>What that is measured by, for tests; by default the system's clock.</summary>
    internal TimeProvider? Time { get; init; }

    /// <summary>The irrep of either kind of options, kept here so that a copy into the other kind has it.</summary>
    private protected int? WantedIrrep { get; init; }

    /// <summary>The Hamiltonian of the active space.</summary>
    internal Hamiltonian Active(Hamiltonian hamiltonian)
    {
        ArgumentNullException.ThrowIfNull(hamiltonian);
        return ActiveSpace?.Fold(hamiltonian) ?? hamiltonian;
    }

    /// <summary>What solves that active space.</summary>
    internal IActiveSpaceWorkflow WorkflowFor(Hamiltonian whole)
    {
        Hamiltonian active = Active(whole);
        return OptimizeOrbitals ? new OptimisedOrbitals(whole, ActiveSpace, active) : new FixedOrbitals(active);
    }

    /// <summary>Their clock starts now.</summary>
    internal RunLimits Limits(IProgress<Iterate>? progress, CancellationToken cancellation) =>
        new(MaxIterations, TimeLimit, progress, cancellation, Time);

    /// <summary>
    /// Checks every option against the active Hamiltonian, and returns the quantum numbers that they ask for.
    /// </summary>
    internal virtual Sector Validate(Hamiltonian hamiltonian)
    {
        if (Threads is < 1 or > 4096)
            throw new InputException($"{Threads} threads are impossible; give {Setting.Threads} from 1 to 4096.");
        if (MaxIterations < 1)
            throw new InputException(
                $"The iteration limit is {MaxIterations}; give {Setting.MaxIterations} of at least 1."
            );
        if (TimeLimit <= TimeSpan.Zero)
            throw new InputException($"The time limit must be positive; give {Setting.TimeLimit} in seconds.");
        return Sector.Resolve(hamiltonian, Spin, AnySpin, Ms, J) with { Irrep = WantedIrrep };
    }

    private protected static void CheckTolerance(double tolerance)
    {
        if (tolerance is not (>= 1e-10 and <= 0.1))
            throw new InputException(
                $"The tolerance {tolerance} is out of range; give {Setting.Tolerance} from 1e-10 to 0.1."
            );
    }
}
