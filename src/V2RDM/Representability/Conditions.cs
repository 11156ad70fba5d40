namespace V2RDM.Representability;

/// <summary>
/// A set of N-representability conditions. More conditions give a higher, tighter bound and cost more.
/// </summary>
public sealed record Conditions
{
    private const string ThreePositive = "3POS";

    private static readonly string[] Bases =
    [
        "D",
        "DQ",
        "DG",
        "DQG",
        "DQGT1",
        "DQGT2",
        "DQGT2p",
        "DQGT1T2",
        "DQGT1T2p",
        ThreePositive,
    ];

    private readonly string name;

    private Conditions(string name) => this.name = name;

    /// <summary>The two-particle, two-hole and particle-hole conditions: the default.</summary>
    public static Conditions DQG { get; } = new("DQG");

    /// <summary>The highest RDM that is solved for: 2; 3 with 3POS or +D3; and 4 with +D4.</summary>
    public int Order =>
        Has("+D4") ? 4
        : Has("+D3") || Has(ThreePositive) ? 3
        : 2;

    /// <summary>Whether T1, T2 or T2′ is among them.</summary>
    internal bool HasThreeIndexPart => name.Contains('T', StringComparison.Ordinal);

    /// <summary>Whether any condition has operators of more than two indices.</summary>
    internal bool IsBeyondDqg => Order > 2 || HasThreeIndexPart;

    /// <summary>Whether they hold D, Q and G, and more.</summary>
    internal bool IsStrongerThanDqg => IsBeyondDqg && (Has("DQG") || Has(ThreePositive));

    /// <summary>
    /// Reads <c>D</c>, <c>DQ</c>, <c>DG</c>, <c>DQG</c>, <c>DQGT1</c>, <c>DQGT2</c>, <c>DQGT2p</c>, <c>DQGT1T2</c>,
    /// <c>DQGT1T2p</c> or <c>3POS</c>, with an optional <c>+D3</c> or <c>+D4</c>, in any letter case. A prime may stand
    /// for the p, a P for the D, and a plus sign before a T.
    /// </summary>
    /// <exception cref="InputException">The text names no such set.</exception>
    public static Conditions Parse(string text)
    {
        ArgumentNullException.ThrowIfNull(text);
        string canonical = text.Trim().ToUpperInvariant().Replace('P', 'p').Replace('\'', 'p').Replace('′', 'p');
        if (canonical.StartsWith('p'))
            canonical = 'D' + canonical[1..];
        canonical = canonical.Replace("+T", "T", StringComparison.Ordinal);
        canonical = canonical.Replace("3pOS", ThreePositive, StringComparison.Ordinal);
        string stem = canonical is [.., '+', 'D', '3' or '4'] ? canonical[..^3] : canonical;
        if (Array.IndexOf(Bases, stem) >= 0)
            return new(canonical);
        string choices = string.Join(", ", Bases);
        throw new InputException($"Unknown conditions '{text}'; choose from {choices}, with an optional +D3 or +D4.");
    }

    /// <summary>The canonical name.</summary>
    public override string ToString() => name;

    /// <summary>The conditions to impose on so many electrons in so many modes.</summary>
    internal List<Condition> Expand(int electrons, int modes)
    {
        List<Condition> list = [Condition.TwoParticle];
        bool hasQ = Has("Q") || Has(ThreePositive);
        if (hasQ)
            list.Add(Condition.TwoHole);
        if (Has("G") || Has(ThreePositive))
            list.Add(Condition.ParticleHole);
        if (Has("T1"))
            list.Add(Condition.T1);
        if (Has("T2"))
            list.Add(Has("T2p") ? Condition.T2Prime : Condition.T2);
        if (Order >= 3)
            list.Add(Condition.ThreeParticle);
        if (Has(ThreePositive))
            list.AddRange([Condition.TwoParticleOneHole, Condition.OneParticleTwoHole, Condition.ThreeHole]);
        if (Order >= 4)
            list.Add(Condition.FourParticle);

        // D and Q contract to 0 ≤ γ ≤ 1 only where there are two electrons and two holes to contract over.
        if (!hasQ || electrons < 2 || modes - electrons < 2 || modes <= 4)
            list.AddRange([Condition.Particle, Condition.Hole]);
        return list;
    }

    private bool Has(string part) => name.Contains(part, StringComparison.Ordinal);
}
