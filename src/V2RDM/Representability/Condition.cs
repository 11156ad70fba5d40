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

    public static readonly Condition T1 = new("T1", "---", Anticommutator: true)
    {
        HasLowRankDual = true,
        NeedsStart = true,
        Pace = Pace.Slow,
        Partners = 6,
    };

    public static readonly Condition T2 = new("T2", "+--", Anticommutator: true)
    {
        HasLowRankDual = true,
        NeedsStart = true,
        IsAccurate = true,
        Pace = Pace.Slower,
        Partners = 3.5,
    };

    public static readonly Condition T2Prime = T2 with { Name = "T2'", Border = "-" };
    public static readonly Condition ThreeParticle = new("D3", "---");

    public static readonly Condition TwoParticleOneHole = new("E3", "+--", Border: "-")
    {
        IsAccurate = true,
        Pace = Pace.Slowest,
    };

    public static readonly Condition OneParticleTwoHole = new("F3", "++-", Border: "+");
    public static readonly Condition ThreeHole = new("Q3", "+++");
    public static readonly Condition FourParticle = new("D4", "----");

    /// <summary>The highest RDM that it involves.</summary>
    public int Order => Anticommutator ? Pattern.Length - 1 : Pattern.Length;

    /// <summary>
    /// Whether few of its eigenvalues are zero at the optimum, so that its blocks need not be formed.
    /// </summary>
    public bool HasLowRankDual { get; private init; }

    /// <summary>Whether the boundary-point method should begin at the solution of DQG.</summary>
    public bool NeedsStart { get; private init; }

    /// <summary>Whether it takes away most of the error of DQG.</summary>
    public bool IsAccurate { get; private init; }

    public Pace Pace { get; private init; }

    /// <summary>
    /// Of an anticommutator, whose elements vanish unless their operators share a site: among n sites, about this
    /// many in n of them do.
    /// </summary>
    public double Partners { get; private init; }
}

/// <summary>How hard a condition makes the last digits of the energy for the boundary-point method.</summary>
internal enum Pace
{
    Quick,
    Slow,
    Slower,
    Slowest,
}
