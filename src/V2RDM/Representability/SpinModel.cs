using V2RDM.Hamiltonians;

namespace V2RDM.Representability;

/// <summary>How the quantum numbers of a sector enter the SDP.</summary>
/// <param name="Solved">
/// The quantum numbers of the SDP, whose M is S wherever the other components follow by rotation.
/// </param>
/// <param name="HighestWeight">Whether S₊ (or J₊) annihilates the state.</param>
/// <param name="Coupled">Whether variables are reduced matrix elements, and blocks are spin channels.</param>
internal sealed record SpinModel(Sector Solved, bool HighestWeight, bool Coupled)
{
    /// <summary>Twice the highest rank of an operator that can have an expectation value.</summary>
    public int TwiceHighestRank => Coupled ? 2 * Solved.Total!.Value.Twice : int.MaxValue;

    /// <summary>
    /// Whether the rows of T1 and T2 are strings of spin orbitals, and not multiplets. The two span the same. But a
    /// state with unpaired electrons tells α from β, so that its small eigenvalues lie on the diagonal of the strings.
    /// </summary>
    public bool HasStrings { get; init; }

    /// <summary>The spin whose strings are left out, if any. A <see cref="ModelPlan"/> finds it.</summary>
    public SaturatedSpin? Saturated { get; init; }

    public static SpinModel For(OrbitalKind kind, Sector sector, SpinConditions conditions)
    {
        SpinModel model = WithMultiplets(kind, sector, conditions);
        bool isPolarised = model.Solved.Projection is { Twice: not 0 };
        return model with { HasStrings = kind == OrbitalKind.Restricted && isPolarised };
    }

    private static SpinModel WithMultiplets(OrbitalKind kind, Sector sector, SpinConditions conditions)
    {
        var asGiven = new SpinModel(sector, HighestWeight: false, Coupled: false);
        if (sector is not { Total: { } total, Projection: { } projection } || kind == OrbitalKind.SpinOrbitals)
            return asGiven;
        var highest = new SpinModel(sector with { Projection = total }, HighestWeight: true, Coupled: false);
        if (kind == OrbitalKind.Spinors)
            return highest;
        if (conditions == SpinConditions.Coupled || total.Twice == 0)
            return highest with { Coupled = true };
        return Math.Abs(projection.Twice) == total.Twice ? highest : asGiven;
    }
}
