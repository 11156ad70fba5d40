using System.CommandLine;
using System.Text.Json.Nodes;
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
    private readonly Option<string> plot;
    private readonly Option<string> auditOrbitals;
    private readonly Option<string> timeLimit;
    private readonly Option<bool> json;
    private readonly Option<bool> audit;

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
        rdmText = Command.AddValue("--rdm-text", "DIR", "Write the RDMs as index-value text.");
        plot = Command.AddValue("--plot", "FILE.svg", "Draw the spin-spin correlations.");
        audit = Command.AddFlag("--audit", "Decide whether the occupations are a mixture of those of determinants.");
        auditOrbitals = Command.AddValue(
            "--audit-orbitals",
            "input|natural",
            "The orbitals whose occupations are audited [input]."
        );
        timeLimit = Command.AddValue("--time-limit", "SECONDS", "After this long the audit is undecided [60].");
    }

    private enum Orbitals
    {
        Input,
        Natural,
    }

    public override ExitCode Run(ParseResult parsed, Terminal terminal)
    {
        parsed.RequireFor(audit, auditOrbitals, timeLimit);
        bool natural = parsed.Choice(auditOrbitals, Orbitals.Input) == Orbitals.Natural;
        double seconds = parsed.Number(timeLimit) ?? 60;
        if (seconds <= 0)
            throw Values.Expected(timeLimit, parsed.GetValue(timeLimit)!, "a positive number of seconds");
        if (parsed.GetValue(plot) is { } name)
            Figure.Check(name);
        ResultFile file = ResultFile.Read(parsed.GetValue(input)!);
        if (parsed.GetValue(rdmText) is { } place)
            OutputFile.MakeFolder(place);
        if (file.Status is { } status and not Status.Converged)
            terminal.Warn($"these RDMs come from a run that did not converge ({Values.Name(status)}).");

        var analysis = new RdmAnalysis(file.Rdms, file.Total, file.Projection, file.Hamiltonian);
        JsonObject report = AnalysisRecord.Of(parsed.GetValue(input)!, file, analysis);
        if (parsed.GetValue(audit))
        {
            report["audit"] = terminal.Interruptible(cancellation =>
                AuditReport.Run(file.Rdms, natural, Values.Duration(seconds), cancellation)
            );
        }
        if (parsed.GetValue(json))
            terminal.Output.WriteLine(report.ToJsonString());
        else
            AnalysisTables.Print(report, terminal);

        if (parsed.GetValue(rdmText) is { } folder)
            terminal.TryWrite(() => RdmText.Write(folder, file.Rdms, file.Rdms.HighestOrder));
        if (parsed.GetValue(plot) is { } picture)
        {
            terminal.TryWrite(() =>
                CorrelationPlot.Draw(
                    picture,
                    analysis.SpinCorrelations
                        ?? throw new UsageException(
                            "Spin-spin correlations need orbitals shared by both spins; leave out --plot."
                        )
                )
            );
        }
        return (string?)report["audit"]?["verdict"] == "undecided" ? ExitCode.NotConverged : ExitCode.Success;
    }
}
