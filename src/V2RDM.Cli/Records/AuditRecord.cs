using V2RDM.Audit;
using V2RDM.Rdms;

namespace V2RDM.Cli;

/// <summary>The orbitals whose occupations are audited.</summary>
internal enum AuditOrbitals
{
    Input,
    Natural,
}

/// <summary>
/// The audit's part of an analysis. Nothing else in the program runs the audit, so nothing else loads OR-Tools.
/// </summary>
internal sealed record AuditRecord(AuditOrbitals Orbitals, AuditResult Result)
{
    public bool IsUndecided => Result.Verdict == Verdict.Undecided;

    public static AuditRecord Run(
        DensityMatrices rdms,
        AuditOrbitals orbitals,
        TimeSpan limit,
        CancellationToken cancellation
    ) => new(orbitals, OccupationAudit.Run(rdms, orbitals == AuditOrbitals.Natural, limit, cancellation));
}
