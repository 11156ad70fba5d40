using System.CommandLine;
using V2RDM.Calculations;
using V2RDM.Engine;

namespace V2RDM.Cli;

internal sealed class FciVerb : CalculationVerb
{
    public FciVerb()
        : base(
            "fci",
            "Find the exact energy and RDMs of the same problem.",
            "fci water.fcidump --spin 1",
            "fci --hubbard 10 --u 4 --open"
        )
    {
        Command.AddInteger("--irrep", "K", "Search only this irrep, numbered as in ORBSYM [all].");
        Command.AddNumber("--tolerance", "EH", "The residual at which to stop; the energy is closer [2e-9].");
    }

    protected override CalculationOptions Read(CommandRequest request) => OptionsRequest.ForFci(request);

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
