using V2RDM.Hamiltonians;
using V2RDM.Spin;

namespace V2RDM.Representability;

/// <summary>
/// A spin that fills every orbital or none, as in the highest multiplet of an active space. Its electrons cannot move,
/// so D, Q and G already imply all rows of T1 and T2 that have a ladder of this spin. Those are seven in eight, and
/// many of them vanish, which would leave the dual free in a large space. They are left out.
/// </summary>
/// <param name="Component">0 for α and 1 for β.</param>
/// <param name="IsFull">Whether it fills every orbital.</param>
internal sealed record SaturatedSpin(int Component, bool IsFull)
{
    private const ulong AlphaModes = 0x5555_5555_5555_5555;

    /// <summary>Null if both spins can move, or the projection is free.</summary>
    public static SaturatedSpin? Of(Sector sector, int orbitals)
    {
        if (sector.Projection is not { } projection)
            return null;
        int alphas = (sector.Electrons + projection.Twice) / 2;
        int[] counts = [alphas, sector.Electrons - alphas];
        int component = Array.FindIndex(counts, count => count == 0 || count == orbitals);
        return component < 0 ? null : new(component, IsFull: counts[component] == orbitals);
    }

    /// <summary>Whether an operator has a ladder of this spin.</summary>
    public bool AppearsIn(FermionOperator row)
    {
        ulong own = AlphaModes << Component;
        return row.Terms.Keys.Any(term => ((term.Creators | term.Annihilators) & own) != 0);
    }

    /// <summary>
    /// The condition that says as much without those rows. In T2, the rows n a of a full spin act as the border of T2′.
    /// </summary>
    public Condition Equivalent(Condition condition) =>
        IsFull && condition == Condition.T2 ? condition with { Border = Condition.T2Prime.Border } : condition;
}
