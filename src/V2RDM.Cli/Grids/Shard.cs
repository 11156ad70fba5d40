namespace V2RDM.Cli;

/// <summary>One of several processes that divide a grid among themselves without talking to each other.</summary>
/// <param name="Index">Its number, from 0.</param>
/// <param name="Count">How many there are.</param>
internal sealed record Shard(int Index, int Count)
{
    /// <summary>The variables that hold the rank and the size: Open MPI, MPICH and Intel MPI, and srun.</summary>
    private static readonly (string Rank, string Size)[] Launchers =
    [
        ("OMPI_COMM_WORLD_RANK", "OMPI_COMM_WORLD_SIZE"),
        ("PMI_RANK", "PMI_SIZE"),
        ("SLURM_PROCID", "SLURM_STEP_NUM_TASKS"),
    ];

    /// <summary>
    /// Reads <c>i/n</c>, or <c>auto</c> from the launcher's variables. Ranks within a job array multiply.
    /// </summary>
    public static Shard Parse(string text, Func<string, string?> environment)
    {
        int? Variable(string name) => int.TryParse(environment(name), out int value) ? value : null;
        Shard? shard = text.Equals("auto", StringComparison.OrdinalIgnoreCase)
            ? FromLauncher(Variable)
            : FromFraction(text);
        if (shard is { Index: >= 0 } && shard.Index < shard.Count)
            return shard;
        throw new UsageException($"--shard cannot be '{text}'; give auto, or i/n with i from 0 to n - 1.");
    }

    /// <summary>
    /// Whether this is a rank of Open MPI, which gives each a pseudo-terminal, and ends all when one reports a failure.
    /// </summary>
    public static bool IsUnderOpenMpi(Func<string, string?> environment) => environment(Launchers[0].Rank) is not null;

    /// <summary>Shares are contiguous, so that neighbouring points still start from each other.</summary>
    public bool Owns(int run, int runs) => (long)run * Count / runs == Index;

    private static Shard? FromFraction(string text)
    {
        if (text.Split('/') is not [string left, string right])
            return null;
        return int.TryParse(left, out int index) && int.TryParse(right, out int count) ? new(index, count) : null;
    }

    private static Shard FromLauncher(Func<string, int?> variable)
    {
        Shard? rank = Rank(variable);
        Shard? task = ArrayTask(variable);
        if (rank is not null && task is not null)
            return new(task.Index * rank.Count + rank.Index, task.Count * rank.Count);
        return rank
            ?? task
            ?? throw new UsageException(
                "--shard auto found no rank: this is not under mpirun, srun or a Slurm job array; give --shard i/n."
            );
    }

    private static Shard? Rank(Func<string, int?> variable)
    {
        foreach ((string rank, string size) in Launchers)
        {
            if (variable(rank) is int index && variable(size) is int count)
                return new(index, count);
        }

        return null;
    }

    private static Shard? ArrayTask(Func<string, int?> variable)
    {
        int? Task(string name) => variable("SLURM_ARRAY_TASK_" + name);
        if (Task("ID") is not int id || Task("MIN") is not int first || Task("MAX") is not int last)
            return null;
        // Slurm tells only the ends and the count of a list such as 1,5,9, and a step of 1.
        int count = Task("COUNT") ?? (last - first) / Math.Max(1, Task("STEP") ?? 1) + 1;
        if (id == first || id == last)
            return new(id == first ? 0 : count - 1, count);
        if (count == 3)
            return new(1, count);

        long stretched = (long)(id - first) * (count - 1);
        if (first == last || stretched % (last - first) != 0)
            throw new UsageException("The job array's numbers are not evenly spaced; give --shard i/n.");
        return new((int)(stretched / (last - first)), count);
    }
}
