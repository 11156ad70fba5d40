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

    /// <summary>Reads <c>i/n</c>, or <c>auto</c> from the launcher's variables. Ranks within a job array multiply.</summary>
    public static Shard Parse(string text, Func<string, string?> environment)
    {
        int? Variable(string name) => int.TryParse(environment(name), out int value) ? value : null;
        Shard? shard = null;
        if (text.Equals("auto", StringComparison.OrdinalIgnoreCase))
        {
            Shard? rank = Launchers
                .Select(names =>
                    (Variable(names.Rank), Variable(names.Size)) is (int index, int count)
                        ? new Shard(index, count)
                        : null
                )
                .FirstOrDefault(found => found is not null);
            Shard? task = null;
            if (
                (Variable("SLURM_ARRAY_TASK_ID"), Variable("SLURM_ARRAY_TASK_MIN"), Variable("SLURM_ARRAY_TASK_MAX")) is
                (int id, int first, int last)
            )
            {
                int step = Math.Max(1, Variable("SLURM_ARRAY_TASK_STEP") ?? 1);
                task = new((id - first) / step, (last - first) / step + 1);
                if ((Variable("SLURM_ARRAY_TASK_COUNT") ?? task.Count) != task.Count)
                    throw new UsageException("The job array's numbers are not evenly spaced; give --shard i/n.");
            }

            shard =
                rank is not null && task is not null
                    ? new(task.Index * rank.Count + rank.Index, task.Count * rank.Count)
                    : rank
                        ?? task
                        ?? throw new UsageException(
                            "--shard auto found no rank: this is not under mpirun, srun or a Slurm job array; give --shard i/n."
                        );
        }
        else if (
            text.Split('/') is [string left, string right]
            && int.TryParse(left, out int index)
            && int.TryParse(right, out int count)
        )
        {
            shard = new(index, count);
        }

        return shard is { Index: >= 0 } && shard.Index < shard.Count
            ? shard
            : throw new UsageException($"--shard cannot be '{text}'; give auto, or i/n with i from 0 to n - 1.");
    }

    /// <summary>Shares are contiguous, so that neighbouring points still start from each other.</summary>
    public bool Owns(int run, int runs) => (long)run * Count / runs == Index;
}
