using V2RDM.Numerics;

namespace V2RDM.Sdp;

/// <summary>
/// The matrices of all dense blocks, packed end to end and padded to whole segments, so that the linear solve and the
/// acceleration can treat them as vectors. All are in the metric.
/// </summary>
internal sealed class BlockStack
{
    public BlockStack(int packedLength)
    {
        Length = PaddedLength(packedLength);
        Point = new double[Length];
        Primal = new double[Length];
        Reflection = new double[Length];
        Residual = new double[Length];
        MarkedPrimal = new double[Length];
        MarkedDual = new double[Length];
        Scratch = new double[Length];
    }

    public int Length { get; }

    /// <summary>s = M − Z.</summary>
    public double[] Point { get; }

    /// <summary>M, the positive part of s.</summary>
    public double[] Primal { get; }

    /// <summary>2M − s, which is M + Z.</summary>
    public double[] Reflection { get; }

    /// <summary>f = Lx + l − M.</summary>
    public double[] Residual { get; }

    /// <summary>M at the last mark of the <see cref="MetricSchedule"/>.</summary>
    public double[] MarkedPrimal { get; }

    /// <summary>Z at the same time.</summary>
    public double[] MarkedDual { get; }

    /// <summary>
    /// Holds nothing from one step to the next. A step that needs a whole stack borrows it under its own name.
    /// </summary>
    public double[] Scratch { get; }

    /// <summary>The seven vectors above.</summary>
    public static double Bytes(double packedLength) => 7 * sizeof(double) * packedLength;

    public static int PaddedLength(int packedLength) => Simd.RoundUp(packedLength, Anderson.Segment);
}
