using System.Numerics;
using V2RDM.Numerics;

namespace V2RDM.Sdp;

/// <summary>The kernels and borders of the structured blocks at one x.</summary>
internal sealed class KernelValues<T>(StructuredBlocks structure, WorkerTeam team)
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private readonly double[] entries = new double[structure.Entries.Count];

    public Strided<T>[] Kernels { get; } = Array.ConvertAll(structure.KernelSides, side => new Strided<T>(side, side));

    public Matrix Border(int block) => structure.Border(entries, block);

    public void MoveTo(double[] x)
    {
        structure.Entries.Multiply(x, entries, team);
        team.For(Kernels.Length, (k, _) => Packed.Unpack(entries.AsSpan(structure.KernelStarts[k]), Kernels[k]));
    }
}
