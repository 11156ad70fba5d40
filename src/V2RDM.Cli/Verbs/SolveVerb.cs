using System.CommandLine;
using V2RDM.Calculations;
using V2RDM.Engine;
using V2RDM.Formats;
using V2RDM.Hamiltonians;
using V2RDM.Representability;

namespace V2RDM.Cli;

internal sealed class SolveVerb : CalculationVerb
{
    private readonly Option<string> conditions;
    private readonly Option<string> tolerance;
    private readonly Option<string> upper;
    private readonly OutputOption checkpoint;
    private readonly Option<string> interval;
    private readonly OutputOption sdpa;
    private readonly OutputOption certificate;
    private readonly OutputOption integrals;
    private readonly Option<bool> fci;
    private readonly Option<bool> bracket;
    private readonly Option<bool> dryRun;

    private static readonly TimeSpan LongRun = TimeSpan.FromMinutes(3);

    public SolveVerb()
        : base(
            "solve",
            "Find the variational 2-RDM, its energy and a certified lower bound to FCI.",
            "solve water.fcidump --fci",
            "solve ch2.fcidump --spin 0,1 --conditions DQG,DQGT1T2p",
            "solve o2.fcidump --spin 0,1 --bracket",
            "solve h2co.fcidump --spin 0,1 --irrep all --conditions DQGT2p --tolerance 1e-3",
            "solve n2.fcidump --conditions DQGT2p --tolerance 1e-3",
            "solve feo.fcidump --spin 0,1,2 --conditions DQGT2p --tolerance 1e-3 --refine",
            "solve n2.fcidump --cas 6,6 --conditions DQGT2p --optimize-orbitals --correlation ac0",
            "solve --hubbard 4x4 --u 8 --json"
        )
    {
        conditions = Command.AddValue(
            "--conditions",
            "C,...",
            "D, DQ, DG, DQG, DQGT1, DQGT2, DQGT2p, DQGT1T2, DQGT1T2p or 3POS, with an optional +D3 or +D4 [DQG]."
        );
        Command.AddWord("--spin-conditions", "coupled|trace", "How the spin is imposed; coupled is tighter [coupled].");
        Command.AddWord("--method", "NAME", "auto, boundary-point or interior-point [auto].");
        tolerance = Command.AddNumber("--tolerance", "EH", "How close a converged energy is to the optimum [1e-6].");
        fci = Command.AddFlag("--fci", "Also run FCI and report the error.");
        Command.AddSwitch(
            "--refine",
            "Also estimate the exact energy, by FCI in the most correlated orbitals. It is no bound."
        );
        Command.AddInteger("--inner-orbitals", "K", "The number of those [8 to 12, or all if FCI is quick].");
        bracket = Command.AddSwitch(
            "--bracket",
            "Also find an upper bound, within --time-limit for both sides [300 s]."
        );
        upper = Command.AddWord("--upper", "NAME", "Its method: auto, fci, selected-ci, or dmrg by chemps2 [auto].");
        checkpoint = Command.AddOutput("--checkpoint", "FILE.h5", "Keep the solver's state here, and resume from it.");
        interval = Command.AddNumber("--checkpoint-interval", "SECONDS", "How often to save it [60].");
        sdpa = Command.AddOutput(
            "--export-sdpa",
            "FILE",
            "Write the SDP for other solvers; with --dry-run, only that."
        );
        certificate = Command.AddOutput(
            "--certificate",
            "FILE.npz",
            "Write the proof of the lower bound, for python -m v2rdm.verify."
        );
        integrals = Command.AddOutput(
            "--save-fcidump",
            "FILE",
            "Write the integrals that the bound is about: the active space, in its final orbitals."
        );
        dryRun = Command.AddFlag("--dry-run", "Only print the sizes and the estimated memory and time.");
    }

    protected override IEnumerable<CommandRequest> Methods(ParseResult parsed, CommandRequest request) =>
        WithFiles(parsed, request).WithEach("conditions", parsed.Words(conditions));

    protected override CalculationOptions Read(CommandRequest request) => OptionsRequest.ForSolve(request);

    protected override void CheckOutputs(ParseResult parsed, Grid grid)
    {
        base.CheckOutputs(parsed, grid);
        parsed.RequireFor(checkpoint, interval);
        parsed.RequireFor(bracket, upper);
        if (parsed.Has(checkpoint) && grid.Count > 1)
            throw new UsageException("A checkpoint holds one run; for a grid use --resume with --csv or --results.");
        foreach (OutputOption output in new[] { sdpa, certificate, integrals })
        {
            if (parsed.GetValue(output) is { } path)
                OutputFile.Check(path);
        }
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
            ? new(settings)
            {
                MaxIterations = new FciOptions().MaxIterations,
                Correlation = CorrelationMethod.None,
                Uncorrelated = 0,
            }
            : null;

        // An FCI that cannot fit is refused now, and not after the solve.
        if (exact is not null)
            Calculation.EstimateFci(run.Hamiltonian, exact);
        if (parsed.GetValue(sdpa) is { } name)
        {
            string path = run.OwnPath(name);
            Conditions exported = settings.Bracket
                ? Calculation.Estimate(run.Hamiltonian, settings).Conditions
                : settings.Conditions;
            record.Sdpa = new(path, Sdpa.Write(path, run.Hamiltonian, settings with { Conditions = exported }));
        }

        if (!parsed.Has(tolerance) && !settings.Bracket)
            AdviseOnTolerance(run.Hamiltonian, settings, terminal);
        if (parsed.GetValue(dryRun))
        {
            record.Add(Calculation.Estimate(run.Hamiltonian, settings), run.Active);
            return null;
        }

        SolveResult result = progress.Watch(record.Label, (watcher, cancellation) =>
            Calculation.Solve(run.Hamiltonian, settings, watcher, cancellation)
        );
        record.Add(result);
        record.Certificate = run.Write(parsed.GetValue(certificate), terminal, path =>
            CertificateFile.Write(path, result)
        );
        record.SavedFcidump = run.Write(parsed.GetValue(integrals), terminal, path =>
            Fcidump.Write(path, result.Hamiltonian)
        );
        if (exact is not null && result.Status != Status.Cancelled)
            record.Fci = Compare(result, exact, progress);
        return result;
    }

    private CommandRequest WithFiles(ParseResult parsed, CommandRequest request) =>
        request.With("checkpoint", parsed.GetValue(checkpoint)).With("certificate", parsed.GetValue(certificate));

    /// <summary>FCI in the result's own orbitals, which are the ones that its bound holds for.</summary>
    private static FciCheck Compare(SolveResult result, FciOptions options, ProgressDisplay progress)
    {
        FciOptions asSolved = options with { ActiveSpace = null, OptimizeOrbitals = false };
        FciResult exact = progress.Watch("FCI", (watcher, cancellation) =>
            Calculation.Fci(result.Hamiltonian, asSolved, watcher, cancellation)
        );
        return FciCheck.Of(exact);
    }

    /// <summary>
    /// With T1, T2 or 3POS on many orbitals, the default tolerance takes very long, and gains nothing.
    /// </summary>
    private static void AdviseOnTolerance(Hamiltonian hamiltonian, SolveOptions settings, Terminal terminal)
    {
        if (!Advice.AreSlowToConverge(settings.Conditions))
            return;
        TimeSpan asGiven = Calculation.Estimate(hamiltonian, settings).TypicalTime;
        if (asGiven < LongRun)
            return;
        TimeSpan advised = Calculation.Estimate(hamiltonian, settings with { Tolerance = 1e-3 }).TypicalTime;
        terminal.Warn(
            $"at the default tolerance of 1e-6 this may take {Format.Duration(asGiven)}, or not converge; "
                + $"give --tolerance 1e-3, which takes about {Format.Duration(advised)} "
                + "and is finer than the error of the conditions."
        );
    }
}
