using V2RDM.Numerics;

namespace V2RDM.Sdp;

/// <summary>
/// One block's part of the iterate s = M − Z. How it is stored, and how it is split into M and Z, is the block's own
/// affair, so neighbours may differ. Different blocks may be worked on by different threads at once.
/// </summary>
internal abstract class IterateBlock(BlockMetric metric)
{
    public BlockMetric Metric { get; } = metric;

    /// <summary>Sets M to the block's value at x, and Z to zero. The metric must still be the identity.</summary>
    public abstract void StartAt(double[] x);

    /// <summary>Splits s into its positive part M and its negative part Z. Allocates nothing.</summary>
    /// <param name="solver">The calling worker's.</param>
    /// <param name="helpers">Threads that may share the work, if any.</param>
    public abstract void Project(Eigensolver solver, WorkerTeam? helpers);

    /// <summary>Adds a multiple of the identity to the Z of the last projection.</summary>
    public abstract void ShiftDual(double margin);

    /// <summary>Remembers M and Z, for <see cref="Observe"/> to compare with.</summary>
    public abstract void Mark();

    /// <summary>Shows the metric the residual and the movement since the mark.</summary>
    /// <returns>Whether the block needs to be centred afresh.</returns>
    public abstract bool Observe(double residualNorm, bool trustMovement);

    /// <summary>Changes the metric, and carries s along.</summary>
    /// <param name="recentre">Whether to find new means too.</param>
    /// <param name="rotation">An orthogonal change of rows to make first, if any.</param>
    public abstract void ChangeMetric(bool recentre, Matrix? rotation);

    /// <summary>Multiplies the Z of the last projection, and makes s the difference again.</summary>
    public abstract void ScaleDual(double factor);

    /// <summary>
    /// Moves the scales of the metric toward 1, and carries the M and Z of the last projection along.
    /// </summary>
    public abstract void NarrowMetric();
}
