using V2RDM.Fci;
using V2RDM.Hamiltonians;
using V2RDM.Numerics;
using V2RDM.Spin;

namespace V2RDM.Calculations;

/// <summary>
/// The upper side of a bracket: FCI where that is cheap or the only way, and otherwise a selected CI.
/// </summary>
/// <param name="rough">A v2RDM result, for its Hamiltonian and its natural orbitals.</param>
/// <param name="options">The state and the threads, with no active space.</param>
/// <param name="budget">The time.</param>
internal sealed class UpperSide(SolveResult rough, SolveOptions options, Budget budget) : IDisposable
{
    private const int MostOrbitals = 64;

    /// <summary>The share of the time that FCI should typically need, and the most that it gets.</summary>
    private const double CheapShare = 0.15;
    private const double FciShare = 0.7;

    /// <summary>The time of FCI on one thread, for each determinant and pair of orbitals.</summary>
    private const double FciSeconds = 3e-8;

    /// <summary>A stage typically gains this share of what the last one did.</summary>
    private const double GainRatio = 0.4;

    /// <summary>A stage is worth its time if it is likely to take this share off the width.</summary>
    private const double WorthwhileShare = 0.02;
    private const double MemoryShare = 0.4;

    private readonly Hamiltonian hamiltonian = rough.Hamiltonian;
    private readonly WorkerTeam team = new(options.Threads);
    private FciResult? exact;
    private SelectedCi? selected;
    private double secondsPerDeterminant;

    /// <summary>Null if FCI was the only way, and did not finish.</summary>
    public UpperBound? Bound
    {
        get
        {
            double constant = hamiltonian.Constant;
            if (exact is not null)
                return new(exact.Energy, constant, UpperBoundMethod.Fci, exact.Determinants);
            return selected?.Best is { } best
                ? new(constant + best.Energy, constant, UpperBoundMethod.SelectedCi, best.Vector.Length)
                : null;
        }
    }

    /// <summary>What one more stage is likely to take off the bound.</summary>
    public double LikelyGain => selected is { IsComplete: false } ? GainRatio * selected.Best.LastGain : 0;

    /// <summary>Refuses, before anything is calculated, a problem for which there can be no upper bound.</summary>
    public static void Require(Hamiltonian hamiltonian, SolveOptions options)
    {
        if (AllowsSelection(hamiltonian) || FciFits(hamiltonian, options))
            return;
        FormattableString needs = $"a spin-free Hamiltonian in up to {MostOrbitals} real restricted orbitals";
        throw new InputException(
            $"A bracket needs FCI, which does not fit here, or selected CI, which needs {needs}",
            $"use fewer orbitals ({Setting.Frozen}, {Setting.Active}), or leave out {Setting.Bracket}"
        );
    }

    /// <summary>Finds a first bound.</summary>
    public void Start()
    {
        if (!AllowsSelection(hamiltonian) || FciIsCheap())
        {
            // Before it has converged, its state may be a mixture of spins, which bounds none of them.
            var settings = new FciOptions(options) { TimeLimit = budget.Share(FciShare), MaxIterations = int.MaxValue };
            FciResult result = Calculation.Fci(hamiltonian, settings, budget.Progress, budget.Cancellation);
            exact = result.Status == Status.Converged ? result : null;
        }

        if (exact is not null || !AllowsSelection(hamiltonian))
            return;
        int n = hamiltonian.Orbitals;
        var density = Matrix.Over(Array.ConvertAll(rough.Rdms.SpinSummed(1), element => element.Real), n, n);
        SlaterRules rules = NaturalOrbitals.Of(hamiltonian, density, options.UseSymmetry, team);
        double scale = ExactSolver.EnergyScale(hamiltonian.Integrals);
        selected = new SelectedCi(rules, hamiltonian.Electrons, Spin, scale, budget.ThrowIfSpent, team);
    }

    /// <summary>
    /// Grows the selected CI while that narrows the bracket, within a share of the time that is left.
    /// </summary>
    public void Improve(double share, double lowerBound)
    {
        double deadline = budget.Spent + share * budget.Left;
        while (selected is { IsComplete: false } && budget.Left > 0 && IsWorthGrowing(selected, lowerBound))
        {
            double start = budget.Spent;
            double inTime = secondsPerDeterminant == 0 ? int.MaxValue : (deadline - start) / secondsPerDeterminant;
            double inMemory = MemoryShare * MemoryBudget.Available / SelectedCi.BytesPerDeterminant;
            int size = (int)Math.Min(selected.NextSize, Math.Min(inTime, inMemory));
            if (size < selected.NextSize && size < 1.5 * selected.Best.Space.Count)
                return;
            try
            {
                selected.Grow(size);
            }
            catch (OperationCanceledException)
            {
                return;
            }

            // The time of a small stage is mostly overhead. A larger one costs a little more for each determinant.
            secondsPerDeterminant = size < 10_000 ? 0 : 1.3 * (budget.Spent - start) / size;
            Iterate report = new(rough.Iterations, rough.Energy, rough.DualEnergy, Bound!.Energy - lowerBound);
            budget.Progress?.Report(report with { LowerBound = lowerBound, UpperBound = Bound.Energy });
        }
    }

    public void Dispose() => team.Dispose();

    /// <summary>With the spin left free, a state of the least spin that has the projection will do.</summary>
    private HalfInteger Spin =>
        rough.Spin ?? HalfInteger.FromTwice(Math.Abs(rough.Ms?.Twice ?? hamiltonian.Electrons % 2));

    private static bool AllowsSelection(Hamiltonian hamiltonian) =>
        hamiltonian is { HasRealRestrictedOrbitals: true, Orbitals: <= MostOrbitals };

    private static bool FciFits(Hamiltonian hamiltonian, SolveOptions options)
    {
        try
        {
            Calculation.EstimateFci(hamiltonian, new FciOptions(options));
            return true;
        }
        catch (InputException)
        {
            return false;
        }
    }

    private bool FciIsCheap()
    {
        int n = hamiltonian.Orbitals;
        int alphas = (hamiltonian.Electrons + Spin.Twice) / 2;
        double determinants = Combinations.Count(n, alphas) * Combinations.Count(n, hamiltonian.Electrons - alphas);
        double seconds = FciSeconds * determinants * n * n / options.Threads;
        return seconds < CheapShare * budget.Left && FciFits(hamiltonian, options);
    }

    private bool IsWorthGrowing(SelectedCi growing, double lowerBound)
    {
        double width = Bound!.Energy - lowerBound;
        return growing.HasRivals || growing.NextSize < 10_000 || LikelyGain > WorthwhileShare * width;
    }
}
