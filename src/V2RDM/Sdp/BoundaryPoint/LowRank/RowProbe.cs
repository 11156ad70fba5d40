using System.Numerics;
using System.Runtime.CompilerServices;
using V2RDM.Numerics;

namespace V2RDM.Sdp;

/// <summary>
/// Gives the metric of a structured block the norms of the rows of f, and of the movement of M and Z. A product with
/// some random columns keeps each norm to about a sixth, which is all that the metric needs.
/// </summary>
/// <param name="block">The block.</param>
/// <param name="allSigns">See <see cref="RandomSigns"/>; at least as many rows as it has.</param>
internal sealed class RowProbe<T>(LowRankBlock<T> block, Strided<T> allSigns)
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private const int Columns = 16;

    private readonly Strided<T> signs = allSigns.RowRange(0, block.Scaled.Block.Size);

    /// <summary>M and Z times the signs, at the last look.</summary>
    private readonly Strided<T> primal = new(block.Scaled.Block.Size, Columns);
    private readonly Strided<T> dual = new(block.Scaled.Block.Size, Columns);
    private bool isMarked;

    /// <summary>How far each row has moved from the mark to the last look.</summary>
    private (double[] Primal, double[] Dual)? movement;

    public static double BytesPerRow => 2 * Columns * Unsafe.SizeOf<T>();

    /// <summary>The random columns, which all blocks share.</summary>
    public static Strided<T> RandomSigns(int rows)
    {
        var random = new Random(2);
        var signs = new Strided<T>(rows, Columns);
        for (int at = 0; at < signs.Data.Length; at++)
            signs.Data[at] = T.CreateTruncating((2 * random.Next(2) - 1) / Math.Sqrt(Columns));
        return signs;
    }

    /// <summary>Looks at M = T M(u) Tᵀ − Y + Z and at Z, with the kernel values at u.</summary>
    /// <param name="weights">Y, as weights on the duals before the newest.</param>
    /// <param name="workspace">The threads.</param>
    public void Look(ReadOnlySpan<double> weights, Workspace<T> workspace)
    {
        Strided<T> newPrimal = workspace.Images.Shape(signs.Rows, Columns);
        Strided<T> newDual = workspace.DualImages.Shape(signs.Rows, Columns);
        block.Scaled.Multiply(signs, newPrimal, workspace);
        block.AddDuals([.. weights.ToArray().Select(weight => -weight), 1], signs, newPrimal, workspace);
        workspace.Thin.Assign(block.Factor, workspace.Thin.Inner(block.Factor, signs), newDual);
        movement = isMarked ? (Distances(primal, newPrimal), Distances(dual, newDual)) : null;
        isMarked = false;
        newPrimal.CopyTo(primal);
        newDual.CopyTo(dual);
    }

    /// <summary>Remembers the last look.</summary>
    public void Mark() => isMarked = true;

    /// <summary>Shows the metric the last look, with the kernel values at x.</summary>
    public void Observe(double residualNorm, bool trustMovement, Workspace<T> workspace)
    {
        Strided<T> image = workspace.Images.Shape(signs.Rows, Columns);
        block.Scaled.Multiply(signs, image, workspace);
        RowMetric metric = block.Scaled.Metric;
        metric.ObserveNoise(Distances(image, primal), residualNorm);
        if (trustMovement && movement is { } moved)
            metric.ObserveMovement(moved.Primal, moved.Dual);
        movement = null;
    }

    private static double[] Distances(Strided<T> a, Strided<T> b)
    {
        var distances = new double[a.Rows];
        for (int row = 0; row < a.Rows; row++)
        {
            Span<T> first = a.Row(row);
            Span<T> second = b.Row(row);
            T square = T.Zero;
            for (int j = 0; j < first.Length; j++)
                square += (first[j] - second[j]) * (first[j] - second[j]);
            distances[row] = Math.Sqrt(double.CreateTruncating(square));
        }

        return distances;
    }
}
