using V2RDM.Hamiltonians;

namespace V2RDM.Representability;

/// <summary>How the quantum numbers of a sector enter the SDP.</summary>
/// <param name="Solved">The quantum numbers of the SDP, whose M is S wherever the other components follow by rotation.</param>
/// <param name="HighestWeight">Whether S₊ (or J₊) annihilates the state.</param>
/// <param name="Coupled">Whether variables are reduced matrix elements, and blocks are spin channels.</param>
internal sealed record SpinModel(Sector Solved, bool HighestWeight, bool Coupled)
{
    /// <summary>Twice the highest rank of an operator that can have an expectation value.</summary>
    public int TwiceHighestRank => Coupled ? 2 * Solved.Total!.Value.Twice : int.MaxValue;

    public static SpinModel For(OrbitalKind kind, Sector sector, SpinConditions conditions)
    {
        if (sector is not { Total: { } total, Projection: { } projection } || kind == OrbitalKind.SpinOrbitals)
            return new(sector, false, false);
        if (kind == OrbitalKind.Spinors)
            return new(sector with { Projection = total }, true, false);
        bool coupled = conditions == SpinConditions.Coupled || total.Twice == 0;
        return coupled || Math.Abs(projection.Twice) == total.Twice
            ? new(sector with { Projection = total }, true, coupled)
            : new(sector, false, false);
    }
}
