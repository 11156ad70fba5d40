using V2RDM.Numerics;

namespace V2RDM.Sdp;

/// <summary>
/// Gives the metric of a structured block the norms of the rows of f, and of the movement of M and Z. A product with
/// some random columns keeps each norm to about a tenth, which is all that the metric needs.
/// </summary>
internal sealed class RowProbe(LowRankBlock block)
{
    private const int Columns = 32;

    private readonly Matrix signs = RandomSigns(block.Scaled.Block.Size);
    private (Matrix Primal, Matrix Dual)? marked;
    private (Matrix Primal, Matrix Dual) now;

    /// <summary>Looks at M = T M(u) Tᵀ − Y + Z and at Z, with the kernel values at u.</summary>
    /// <param name="weights">Y, as weights on the duals before the newest.</param>
    /// <param name="workspace">The threads.</param>
    public void Look(ReadOnlySpan<double> weights, Workspace workspace)
    {
        now = (new Matrix(signs.Rows, Columns), new Matrix(signs.Rows, Columns));
        block.Scaled.Multiply(signs, now.Primal, workspace);
        block.AddDuals([.. weights.ToArray().Select(weight => -weight), 1], signs, now.Primal, workspace);
        workspace.Thin.Assign(block.Factor, workspace.Thin.Inner(block.Factor, signs), now.Dual);
    }

    /// <summary>Remembers the last look.</summary>
    public void Mark() => marked = now;

    /// <summary>Shows the metric the last look, with the kernel values at x.</summary>
    public void Observe(double residualNorm, bool trustMovement, Workspace workspace)
    {
        var image = new Matrix(signs.Rows, Columns);
        block.Scaled.Multiply(signs, image, workspace);
        RowMetric metric = block.Scaled.Metric;
        metric.ObserveNoise(Distances(image, now.Primal), residualNorm);
        if (trustMovement && marked is { } before)
            metric.ObserveMovement(Distances(before.Primal, now.Primal), Distances(before.Dual, now.Dual));
        marked = null;
    }

    private static double[] Distances(Matrix a, Matrix b)
    {
        var distances = new double[a.Rows];
        Span<double> difference = stackalloc double[Columns];
        for (int row = 0; row < a.Rows; row++)
        {
            Vectors.Subtract(a.Row(row), b.Row(row), difference);
            distances[row] = Vectors.Norm(difference);
        }

        return distances;
    }

    private static Matrix RandomSigns(int rows)
    {
        var random = new Random(2);
        var signs = new Matrix(rows, Columns);
        for (int at = 0; at < signs.Data.Length; at++)
            signs.Data[at] = (2 * random.Next(2) - 1) / Math.Sqrt(Columns);
        return signs;
    }
}
