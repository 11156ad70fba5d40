using System.Diagnostics.CodeAnalysis;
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
    private const string Switch = "V2RDM.Cli.IncludesAudit";

    public bool IsUndecided => Result.Verdict == Verdict.Undecided;

    /// <summary>False in the Python wheel, where OR-Tools would take several times the room of all the rest.</summary>
    [FeatureSwitchDefinition(Switch)]
    private static bool IsIncluded => !AppContext.TryGetSwitch(Switch, out bool included) || included;

    public static AuditRecord Run(
        DensityMatrices rdms,
        AuditOrbitals orbitals,
        TimeSpan limit,
        CancellationToken cancellation
    )
    {
        if (IsIncluded)
            return new(orbitals, OccupationAudit.Run(rdms, orbitals == AuditOrbitals.Natural, limit, cancellation));
        throw new UsageException(
            "The Python wheel leaves out the audit, for its size; install the .NET tool V2RDM.Tool from the "
                + "source, as the README says, and give it the same file."
        );
    }
}
