using V2RDM.Fci;
using V2RDM.Hamiltonians;
using V2RDM.Numerics;

namespace V2RDM.Calculations;

/// <summary>Selected CI as the upper side.</summary>
internal sealed class SelectedSide : IUpperMethod
{
    public const int MostOrbitals = 64;

    /// <summary>A stage typically gains this share of what the last one did.</summary>
    private const double GainRatio = 0.4;

    /// <summary>The range within which the share that is seen is believed.</summary>
    private const double LeastRatio = 0.3;
    private const double MostRatio = 0.9;

    /// <summary>Weakly correlated molecules stay below this share, and strongly correlated ones above.</summary>
    private const double FastRatio = 0.55;

    private const double MemoryShare = 0.4;

    /// <summary>The time of a smaller stage is mostly overhead.</summary>
    private const int SmallStage = 10_000;

    private readonly UpperProblem problem;
    private readonly Budget budget;
    private readonly SelectedCi selected;

    /// <summary>What each stage gained, for each factor of four in determinants.</summary>
    private readonly List<double> gains = [];
    private double secondsPerDeterminant;

    public SelectedSide(UpperProblem problem, bool useSymmetry, Budget budget, WorkerTeam team)
    {
        this.problem = problem;
        this.budget = budget;
        Hamiltonian hamiltonian = problem.Hamiltonian;
        SlaterRules rules = NaturalOrbitals.Of(hamiltonian, problem.Density, useSymmetry, team, problem.Irrep);
        double scale = ExactSolver.EnergyScale(hamiltonian.Integrals);
        selected = new SelectedCi(rules, hamiltonian.Electrons, problem.Spin, scale, budget.ThrowIfSpent, team);
    }

    public UpperBound Bound
    {
        get
        {
            double constant = problem.Hamiltonian.Constant;
            return new(
                constant + selected.Best.Energy,
                constant,
                UpperBoundMethod.SelectedCi,
                selected.Best.Vector.Length
            );
        }
    }

    public double LikelyGain => selected.IsComplete ? 0 : GainRatio * selected.Best.LastGain;

    /// <summary>
    /// What all further stages would gain. On a lattice each gains little, but hardly less than the last.
    /// </summary>
    public double LikelyError => Ratio is { } ratio ? gains[^1] * ratio / (1 - ratio) : LikelyGain;

    /// <summary>Whether a few more stages should all but finish it.</summary>
    public bool IsClosingIn => Ratio <= FastRatio;

    /// <summary>The gain of the last stage as a share of the one before; null if there is no such figure.</summary>
    private double? Ratio =>
        !selected.IsComplete && gains is [.., > 0 and var before, var last]
            ? Math.Clamp(last / before, LeastRatio, MostRatio)
            : null;

    public static bool Takes(Hamiltonian hamiltonian) =>
        hamiltonian is { HasRealRestrictedOrbitals: true, Orbitals: <= MostOrbitals };

    public void Improve(double deadline, double lowerBound)
    {
        while (!selected.IsComplete && budget.Left > 0 && IsWorthGrowing(lowerBound))
        {
            double start = budget.Spent;
            double inTime = secondsPerDeterminant == 0 ? int.MaxValue : (deadline - start) / secondsPerDeterminant;
            double inMemory = MemoryShare * MemoryBudget.Available / SelectedCi.BytesPerDeterminant;
            int size = (int)Math.Min(selected.NextSize, Math.Min(inTime, inMemory));
            if (size < selected.NextSize && size < 1.5 * selected.Best.Space.Count)
                return;
            int sizeBefore = selected.Best.Space.Count;
            try
            {
                selected.Grow(size);
            }
            catch (OperationCanceledException)
            {
                return;
            }

            if (selected.Best.Space.Count > sizeBefore)
                gains.Add(selected.Best.LastGain / Math.Log((double)selected.Best.Space.Count / sizeBefore, 4));

            // A larger stage costs a little more for each determinant.
            secondsPerDeterminant = size < SmallStage ? 0 : 1.3 * (budget.Spent - start) / size;
            problem.Report(lowerBound);
        }
    }

    private bool IsWorthGrowing(double lowerBound) =>
        selected.HasRivals
        || selected.NextSize < SmallStage
        || LikelyGain > UpperSide.WorthwhileShare * (Bound.Energy - lowerBound);
}
