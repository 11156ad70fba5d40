namespace V2RDM.Representability;

/// <summary>
/// A positivity condition as a list of operators O: the matrix ⟨O_p† O_q⟩ is positive semidefinite.
/// A pattern such as "+-" stands for all operators a† a.
/// </summary>
/// <param name="Name">Its name in reports.</param>
/// <param name="Pattern">Its operators.</param>
/// <param name="Border">
/// Further operators, of two indices fewer, that border the matrix and on which it can be centred.
/// </param>
/// <param name="Anticommutator">
/// Whether ⟨O_q O_p†⟩ is added, which cancels the 3-RDM. The border takes no such term.
/// </param>
internal sealed record Condition(string Name, string Pattern, string? Border = null, bool Anticommutator = false)
{
    public static readonly Condition Particle = new("D1", "-");
    public static readonly Condition Hole = new("Q1", "+");
    public static readonly Condition TwoParticle = new("D", "--");
    public static readonly Condition TwoHole = new("Q", "++");
    public static readonly Condition ParticleHole = new("G", "+-", Border: "");
    public static readonly Condition T1 = new("T1", "---", Anticommutator: true);
    public static readonly Condition T2 = new("T2", "+--", Anticommutator: true);
    public static readonly Condition T2Prime = new("T2'", "+--", Border: "-", Anticommutator: true);
    public static readonly Condition ThreeParticle = new("D3", "---");
    public static readonly Condition TwoParticleOneHole = new("E3", "+--", Border: "-");
    public static readonly Condition OneParticleTwoHole = new("F3", "++-", Border: "+");
    public static readonly Condition ThreeHole = new("Q3", "+++");
    public static readonly Condition FourParticle = new("D4", "----");

    /// <summary>The highest RDM that it involves.</summary>
    public int Order => Anticommutator ? Pattern.Length - 1 : Pattern.Length;
}
