using V2RDM.Numerics;

namespace V2RDM.Sdp;

/// <summary>
/// A block that is stored in full, in the <see cref="BlockStack"/>, and split by its eigendecomposition.
/// </summary>
/// <param name="block">Its entries.</param>
/// <param name="stack">The storage.</param>
/// <param name="offset">Where its part of each vector of the stack begins.</param>
internal sealed class DenseBlock(Block block, BlockStack stack, int offset) : IterateBlock(new BlockMetric(block))
{
    private readonly int length = Packed.Length(block.Size);

    private Span<double> Point => Part(stack.Point);

    private Span<double> Primal => Part(stack.Primal);

    public override void StartAt(double[] x) => block.Entries.Multiply(x, Point);

    public override void Project(Eigensolver solver, WorkerTeam? helpers)
    {
        Span<double> reflection = Part(stack.Reflection);
        solver.Project(Point, block.Size, Primal, helpers);
        WriteDual(reflection);
        Vectors.AddScaled(1, Primal, reflection);
    }

    public override void ShiftDual(double margin)
    {
        Span<double> reflection = Part(stack.Reflection);
        for (int i = 0; i < block.Size; i++)
            reflection[Packed.Index(block.Size, i, i)] += margin;
    }

    public override void Mark()
    {
        Primal.CopyTo(Part(stack.MarkedPrimal));
        WriteDual(Part(stack.MarkedDual));
    }

    public override bool Observe(double residualNorm, bool trustMovement)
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

    public override void ChangeMetric(bool recentre, Matrix? rotation)
    {
        Span<double> dual = Part(stack.Scratch);
        WriteDual(dual);
        if (recentre)
            Metric.Rebase(Primal, dual, rotation);
        Metric.Rebalance(Primal, dual);
        Vectors.Subtract(Primal, dual, Point);
    }

    public override void ScaleDual(double factor)
    {
        // M − factor · Z = (1 − factor) M + factor · s.
        Vectors.Scale(factor, Point, Point);
        Vectors.AddScaled(1 - factor, Primal, Point);
    }

    public override void NarrowMetric()
    {
        Span<double> dual = Part(stack.Scratch);
        WriteDual(dual);
        Metric.Narrow(Primal, dual);
        Vectors.Subtract(Primal, dual, Point);
    }

    /// <summary>Z = M − s.</summary>
    private void WriteDual(Span<double> destination) => Vectors.Subtract(Primal, Point, destination);

    private Span<double> Part(double[] vector) => vector.AsSpan(offset, length);
}
