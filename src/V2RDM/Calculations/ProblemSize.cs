using V2RDM.Representability;
using V2RDM.Sdp;

namespace V2RDM.Calculations;

/// <summary>The size of the semidefinite program of a v2RDM calculation.</summary>
public sealed class ProblemSize
{
    /// <param name="problem">The problem.</param>
    /// <param name="added">What goes with its solve.</param>
    internal ProblemSize(PreparedProblem problem, AddedCost added)
    {
        ModelPlan plan = problem.Plan;
        Algorithm algorithm = problem.Costs.Choose();
        Conditions = problem.Spec.Conditions;
        SpinConditions = problem.Spec.SpinConditions;
        Variables = (long)problem.Shape.Variables;
        Method = algorithm.ToMethod();
        TypicalTime = Bounded(problem.Costs.Seconds(algorithm) + added.Seconds);
        MemoryBytes = (long)(problem.Costs.Bytes(algorithm) + added.Bytes);
        var blocks = new Dictionary<string, IReadOnlyList<int>>();
        ILookup<string, int> sides = plan.Layouts.ToLookup(layout => layout.Condition.Name, plan.SizeOf);
        foreach (IGrouping<string, int> condition in sides.OrderBy(group => group.Key, StringComparer.Ordinal))
            blocks[condition.Key] = [.. condition];
        Blocks = blocks;
    }

    /// <summary>The N-representability conditions.</summary>
    public Conditions Conditions { get; }

    /// <summary>How the total spin is imposed.</summary>
    public SpinConditions SpinConditions { get; }

    /// <summary>The independent elements of the RDMs, before the equalities.</summary>
    public long Variables { get; }

    /// <summary>For each condition, the sides of its blocks, descending.</summary>
    public IReadOnlyDictionary<string, IReadOnlyList<int>> Blocks { get; }

    /// <summary>The solver that starts; never <see cref="Method.Auto"/>.</summary>
    public Method Method { get; }

    /// <summary>The estimated peak memory of the process with that solver.</summary>
    public long MemoryBytes { get; }

    /// <summary>
    /// The wall time of a typical problem of this size with that solver, at the tolerance and on the threads of the
    /// options. The machine and the problem can each make it several times as long or as short.
    /// </summary>
    public TimeSpan TypicalTime { get; }

    /// <summary>In an estimate with <see cref="SolveOptions.Refine"/>, the most orbitals of its inner space.</summary>
    public int? InnerOrbitals { get; internal init; }

    private static TimeSpan Bounded(double seconds)
    {
        double longest = TimeSpan.MaxValue.TotalSeconds / 2;
        return TimeSpan.FromSeconds(Math.Min(seconds, longest));
    }
}
