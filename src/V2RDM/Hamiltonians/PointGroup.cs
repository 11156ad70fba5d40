namespace V2RDM.Hamiltonians;

/// <summary>D2h or a subgroup, with the names of its irreps in the two orders in which programs number them.</summary>
/// <param name="Name">Its own.</param>
/// <param name="FromOne">Molpro's order, which FCIDUMP files have.</param>
/// <param name="FromZero">Cotton's order, which PySCF and Psi4 use within themselves.</param>
internal sealed record PointGroup(string Name, string[] FromOne, string[] FromZero)
{
    private static readonly PointGroup[] All =
    [
        Of("D2h", "Ag B3u B2u B1g B1u B2g B3g Au", "Ag B1g B2g B3g Au B1u B2u B3u"),
        Of("C2v", "A1 B1 B2 A2", "A1 A2 B1 B2"),
        Of("C2h", "Ag Au Bu Bg", "Ag Bg Au Bu"),
        Of("D2", "A B3 B2 B1", "A B1 B2 B3"),
        Of("Cs", "A' A\"", "A' A\""),
        Of("C2", "A B", "A B"),
        Of("Ci", "Ag Au", "Ag Au"),
        Of("C1", "A", "A"),
    ];

    public static string Choices => string.Join(", ", All.Select(group => group.Name));

    /// <summary>In any letter case; null if it is none of these.</summary>
    public static PointGroup? Find(string? name) =>
        Array.Find(All, group => group.Name.Equals(name, StringComparison.OrdinalIgnoreCase));

    private static PointGroup Of(string name, string fromOne, string fromZero) =>
        new(name, fromOne.Split(' '), fromZero.Split(' '));
}
