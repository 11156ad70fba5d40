using System.CommandLine;
using V2RDM.Formats;
using V2RDM.Rdms;

namespace V2RDM.Cli;

internal sealed class AnalyzeVerb : Verb
{
    private readonly Argument<string> input = new("RESULT.h5")
    {
        Description = "A file from --save, or your own RDMs in its layout.",
    };
    private readonly Option<string> rdmText;
    private readonly Option<string> auditOrbitals;
    private readonly Option<string> timeLimit;
    private readonly Option<bool> json;
    private readonly Option<bool> traces;
    private readonly Option<bool> audit;
    private readonly OutputOption plot;

    public AnalyzeVerb()
        : base(
            "analyze",
            "Show the spin blocks, cumulants, trace conditions and representability of saved RDMs.",
            "analyze result.h5 --plot spins.svg",
            "analyze result.h5 --audit --audit-orbitals natural --json"
        )
    {
        Command.Add(input);
        json = Command.AddFlag("--json", "Print one JSON object.");
        traces = Command.AddFlag("--traces", "List every trace condition, and not only those that fail.");
        rdmText = Command.AddValue("--rdm-text", "DIR", "Write the RDMs as index-value text.");
        plot = Command.AddOutput("--plot", "FILE.svg", "Draw the spin-spin correlations and the orbital entropies.");
        audit = Command.AddFlag("--audit", "Decide whether the occupations are a mixture of those of determinants.");
        auditOrbitals = Command.AddValue(
            "--audit-orbitals",
            "input|natural",
            "The orbitals whose occupations are audited [input]."
        );
        timeLimit = Command.AddValue("--time-limit", "SECONDS", "After this long the audit is undecided [60].");
    }

    public override ExitCode Run(ParseResult parsed, Terminal terminal)
    {
        parsed.RequireFor(audit, auditOrbitals, timeLimit);
        AuditOrbitals orbitals = parsed.Choice(auditOrbitals, AuditOrbitals.Input);
        double seconds = parsed.Number(timeLimit) ?? 60;
        if (seconds <= 0)
            throw Values.Expected(timeLimit, parsed.GetValue(timeLimit)!, "a positive number of seconds");
        string path = parsed.GetValue(input)!;
        string? picture = parsed.GetValue(plot);
        string? folder = parsed.GetValue(rdmText);
        if (picture is not null)
            Figure.Check(picture);
        OutputOption.Protect(parsed, [path]);
        ResultFile file = ResultFile.Read(path);
        if (folder is not null)
            OutputFile.MakeFolder(folder);
        if (file.Status is { } status and not Status.Converged)
            terminal.Warn($"these RDMs come from a run that did not converge ({Names.Of(status)}).");

        var analysis = new RdmAnalysis(file.Rdms, file.Total, file.Projection, file.Hamiltonian);
        AuditRecord Audit(CancellationToken cancellation) =>
            AuditRecord.Run(file.Rdms, orbitals, Values.Duration(seconds), cancellation);
        var record = new AnalysisRecord(
            path,
            file,
            analysis,
            parsed.GetValue(audit) ? terminal.Interruptible(Audit) : null
        );
        if (parsed.GetValue(json))
            terminal.Output.WriteLine(AnalysisJson.Write(record).ToJsonString());
        else
            new AnalysisTables(record, terminal).Print(allTraces: parsed.GetValue(traces));

        if (folder is not null)
            terminal.TryWrite(() => RdmText.Write(folder, file.Rdms, file.Rdms.HighestOrder));
        if (picture is not null)
            terminal.TryWrite(() => DrawCorrelations(picture, analysis));
        return record.Audit?.IsUndecided == true ? ExitCode.NotConverged : ExitCode.Success;
    }

    private static void DrawCorrelations(string path, RdmAnalysis analysis)
    {
        if (analysis is not { SpinCorrelations: { } correlations, OrbitalEntropies: { } entropies })
            throw new UsageException("Spin-spin correlations need orbitals shared by both spins; leave out --plot.");
        CorrelationPlot.Draw(path, correlations, entropies);
    }
}
