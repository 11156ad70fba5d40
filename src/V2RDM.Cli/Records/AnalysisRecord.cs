using V2RDM.Formats;
using V2RDM.Hamiltonians;
using V2RDM.Rdms;

namespace V2RDM.Cli;

/// <summary>All that analyze reports. JSON and the tables are views of this.</summary>
internal sealed record AnalysisRecord(string Input, ResultFile File, RdmAnalysis Analysis, AuditRecord? Audit)
{
    /// <summary>Whether the angular momentum is the J of an atomic shell, and not the spin.</summary>
    public bool IsShell => File.Rdms.Kind == OrbitalKind.Spinors && Analysis.Square is not null;
}
