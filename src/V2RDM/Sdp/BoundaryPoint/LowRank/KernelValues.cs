using System.Numerics;
using System.Runtime.CompilerServices;
using V2RDM.Numerics;

namespace V2RDM.Sdp;

/// <summary>The kernels and borders of the structured blocks at one x.</summary>
internal sealed class KernelValues<T>(StructuredBlocks structure, WorkerTeam team)
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private readonly double[] entries = new double[structure.Entries.Count];

    public Strided<T>[] Kernels { get; } = Array.ConvertAll(structure.KernelSides, side => new Strided<T>(side, side));

    /// <summary>Each element is held packed, and then twice in a kernel or once in a block's edge.</summary>
    public static double Bytes(DividedShape shape) =>
        (sizeof(double) + 2 * Unsafe.SizeOf<T>()) * shape.StructuredElements;

    public Matrix Border(int block) => structure.Border(entries, block);

    public void MoveTo(double[] elements)
    {
        structure.Entries.Multiply(elements, entries, team);
        team.For(Kernels.Length, (k, _) => Packed.Unpack(entries.AsSpan(structure.KernelStarts[k]), Kernels[k]));
    }
}
