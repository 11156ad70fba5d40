using V2RDM.Hamiltonians;
using V2RDM.Rdms;
using V2RDM.Spin;

namespace V2RDM.Calculations;

/// <summary>What v2RDM and FCI results have in common. Energies are in hartree and include the constant.</summary>
public abstract class CalculationResult
{
    private protected CalculationResult(Hamiltonian hamiltonian, Sector sector, DensityMatrices rdms, double? casimir)
    {
        Hamiltonian = hamiltonian;
        Rdms = rdms;
        Ms = sector.Projection;
        NaturalOccupations = rdms.NaturalOccupations();
        if (hamiltonian.Origin.ShellMomentum is null)
        {
            Spin = sector.Total;
            SpinSquared = casimir;
        }
        else
        {
            J = sector.Total;
            JSquared = casimir;
        }
    }

    /// <summary>
    /// How the calculation ended. Unless it converged, <see cref="Energy"/> is only where it stopped.
    /// </summary>
    public Status Status { get; internal set; }

    /// <summary>The energy of <see cref="Rdms"/>.</summary>
    public double Energy { get; internal init; }

    /// <summary>
    /// What <see cref="CalculationOptions.Correlation"/> adds to <see cref="Energy"/>. Null if it was not asked for, or
    /// there is a <see cref="CorrelationRefusal"/>.
    /// </summary>
    public double? CorrelationEnergy { get; internal set; }

    /// <summary>The sum of the two. It is an estimate, and neither a lower nor an upper bound.</summary>
    public double? CorrelatedEnergy => Energy + CorrelationEnergy;

    /// <summary>Why the correlation that was asked for is missing. The rest of the result stands.</summary>
    public Remark? CorrelationRefusal { get; internal set; }

    /// <summary>The Hamiltonian that the RDMs belong to.</summary>
    public Hamiltonian Hamiltonian { get; }

    /// <summary>The RDMs of the component <see cref="Ms"/>.</summary>
    public DensityMatrices Rdms { get; }

    /// <summary>For a whole lattice, what physicists read off the RDMs; otherwise null. It needs no full RDM.</summary>
    public LatticeObservables? Lattice =>
        field ??= Hamiltonian.Origin.Lattice is { } model ? new(model.Geometry, SiteCorrelations.Of(Rdms)) : null;

    /// <summary>The total spin that was imposed, if any.</summary>
    public HalfInteger? Spin { get; }

    /// <summary>The total angular momentum that was imposed, if any.</summary>
    public HalfInteger? J { get; }

    /// <summary>The projection of S or J that was imposed, if any.</summary>
    public HalfInteger? Ms { get; }

    /// <summary>⟨S²⟩ in units of ħ², where it is defined.</summary>
    public double? SpinSquared { get; }

    /// <summary>⟨J²⟩ in units of ħ², for an atomic shell.</summary>
    public double? JSquared { get; }

    /// <summary>See <see cref="DensityMatrices.NaturalOccupations"/>.</summary>
    public IReadOnlyList<double> NaturalOccupations { get; }

    /// <summary>
    /// After orbital optimisation, the n final orbitals over those of the input, row-major: the share of input orbital
    /// q in final orbital p is at p·n + q. Final orbital p has the role, frozen, active or empty, that input orbital p
    /// was given.
    /// </summary>
    public IReadOnlyList<double>? OrbitalRotation { get; internal set; }

    /// <summary>The iterations of all stages.</summary>
    public int Iterations { get; private protected set; }

    /// <summary>The wall time from the integrals to the result, set-up included.</summary>
    public TimeSpan Elapsed { get; private protected set; }

    /// <summary>What the caller should know about a result that is nevertheless as asked for, as sentences.</summary>
    public IReadOnlyList<string> Warnings => Remark.Texts(Remarks);

    /// <summary>The same, for a front end that has its own names for the options.</summary>
    public IReadOnlyList<Remark> Remarks { get; internal set; } = [];

    /// <summary>Counts work that was done after <see cref="Finish"/>.</summary>
    internal virtual void AddTime(Phase phase, TimeSpan time) => Elapsed += time;

    internal virtual void Finish(RunLimits limits)
    {
        Iterations = limits.Iterations;
        Elapsed = TimeSpan.FromSeconds(limits.Seconds);
    }
}
