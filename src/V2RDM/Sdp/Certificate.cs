using V2RDM.Numerics;

namespace V2RDM.Sdp;

/// <summary>
/// A lower bound on the optimum from any symmetric Z, however it was found (after Jansson, Chaykin and Keil).
/// For feasible x, c·x = (c − LᵀZ)·x − l·Z + Σ tr(Z M), and tr(Z M) is at least λ_min(Z) tr M.
/// </summary>
internal static class Certificate
{
    /// <summary>
    /// The relative rounding allowed for in each sum, and in the data: about fifty units in the last place.
    /// </summary>
    public const double Rounding = 1e-14;

    /// <param name="program">The program.</param>
    /// <param name="dual">The stack of packed blocks Z.</param>
    /// <param name="lowest">For each block, a number that its lowest eigenvalue is not below.</param>
    public static double LowerBound(SemidefiniteProgram program, double[] dual, double[] lowest)
    {
        double bound = 0;

        // The size of all terms of the sums, for the allowance for rounding.
        double size = program.Radius * Vectors.Norm(program.Objective);
        double dualSquares = 0;
        for (int k = 0; k < program.Blocks.Length; k++)
        {
            Block block = program.Blocks[k];
            Span<double> z = program.Part(dual, k);
            bound -= Vectors.Dot(z, block.Entries.Constants);
            size += Vectors.Norm(z) * Vectors.Norm(block.Entries.Constants);
            dualSquares += Vectors.Dot(z, z);
        }

        size += Math.Sqrt(dualSquares) * program.Radius;
        bound += program.Equalities.LeastValue(Gradient(program, dual), program.Radius);
        foreach ((int group, double deficit) in Deficits(program, lowest).Index())
        {
            if (deficit < 0)
                bound += deficit * LargestTrace(program, group);
        }

        // The constant is exact, and is added last, so that it costs one rounding however large it is.
        return Math.BitDecrement(program.Constant + (bound - Rounding * size));
    }

    /// <summary>c − LᵀZ. In a good certificate it is a combination of the equalities.</summary>
    public static double[] Gradient(SemidefiniteProgram program, double[] dual)
    {
        double[] gradient = [.. program.Objective];
        foreach ((int k, Block block) in program.Blocks.Index())
            block.Entries.AddTransposed(-1, program.Part(dual, k), gradient);
        return gradient;
    }

    /// <summary>For each group of blocks, its lowest eigenvalue if that is negative, and otherwise 0.</summary>
    public static double[] Deficits(SemidefiniteProgram program, double[] lowest)
    {
        int groups = program.Blocks.Length == 0 ? 0 : program.Blocks.Max(block => block.TraceGroup) + 1;
        var deficits = new double[groups];
        foreach ((int k, Block block) in program.Blocks.Index())
            deficits[block.TraceGroup] = Math.Min(deficits[block.TraceGroup], lowest[k]);
        return deficits;
    }

    /// <summary>A number that the summed trace of a group of blocks does not exceed at any feasible point.</summary>
    public static double LargestTrace(SemidefiniteProgram program, int group)
    {
        // The trace is constant − negated · x.
        var negated = new double[program.VariableCount];
        double constant = 0;
        foreach (Block block in program.Blocks.Where(block => block.TraceGroup == group))
        {
            SparseRows entries = block.Entries;
            for (int i = 0; i < block.Size; i++)
            {
                int row = Packed.Index(block.Size, i, i);
                constant += block.Copies * entries.Constants[row];
                for (int at = entries.Starts[row]; at < entries.Starts[row + 1]; at++)
                    negated[entries.Columns[at]] -= block.Copies * entries.Values[at];
            }
        }

        return Math.Max(0, constant - program.Equalities.LeastValue(negated, program.Radius));
    }
}
