namespace V2RDM.Calculations;

/// <summary>A place where a calculation keeps its state, so that the same call can resume it.</summary>
public abstract class Checkpoint
{
    private protected Checkpoint() { }

    /// <summary>How often the state is saved. It is also saved when the run ends, for whatever reason.</summary>
    public TimeSpan Interval { get; init; } = TimeSpan.FromMinutes(1);

    /// <summary>The memory of one save: the solver's state, and as much again while it is encoded.</summary>
    internal static double Bytes(PreparedProblem problem) => 2 * problem.Costs.SavedBytes(problem.Costs.Choose());

    /// <summary>The problem whose run is saved; null if there is none yet.</summary>
    internal abstract string? Problem();

    /// <summary>The saved run; null if there is none yet. Refuses that of another problem.</summary>
    internal abstract SavedRun? Load(string problem);

    /// <summary>Replaces the saved run, all or nothing. A failure must not end the calculation.</summary>
    internal abstract void Save(string problem, SavedRun run);
}
