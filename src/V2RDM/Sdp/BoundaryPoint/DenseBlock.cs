using V2RDM.Numerics;

namespace V2RDM.Sdp;

/// <summary>
/// A block that is stored in full, in the <see cref="BlockStack"/>, and split by its eigendecomposition.
/// Different blocks may be worked on by different threads at once.
/// </summary>
/// <param name="block">Its entries.</param>
/// <param name="rule">What its rows aim for.</param>
/// <param name="stack">The storage.</param>
/// <param name="offset">Where its part of each vector of the stack begins.</param>
internal sealed class DenseBlock(Block block, BalanceRule rule, BlockStack stack, int offset)
{
    private readonly int length = Packed.Length(block.Size);

    private Span<double> Point => Part(stack.Point);

    private Span<double> Primal => Part(stack.Primal);

    /// <summary>Sets M to the block's value at x, and Z to zero. The metric must still be the identity.</summary>
    public void StartAt(double[] x) => block.Entries.Multiply(x, Point);

    /// <summary>Splits s into its positive part M and its negative part Z. Allocates nothing.</summary>
    /// <param name="solver">The calling worker's.</param>
    /// <param name="helpers">Threads that may share the work, if any.</param>
    public void Project(Eigensolver solver, WorkerTeam? helpers)
    {
        Span<double> reflection = Part(stack.Reflection);
        solver.Project(Point, block.Size, Primal, helpers);
        WriteDual(reflection);
        Vectors.AddScaled(1, Primal, reflection);
    }

    /// <summary>Adds a multiple of the identity to the Z of the last projection.</summary>
    public void ShiftDual(double margin)
    {
        Span<double> reflection = Part(stack.Reflection);
        for (int i = 0; i < block.Size; i++)
            reflection[Packed.Index(block.Size, i, i)] += margin;
    }

    /// <summary>Remembers M and Z, for <see cref="Observe"/> to compare with.</summary>
    public void Mark()
    {
        Primal.CopyTo(Part(stack.MarkedPrimal));
        WriteDual(Part(stack.MarkedDual));
    }

    /// <summary>Shows the metric the residual and the movement since the mark.</summary>
    /// <returns>Whether the block needs to be centred afresh.</returns>
    public bool Observe(double residualNorm, bool trustMovement)
    {
        Span<double> movement = Part(stack.Scratch);
        Vectors.Subtract(Part(stack.MarkedPrimal), Primal, movement);
        double[] movedPrimal = Packed.RowNorms(movement, block.Size);
        WriteDual(movement);
        Vectors.Subtract(Part(stack.MarkedDual), movement, movement);
        double[] movedDual = Packed.RowNorms(movement, block.Size);

        Metric.ObserveNoise(Packed.RowNorms(Part(stack.Residual), block.Size), residualNorm);
        if (trustMovement)
            Metric.ObserveMovement(movedPrimal, movedDual);
        return Metric.CentreIsStale(Primal);
    }

    /// <summary>Changes the metric, and carries s along.</summary>
    /// <param name="recentre">Whether to find new means too.</param>
    /// <param name="rotation">An orthogonal change of rows to make first, if any.</param>
    public void ChangeMetric(bool recentre, Matrix? rotation)
    {
        Span<double> dual = Part(stack.Scratch);
        WriteDual(dual);
        if (recentre)
            Metric.Rebase(Primal, dual, rotation);
        Metric.Rebalance(Primal, dual);
        Vectors.Subtract(Primal, dual, Point);
    }

    /// <summary>Multiplies the Z of the last projection, and makes s the difference again.</summary>
    public void ScaleDual(double factor)
    {
        // M − factor · Z = (1 − factor) M + factor · s.
        Vectors.Scale(factor, Point, Point);
        Vectors.AddScaled(1 - factor, Primal, Point);
    }

    /// <summary>Changes the scales of the metric, and carries the M and Z of the last projection along.</summary>
    public void Rescale(Action<RowMetric> change)
    {
        Span<double> dual = Part(stack.Scratch);
        WriteDual(dual);
        change(Metric);
        Metric.ApplySteps(Primal, dual);
        Vectors.Subtract(Primal, dual, Point);
    }

    public BlockMetric Metric { get; } = new(block, rule);

    /// <summary>Z = M − s.</summary>
    private void WriteDual(Span<double> destination) => Vectors.Subtract(Primal, Point, destination);

    private Span<double> Part(double[] vector) => vector.AsSpan(offset, length);
}
