using V2RDM.Hamiltonians;
using V2RDM.Rdms;
using V2RDM.Spin;

namespace V2RDM.Calculations;

/// <summary>What v2RDM and FCI results have in common. Energies are in hartree and include the constant.</summary>
public abstract class CalculationResult
{
    /// <summary>Puts together what each workflow has returned.</summary>
    private protected CalculationResult(
        IOutcome outcome,
        RefinementOutcome? refinement,
        CorrelationOutcome? correlation
    )
    {
        (Hamiltonian hamiltonian, Sector sector, DensityMatrices rdms, double? casimir) = outcome.State;
        Status = outcome.Status;
        Energy = outcome.State.Energy;
        OrbitalRotation = outcome.OrbitalRotation;
        CorrelationEnergy = correlation?.Energy;
        CorrelationRefusal = correlation?.Refusal;
        Remarks =
        [
            .. outcome.State.Remarks,
            .. outcome.Remarks,
            .. refinement?.Remarks ?? [],
            .. correlation?.Remarks ?? [],
        ];
        CorrelatedEnergy = (refinement?.Energy ?? Energy) + CorrelationEnergy;
        Effort refined = outcome.Effort.Plus(Phase.Refinement, refinement?.Seconds ?? 0);
        Effort = refined.Plus(Phase.Correlation, correlation?.Seconds ?? 0);
        Hamiltonian = hamiltonian;
        Rdms = rdms;
        Ms = sector.Projection;
        Irrep = sector.Irrep;
        IrrepName = hamiltonian.Origin.Irreps?.NameOf(Irrep);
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
    public Status Status { get; }

    /// <summary>The energy of <see cref="Rdms"/>.</summary>
    public double Energy { get; }

    /// <summary>
    /// What <see cref="CalculationOptions.Correlation"/> adds to <see cref="Energy"/>. Null if it was not asked for, or
    /// there is a <see cref="CorrelationRefusal"/>.
    /// </summary>
    public double? CorrelationEnergy { get; }

    /// <summary>
    /// The sum of the two, with any <see cref="SolveResult.Refinement"/>. It is an estimate, and neither a lower nor an
    /// upper bound.
    /// </summary>
    public double? CorrelatedEnergy { get; }

    /// <summary>Why the correlation that was asked for is missing. The rest of the result stands.</summary>
    public Remark? CorrelationRefusal { get; }

    /// <summary>The Hamiltonian that the RDMs belong to.</summary>
    public Hamiltonian Hamiltonian { get; }

    /// <summary>The RDMs of the component <see cref="Ms"/>.</summary>
    public DensityMatrices Rdms { get; }

    /// <summary>For a whole lattice, what physicists read off the RDMs; otherwise null. It needs no full RDM.</summary>
    public LatticeObservables? Lattice =>
        field ??= Hamiltonian.Origin.Lattice is { } model ? new(model.Geometry, SiteCorrelations.Of(Rdms)) : null;

    /// <summary>The total spin that was imposed, if any.</summary>
    public HalfInteger? Spin { get; }

    /// <summary>The irrep that was imposed, if any, numbered as the input numbers them.</summary>
    public int? Irrep { get; }

    /// <summary>Its name, such as B1, if the point group is known.</summary>
    public string? IrrepName { get; }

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
    public IReadOnlyList<double>? OrbitalRotation { get; }

    /// <summary>The iterations of all stages.</summary>
    public int Iterations => Effort.Iterations;

    /// <summary>The wall time from the integrals to the result, set-up included.</summary>
    public TimeSpan Elapsed => TimeSpan.FromSeconds(Effort.Seconds);

    /// <summary>What the caller should know about a result that is nevertheless as asked for, as sentences.</summary>
    public IReadOnlyList<string> Warnings => Remark.Texts(Remarks);

    /// <summary>The same, for a front end that has its own names for the options.</summary>
    public IReadOnlyList<Remark> Remarks { get; }

    private protected Effort Effort { get; }
}
