using V2RDM.Hamiltonians;

namespace V2RDM.Calculations;

/// <summary>The settings of an FCI calculation.</summary>
public sealed record FciOptions : CalculationOptions
{
    /// <summary>Settings with every default.</summary>
    public FciOptions() { }

    /// <summary>
    /// The same state and limits as other settings have: those of a v2RDM calculation to compare with, say.
    /// </summary>
    public FciOptions(CalculationOptions other)
        : base(other) { }

    /// <summary>
    /// Searches only this irrep, numbered as the input's ORBSYM numbers them. By default all are searched.
    /// </summary>
    public int? Irrep { get; init; }

    /// <summary>
    /// The residual norm, in hartree, at which to stop: an eigenvalue then lies this close to the energy, and as a rule
    /// far closer. From 1e-10 to 0.1; by default 2e-9, or less in small units. CASSCF keeps the default.
    /// </summary>
    public double? Tolerance { get; init; }

    /// <summary>Checks every option, and picks out those of one solve.</summary>
    internal FciSolve SolveFor(Hamiltonian active) =>
        new(Validate(active), UseSymmetry) { Irrep = Irrep, Tolerance = Tolerance };

    internal override Sector Validate(Hamiltonian hamiltonian)
    {
        if (Tolerance is { } given)
            CheckTolerance(given);
        return base.Validate(hamiltonian);
    }
}
