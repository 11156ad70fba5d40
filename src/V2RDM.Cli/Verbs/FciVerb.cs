using System.CommandLine;
using V2RDM.Calculations;

namespace V2RDM.Cli;

internal sealed class FciVerb : CalculationVerb
{
    private readonly Option<string> irrep;
    private readonly Option<string> tolerance;

    public FciVerb()
        : base(
            "fci",
            "Find the exact energy and RDMs of the same problem.",
            "fci water.fcidump --spin 1",
            "fci --hubbard 10 --u 4 --open"
        )
    {
        irrep = Command.AddValue("--irrep", "K", "Search only this irrep, numbered as in ORBSYM [all].");
        tolerance = Command.AddValue(
            "--tolerance",
            "EH",
            "The residual at which to stop; the energy is closer [2e-9]."
        );
    }

    protected override IEnumerable<CalculationOptions> Methods(ParseResult parsed, Terminal terminal) =>
        [new FciOptions { Irrep = parsed.Integer(irrep), Tolerance = parsed.Number(tolerance) }];

    protected override CalculationResult Calculate(
        ParseResult parsed,
        Run run,
        ProgressDisplay progress,
        Terminal terminal
    )
    {
        var settings = (FciOptions)run.Options;
        FciResult result = progress.Watch(run.Record.Label, (watcher, cancellation) =>
            Calculation.Fci(run.Hamiltonian, settings, watcher, cancellation)
        );
        run.Record.Add(result);
        return result;
    }
}
