using V2RDM.Formats;
using V2RDM.Hamiltonians;
using V2RDM.Rdms;

namespace V2RDM.Cli;

/// <summary>All that analyze reports. JSON and the tables are views of this.</summary>
internal sealed record AnalysisRecord(string Input, ResultFile File, RdmAnalysis Analysis, AuditRecord? Audit)
{
    /// <summary>What a converged run at the default tolerance may leave of a violation.</summary>
    public const double Slack = 1e-5;

    /// <summary>Whether the angular momentum is the J of an atomic shell, and not the spin.</summary>
    public bool IsShell => File.Rdms.Kind == OrbitalKind.Spinors && Analysis.Square is not null;

    /// <summary>The trace conditions that fail by more than a solver's tolerance would explain.</summary>
    public TraceCheck[] FailedTraces =>
        [
            .. Analysis.Traces.Where(check =>
                Math.Abs(check.Actual - check.Expected) > Slack * Math.Max(1, Math.Abs(check.Expected))
            ),
        ];

    /// <summary>Those of D, Q and G that have an eigenvalue likewise far below zero.</summary>
    public string[] NegativeMatrices =>
        [.. LowestEigenvalues.Where(matrix => matrix.Value < -Slack).Select(matrix => matrix.Name)];

    public (string Name, double? Value)[] LowestEigenvalues =>
        [("D", Analysis.LowestD), ("Q", Analysis.LowestQ), ("G", Analysis.LowestG)];
}
