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
    /// <param name="cone">Finds the lowest eigenvalues.</param>
    public static double LowerBound(SemidefiniteProgram program, double[] dual, Cone cone)
    {
        double[] gradient = [.. program.Objective];
        double[] lowest = cone.LowestEigenvalues(dual);
        double bound = program.Constant;
        double size = Math.Abs(bound) + program.Radius * Vectors.Norm(gradient);
        var deficits = new double[program.Blocks.Length == 0 ? 0 : program.Blocks.Max(block => block.TraceGroup) + 1];
        for (int k = 0; k < program.Blocks.Length; k++)
        {
            Block block = program.Blocks[k];
            Span<double> z = program.Part(dual, k);
            block.Entries.AddTransposed(-1, z, gradient);
            bound -= Vectors.Dot(z, block.Entries.Constants);
            size += Vectors.Norm(z) * (Vectors.Norm(block.Entries.Constants) + program.Radius);
            deficits[block.TraceGroup] = Math.Min(deficits[block.TraceGroup], lowest[k]);
        }

        bound += program.Equalities.LeastValue(gradient, program.Radius);
        for (int group = 0; group < deficits.Length; group++)
            bound += deficits[group] < 0 ? deficits[group] * LargestTrace(program, group) : 0;
        return bound - Rounding * size;
    }

    /// <summary>A number that the summed trace of a group of blocks does not exceed at any feasible point.</summary>
    public static double LargestTrace(SemidefiniteProgram program, int group)
    {
        double[] negated = new double[program.VariableCount];
        double constant = 0;
        foreach ((int size, SparseRows entries, int traceGroup, _) in program.Blocks)
        {
            for (int i = 0; i < size && traceGroup == group; i++)
            {
                int row = Packed.Index(size, i, i);
                constant += entries.Constants[row];
                for (int at = entries.Starts[row]; at < entries.Starts[row + 1]; at++)
                    negated[entries.Columns[at]] -= entries.Values[at];
            }
        }

        return Math.Max(0, constant - program.Equalities.LeastValue(negated, program.Radius));
    }
}
