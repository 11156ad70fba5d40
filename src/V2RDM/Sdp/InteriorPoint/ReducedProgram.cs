using V2RDM.Numerics;

namespace V2RDM.Sdp;

/// <summary>
/// A program without equalities or constant null spaces, as an interior-point method needs it. The equalities are
/// solved for some of the variables. If M(x) v = 0 for every x, then M is positive exactly when it is so without one
/// row in which v is not zero; dropping such rows keeps the blocks as sparse as they were.
/// </summary>
internal sealed class ReducedProgram
{
    public ReducedProgram(SemidefiniteProgram program, WorkerTeam team)
    {
        Vanishing = VanishingBlocks.Of(program);
        Original = Vanishing?.Program ?? program;
        (Substitution, FreeCount) = Elimination.Of(Original.Equalities);
        var random = new Random(1);
        var probes = new double[3][];
        for (int i = 0; i < probes.Length; i++)
        {
            probes[i] = new double[program.VariableCount];
            foreach (ref double x in probes[i].AsSpan())
                x = 2 * random.NextDouble() - 1;
            Original.Equalities.Project(probes[i]);
        }

        var blocks = new ReducedBlock[program.Blocks.Length];
        team.For(blocks.Length, (k, _) => blocks[k] = Reduce(k, program.Blocks[k], probes));
        Blocks = Array.FindAll(blocks, block => block.Size > 0);
        Objective = new double[FreeCount];
        Substitution.AddTransposed(1, program.Objective, Objective);
        Constant = program.Value(Substitution.Constants);
    }

    /// <summary>The program, with any further equalities that it implies.</summary>
    public SemidefiniteProgram Original { get; }

    /// <summary>What implies those, if there are any.</summary>
    public VanishingBlocks? Vanishing { get; }

    /// <summary>The original variables as affine functions of the free ones.</summary>
    public SparseRows Substitution { get; }

    public int FreeCount { get; }

    public ReducedBlock[] Blocks { get; }

    /// <summary>Over the free variables.</summary>
    public double[] Objective { get; }

    public double Constant { get; }

    /// <summary>Its own rows of the blocks with their positions, and the equalities as they are solved.</summary>
    public static double Bytes(DividedShape shape)
    {
        double rows = SparseRows.Bytes(shape.Packed, shape.Entries) + sizeof(int) * shape.Packed;
        return rows + Elimination.Growth * Equalities.Bytes(shape.Whole);
    }

    public double[] Expand(double[] free, double constantWeight = 1)
    {
        var x = new double[Substitution.Count];
        Substitution.Multiply(free, x, constantWeight);
        return x;
    }

    /// <summary>What a block annihilates at three random points, it annihilates everywhere.</summary>
    private static ReducedBlock Reduce(int index, Block block, double[][] probes)
    {
        var gram = new Matrix(block.Size, block.Size);
        var packed = new double[block.Entries.Count];
        foreach (double[] probe in probes)
        {
            block.Entries.Multiply(probe, packed);
            Matrix value = Packed.ToMatrix(packed, block.Size);
            Product.Add(value, value, gram);
        }

        double threshold = 1e-10 * Math.Max(1, Vectors.MaxAbs(gram.Data));
        int[] kept = Cholesky.IndependentRows(gram, threshold);
        var positions = new int[Packed.Length(kept.Length)];
        for (int i = 0, at = 0; i < kept.Length; i++)
        {
            for (int j = i; j < kept.Length; j++, at++)
                positions[at] = Packed.Index(block.Size, kept[i], kept[j]);
        }

        return new(index, kept.Length, block.Entries.Select(positions), positions);
    }
}

/// <summary>A principal part of a block.</summary>
/// <param name="Index">The original block.</param>
/// <param name="Size">The rows kept.</param>
/// <param name="Entries">Its packed entries, over the original variables.</param>
/// <param name="Positions">Where those lie in the packed original.</param>
internal sealed record ReducedBlock(int Index, int Size, SparseRows Entries, int[] Positions);
