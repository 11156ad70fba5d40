using V2RDM.Hamiltonians;

namespace V2RDM.Calculations;

/// <summary>The settings of an FCI calculation.</summary>
public sealed record FciOptions : CalculationOptions
{
    internal const int MostRoots = 1000;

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
    public int? Irrep
    {
        get => WantedIrrep;
        init => WantedIrrep = value;
    }

    /// <summary>
    /// The residual norm, in hartree, at which to stop: an eigenvalue then lies this close to the energy, and as a rule
    /// far closer. From 1e-10 to 0.1; by default 2e-9, or less in small units. CASSCF keeps the default.
    /// </summary>
    public double? Tolerance { get; init; }

    /// <summary>Checks every option, and picks out those of one solve.</summary>
    internal FciSolve SolveFor(Hamiltonian active) => new(Validate(active), UseSymmetry) { Tolerance = Tolerance };

    /// <exception cref="InputException">These settings cannot give so many states.</exception>
    internal void CheckRoots(int roots)
    {
        if (roots is < 1 or > MostRoots)
            throw new InputException($"{roots} roots are impossible; give {Setting.Roots} from 1 to {MostRoots}.");
        if (OptimizeOrbitals || Correlation != CorrelationMethod.None || Uncorrelated != 0)
        {
            throw new InputException(
                $"{Setting.OptimizeOrbitals} and {Setting.Correlation} take only the lowest state of a spin and an irrep",
                $"leave them out, or {Setting.Roots}"
            );
        }
    }

    internal override Sector Validate(Hamiltonian hamiltonian)
    {
        if (Tolerance is { } given)
            CheckTolerance(given);
        return base.Validate(hamiltonian);
    }
}
