using V2RDM.Numerics;

namespace V2RDM.Sdp;

/// <summary>
/// Positive blocks whose traces add up to zero are zero, as Q is when there are fewer than two holes.
/// </summary>
internal sealed class VanishingBlocks
{
    private readonly int[] blocks;

    /// <summary>The given equalities, and then the entries of those blocks.</summary>
    private readonly SparseRows rows;

    private VanishingBlocks(SemidefiniteProgram given, int[] blocks)
    {
        this.blocks = blocks;
        var all = new SparseRowsBuilder();
        all.Append(given.Equalities.Rows);
        foreach (int k in blocks)
            all.Append(given.Blocks[k].Entries);
        rows = all.Build();
        Program = new(given.Blocks, new Equalities(rows, given.VariableCount), given.Radius)
        {
            Objective = given.Objective,
            Constant = given.Constant,
            InElements = given.InElements,
        };
    }

    /// <summary>The program with an equality for each of their entries.</summary>
    public SemidefiniteProgram Program { get; }

    /// <summary>Null if there are none.</summary>
    public static VanishingBlocks? Of(SemidefiniteProgram program)
    {
        IEnumerable<int> groups = program.Blocks.Select(block => block.TraceGroup).Distinct();
        HashSet<int> vanishing = [.. groups.Where(group => Certificate.LargestTrace(program, group) < 1e-7)];
        IEnumerable<int> all = Enumerable.Range(0, program.Blocks.Length);
        int[] blocks = [.. all.Where(k => vanishing.Contains(program.Blocks[k].TraceGroup))];
        return blocks.Length == 0 ? null : new(program, blocks);
    }

    /// <summary>
    /// A point with the same bound that does without the further equalities. Their multipliers become the duals of
    /// these blocks, whose negative eigenvalues cost nothing.
    /// </summary>
    public DualPoint Absorb(DualPoint point)
    {
        double[] multipliers = Program.Equalities.Combination(point.Gradient(), rows);
        double[] dual = [.. point.Dual];
        double[] lowest = [.. point.Lowest];
        int first = rows.Count - blocks.Sum(k => Program.Blocks[k].Entries.Count);
        foreach (int k in blocks)
        {
            Span<double> z = Program.Part(dual, k);
            Vectors.AddScaled(1, multipliers.AsSpan(first, z.Length), z);
            lowest[k] = Eigensolver.Decompose(Packed.ToMatrix(z, Program.Blocks[k].Size)).Values[0];
            first += z.Length;
        }

        return new(Program, dual, lowest);
    }
}
