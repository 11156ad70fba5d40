using System.CommandLine;
using V2RDM.Calculations;
using V2RDM.Engine;
using V2RDM.Hamiltonians;

namespace V2RDM.Cli;

internal sealed class FciVerb : CalculationVerb
{
    private readonly Option<string> roots;

    /// <summary>The roots of the last calculation, each of which is a run of its own.</summary>
    private Spectrum? last;

    public FciVerb()
        : base(
            "fci",
            "Find the exact energy and RDMs of the same problem.",
            "fci water.fcidump --spin 1",
            "fci water.fcidump --irrep 1 --roots 3",
            "fci --hubbard 10 --u 4 --open"
        )
    {
        roots = Command.AddInteger("--roots", "K", "The K lowest states of the spin and any irrep, one run each [1].");
        Command.AddNumber("--tolerance", "EH", "The residual at which to stop; the energy is closer [2e-9].");
    }

    protected override CalculationOptions Read(CommandRequest request) => OptionsRequest.ForFci(request);

    protected override IEnumerable<int?> Roots(CommandRequest request) =>
        OptionsRequest.Roots(request) is { } count ? Enumerable.Range(0, count).Select(root => (int?)root) : [null];

    protected override CalculationResult Calculate(
        ParseResult parsed,
        Run run,
        ProgressDisplay progress,
        Terminal terminal
    )
    {
        var settings = (FciOptions)run.Options;
        FciResult result = run.Record.Root is { } root
            ? RootOf(run, root, parsed.Integer(roots)!.Value, progress)
            : progress.Watch(run.Record.Label, (watcher, cancellation) =>
                Calculation.Fci(run.Hamiltonian, settings, watcher, cancellation)
            );
        run.Record.Add(result);
        return result;
    }

    private FciResult RootOf(Run run, int root, int count, ProgressDisplay progress)
    {
        var settings = (FciOptions)run.Options;
        if (last?.Hamiltonian != run.Hamiltonian || last.Settings != settings)
        {
            // The earlier roots go first, since they may be large.
            last = null;
            IReadOnlyList<FciResult> found = progress.Show(run.Record.Label, (watcher, cancellation) =>
                Calculation.FciRoots(run.Hamiltonian, count, settings, watcher, cancellation)
            );
            last = new(run.Hamiltonian, settings, found);
        }

        if (root < last.Roots.Count)
            return last.Roots[root];
        string cause =
            last.Roots[0].Status == Status.Converged
                ? FormattableString.Invariant(
                    $"this spin and symmetry have only {last.Roots.Count}; give fewer --roots"
                )
                : "the search was stopped before it had found so many; raise its limits";
        throw new UsageException(FormattableString.Invariant($"There is no root {root}: {cause}."));
    }

    private sealed record Spectrum(Hamiltonian Hamiltonian, FciOptions Settings, IReadOnlyList<FciResult> Roots);
}
