using System.CommandLine;
using V2RDM.Calculations;
using V2RDM.Formats;
using V2RDM.Representability;

namespace V2RDM.Cli;

internal sealed class SolveVerb : CalculationVerb
{
    private readonly Option<string> conditions;
    private readonly Option<string> spinConditions;
    private readonly Option<string> method;
    private readonly Option<string> tolerance;
    private readonly Option<string> checkpoint;
    private readonly Option<string> interval;
    private readonly Option<string> sdpa;
    private readonly Option<bool> fci;
    private readonly Option<bool> dryRun;

    public SolveVerb()
        : base(
            "solve",
            "Find the variational 2-RDM, its energy and a certified lower bound to FCI.",
            "solve water.fcidump --fci",
            "solve ch2.fcidump --spin 0,1 --conditions DQG,DQGT1T2p",
            "solve --hubbard 4x4 --u 8 --json"
        )
    {
        conditions = Command.AddValue(
            "--conditions",
            "C,...",
            "D, DQ, DG, DQG, DQGT1, DQGT2, DQGT1T2 or DQGT1T2p, with an optional +D3 or +D4 [DQG]."
        );
        spinConditions = Command.AddValue(
            "--spin-conditions",
            "coupled|trace",
            "How the spin is imposed; coupled is tighter [coupled]."
        );
        method = Command.AddValue("--method", "NAME", "auto, boundary-point or interior-point [auto].");
        tolerance = Command.AddValue("--tolerance", "EH", "How close a converged energy is to the optimum [1e-6].");
        fci = Command.AddFlag("--fci", "Also run FCI and report the error.");
        checkpoint = Command.AddValue("--checkpoint", "FILE.h5", "Keep the solver's state here, and resume from it.");
        interval = Command.AddValue("--checkpoint-interval", "SECONDS", "How often to save it [60].");
        sdpa = Command.AddValue("--export-sdpa", "FILE", "Write the SDP for other solvers; with --dry-run, only that.");
        dryRun = Command.AddFlag("--dry-run", "Only print the sizes and the estimated memory.");
    }

    protected override IEnumerable<CalculationOptions> Methods(ParseResult parsed, Terminal terminal)
    {
        var defaults = new SolveOptions();
        return (parsed.List(conditions)?.Select(Conditions.Parse) ?? [defaults.Conditions]).Select(set =>
            defaults with
            {
                Conditions = set,
                SpinConditions = parsed.Choice(spinConditions, defaults.SpinConditions),
                Method = parsed.Choice(method, defaults.Method),
                Checkpoint = parsed.GetValue(checkpoint) is { } path
                    ? new CheckpointFile(path, terminal.Warn)
                    {
                        Interval = Values.Duration(parsed.Number(interval) ?? 60),
                    }
                    : null,
                Tolerance = parsed.Number(tolerance) ?? defaults.Tolerance,
            }
        );
    }

    protected override void CheckOutputs(ParseResult parsed, List<CalculationOptions> settings, int runs)
    {
        base.CheckOutputs(parsed, settings, runs);
        parsed.RequireFor(checkpoint, interval);
        if (parsed.GetValue(checkpoint) is not null && runs > 1)
            throw new UsageException("A checkpoint holds one run; for a grid use --resume with --csv or --results.");
        if (parsed.GetValue(sdpa) is { } path)
            OutputFile.Check(path);
    }

    protected override CalculationResult? Calculate(
        ParseResult parsed,
        Run run,
        ProgressDisplay progress,
        Terminal terminal
    )
    {
        SolveOptions settings = (SolveOptions)run.Options with { StartFrom = run.Previous as SolveResult };
        RunRecord record = run.Record;
        FciOptions? exact = parsed.GetValue(fci)
            ? new(settings) { MaxIterations = new FciOptions().MaxIterations }
            : null;

        // An FCI that cannot fit is refused now, and not after the solve.
        if (exact is not null)
            Calculation.EstimateFci(run.Hamiltonian, exact);
        if (parsed.GetValue(sdpa) is { } path)
        {
            record.Fields["sdpa"] = run.OwnPath(path);
            record.Fields["sdpa_constant"] = Sdpa.Write(run.OwnPath(path), run.Hamiltonian, settings);
        }

        if (parsed.GetValue(dryRun))
        {
            record.Describe(run.Active);
            record.Add(Calculation.Estimate(run.Hamiltonian, settings));
            return null;
        }

        SolveResult result = progress.Watch(record.Label, (watcher, cancellation) =>
            Calculation.Solve(run.Hamiltonian, settings, watcher, cancellation)
        );
        record.Add(result);

        // FCI is taken in the result's own orbitals, which are the ones that its bound holds for.
        if (exact is not null && result.Status != Status.Cancelled)
        {
            record.Compare(
                progress.Watch("FCI", (watcher, cancellation) =>
                    Calculation.Fci(
                        result.Hamiltonian,
                        exact with
                        {
                            ActiveSpace = null,
                            OptimizeOrbitals = false,
                        },
                        watcher,
                        cancellation
                    )
                )
            );
        }
        return result;
    }
}
