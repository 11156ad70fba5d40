using static V2RDM.Representability.Condition;

namespace V2RDM.Representability;

/// <summary>
/// A set of N-representability conditions. More conditions give a higher, tighter bound and cost more.
/// </summary>
public sealed record Conditions
{
    private static readonly Condition[] TwoIndex = [TwoParticle, TwoHole, ParticleHole];

    private static readonly Conditions[] Presets =
    [
        new("D", [TwoParticle]),
        new("DQ", [TwoParticle, TwoHole]),
        new("DG", [TwoParticle, ParticleHole]),
        new("DQG", TwoIndex),
        new("DQGT1", [.. TwoIndex, T1]),
        new("DQGT2", [.. TwoIndex, T2]),
        new("DQGT2p", [.. TwoIndex, T2Prime]),
        new("DQGT1T2", [.. TwoIndex, T1, T2]),
        new("DQGT1T2p", [.. TwoIndex, T1, T2Prime]),
        new("3POS", [.. TwoIndex, ThreeParticle, TwoParticleOneHole, OneParticleTwoHole, ThreeHole]),
    ];

    /// <summary>What may follow the name of a preset.</summary>
    private static readonly Conditions[] Additions =
    [
        new("", []),
        new("+D3", [ThreeParticle]),
        new("+D4", [ThreeParticle, FourParticle]),
    ];

    /// <summary>Every set, once, so that equal sets share their list.</summary>
    private static readonly Dictionary<string, Conditions> ByName = Combine();

    private readonly string name;
    private readonly Condition[] members;

    private Conditions(string name, Condition[] members)
    {
        this.name = name;
        this.members = members;
    }

    /// <summary>The two-particle, two-hole and particle-hole conditions: the default.</summary>
    public static Conditions DQG { get; } = ByName["DQG"];

    /// <summary>The highest RDM that is solved for: 2; 3 with 3POS or +D3; and 4 with +D4.</summary>
    public int Order => members.Max(condition => condition.Order);

    /// <summary>The most ladder operators in an operator of any of them.</summary>
    internal int Indices => members.Max(condition => condition.Pattern.Length);

    /// <summary>Whether any condition has operators of more than two indices.</summary>
    internal bool IsBeyondDqg => Indices > 2;

    /// <summary>Whether they hold D, Q and G, and more.</summary>
    internal bool IsStrongerThanDqg => IsBeyondDqg && Array.TrueForAll(TwoIndex, Holds);

    /// <summary>Whether one of them needs the solution of DQG as a start, and that has the same variables.</summary>
    internal bool StartsFromDqg => Order == DQG.Order && Array.Exists(members, condition => condition.NeedsStart);

    /// <inheritdoc cref="Condition.IsAccurate"/>
    internal bool IsAccurate => Array.Exists(members, condition => condition.IsAccurate);

    /// <summary>That of the slowest.</summary>
    internal Pace Pace => (Pace)members.Max(condition => (int)condition.Pace);

    /// <summary>
    /// Reads <c>D</c>, <c>DQ</c>, <c>DG</c>, <c>DQG</c>, <c>DQGT1</c>, <c>DQGT2</c>, <c>DQGT2p</c>, <c>DQGT1T2</c>,
    /// <c>DQGT1T2p</c> or <c>3POS</c>, with an optional <c>+D3</c> or <c>+D4</c>, in any letter case. A prime may stand
    /// for the p, a P for the D, and a plus sign before a T.
    /// </summary>
    /// <exception cref="InputException">The text names no such set.</exception>
    public static Conditions Parse(string text)
    {
        ArgumentNullException.ThrowIfNull(text);
        string spelling = text.Trim().ToUpperInvariant().Replace('\'', 'P').Replace('′', 'P');
        spelling = spelling.Replace("+T", "T", StringComparison.Ordinal);
        if (spelling.StartsWith('P'))
            spelling = 'D' + spelling[1..];
        if (ByName.TryGetValue(spelling, out Conditions? found))
            return found;
        string choices = string.Join(", ", Presets.Select(preset => preset.name));
        throw new InputException($"Unknown conditions '{text}'; choose from {choices}, with an optional +D3 or +D4.");
    }

    /// <summary>The canonical name.</summary>
    public override string ToString() => name;

    internal bool Holds(Condition condition) => Array.IndexOf(members, condition) >= 0;

    /// <summary>The conditions to impose on so many electrons in so many modes.</summary>
    internal Condition[] Expand(int electrons, int modes)
    {
        // D and Q contract to 0 ≤ γ ≤ 1 only where there are two electrons and two holes to contract over.
        bool impliesOneParticle = Holds(TwoHole) && electrons >= 2 && modes - electrons >= 2 && modes > 4;
        return impliesOneParticle ? [.. members] : [.. members, Particle, Hole];
    }

    private static Dictionary<string, Conditions> Combine()
    {
        var all = new Dictionary<string, Conditions>(StringComparer.OrdinalIgnoreCase);
        foreach (Conditions preset in Presets)
        {
            foreach (Conditions addition in Additions)
            {
                string name = preset.name + addition.name;
                all[name] = new(name, [.. preset.members.Union(addition.members)]);
            }
        }

        return all;
    }
}
