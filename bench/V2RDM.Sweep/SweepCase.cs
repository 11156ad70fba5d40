using V2RDM.Calculations;
using V2RDM.Hamiltonians;

namespace V2RDM.Sweep;

/// <summary>A kind of problem on which solvers tend to go wrong.</summary>
internal enum Family
{
    Stretched,
    Separated,
    FewHoles,
    HighSpin,
    StrongU,
    AttractiveU,
    ScaledUnits,
    Random,
    WarmStart,

    /// <summary>
    /// Singlets whose blocks of T1 and T2 are structured, however small. So are those of the next two.
    /// </summary>
    LowRank,
    LowRankOpenShell,

    /// <summary>With core and far empty orbitals, whose rows get scales that lie far apart.</summary>
    LowRankSteep,
    ThreePositive,

    /// <summary>The lowest state of an irrep, with dense or structured blocks.</summary>
    Irrep,
}

/// <summary>One problem of the sweep.</summary>
/// <param name="Seed">The number that makes it again.</param>
/// <param name="Family">Its kind.</param>
/// <param name="Name">Its Hamiltonian, in words.</param>
/// <param name="Hamiltonian">The Hamiltonian.</param>
/// <param name="Options">Its spin, conditions and tolerance.</param>
/// <param name="Neighbour">An unlike problem whose solution is the start, if any.</param>
internal sealed record SweepCase(
    int Seed,
    Family Family,
    string Name,
    Hamiltonian Hamiltonian,
    SolveOptions Options,
    Hamiltonian? Neighbour
)
{
    public override string ToString()
    {
        string spin = Options.Spin?.ToString() ?? "any";
        string irrep = Options.Irrep is null ? "" : FormattableString.Invariant($", irrep {Options.Irrep}");
        string size = FormattableString.Invariant($"{Hamiltonian.Electrons} in {Hamiltonian.Orbitals}");
        FormattableString settings = $"{Options.Conditions} {Options.SpinConditions} {Options.Tolerance:0e0}";
        return FormattableString.Invariant($"seed {Seed}: {Name}, {size}, S = {spin}{irrep}, {settings}");
    }
}
