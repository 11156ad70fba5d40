using V2RDM.Representability;

namespace V2RDM.Calculations;

/// <summary>The size of the semidefinite program of a v2RDM calculation.</summary>
public sealed class ProblemSize
{
    internal ProblemSize(ModelPlan plan, SolveOptions options, CostModel cost)
    {
        Conditions = options.Conditions;
        SpinConditions = options.SpinConditions;
        Variables = (long)cost.Variables;
        Method = cost.Choose();
        TypicalTime = Bounded(cost.Seconds(Method));
        MemoryBytes = (long)cost.Bytes(Method);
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
    public long MemoryBytes { get; private set; }

    /// <summary>
    /// The wall time of a typical problem of this size with that solver, at the tolerance and on the threads of the
    /// options. The machine and the problem can each make it several times as long or as short.
    /// </summary>
    public TimeSpan TypicalTime { get; private set; }

    /// <summary>Counts what goes with the solve.</summary>
    internal void Include(double bytes, double seconds)
    {
        MemoryBytes += (long)bytes;
        TypicalTime = Bounded(TypicalTime.TotalSeconds + seconds);
    }

    private static TimeSpan Bounded(double seconds)
    {
        double longest = TimeSpan.MaxValue.TotalSeconds / 2;
        return TimeSpan.FromSeconds(Math.Min(seconds, longest));
    }
}
