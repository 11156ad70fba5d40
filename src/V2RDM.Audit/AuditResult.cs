namespace V2RDM.Audit;

/// <summary>What an audit concluded.</summary>
public enum Verdict
{
    /// <summary>A mixture of determinants reproduces the occupations.</summary>
    NoViolation,

    /// <summary>They break an inequality that is proved for every determinant.</summary>
    Violated,

    /// <summary>It ended without an answer; <see cref="AuditResult.Reason"/> says why.</summary>
    Undecided,
}

/// <summary>
/// The term Coefficient · ⟨n_P n_Q⟩ over spin orbitals or spinors counted from 0. With P = Q it is ⟨n_P⟩.
/// </summary>
/// <param name="P">The lower index.</param>
/// <param name="Q">The higher index.</param>
/// <param name="Coefficient">A whole number.</param>
public readonly record struct OccupationTerm(int P, int Q, long Coefficient);

/// <summary>The outcome of an <see cref="OccupationAudit"/>.</summary>
public sealed class AuditResult
{
    internal AuditResult(Verdict verdict, double distance, int? alphas)
    {
        Verdict = verdict;
        Distance = distance;
        AlphaElectrons = alphas;
    }

    /// <summary>The conclusion.</summary>
    public Verdict Verdict { get; }

    /// <summary>The summed absolute difference between the pair occupations and the nearest mixture found.</summary>
    public double Distance { get; }

    /// <summary>
    /// Nα, if the RDMs have a sharp one. Only determinants with that many α electrons are then considered.
    /// </summary>
    public int? AlphaElectrons { get; }

    /// <summary>
    /// If violated, the terms of an inequality: in every state their sum is at most <see cref="Bound"/>.
    /// </summary>
    public IReadOnlyList<OccupationTerm> Terms { get; internal init; } = [];

    /// <summary>The largest value of that sum over all determinants.</summary>
    public long Bound { get; internal init; }

    /// <summary>Its value in the audited RDMs.</summary>
    public double Value { get; internal init; }

    /// <summary>
    /// If undecided, why, in a few words: the time limit, the cancellation, or the failure of a solver.
    /// </summary>
    public string? Reason { get; internal init; }
}
