namespace V2RDM.Representability;

/// <summary>
/// A positivity condition as a list of operators O: the matrix ⟨O_p† O_q⟩ is positive semidefinite.
/// A pattern such as "+-" stands for all operators a† a.
/// </summary>
/// <param name="Name">Its name in reports.</param>
/// <param name="Pattern">Its operators.</param>
/// <param name="Border">Further operators, of two indices fewer, that border the matrix and on which it can be centred.</param>
/// <param name="Anticommutator">Whether ⟨O_q O_p†⟩ is added, which cancels the 3-RDM. The border takes no such term.</param>
internal sealed record Condition(string Name, string Pattern, string? Border = null, bool Anticommutator = false)
{
    public static readonly Condition Particle = new("D1", "-"),
        Hole = new("Q1", "+"),
        TwoParticle = new("D", "--"),
        TwoHole = new("Q", "++"),
        ParticleHole = new("G", "+-", Border: ""),
        T1 = new("T1", "---", Anticommutator: true),
        T2 = new("T2", "+--", Anticommutator: true),
        T2Prime = new("T2'", "+--", Border: "-", Anticommutator: true),
        ThreeParticle = new("D3", "---"),
        FourParticle = new("D4", "----");

    /// <summary>The highest RDM that it involves.</summary>
    public int Order => Anticommutator ? Pattern.Length - 1 : Pattern.Length;
}
