using V2RDM.Numerics;

namespace V2RDM.Sdp;

/// <summary>The kernels and borders of the structured blocks at one x.</summary>
internal sealed class KernelValues(StructuredBlocks structure, WorkerTeam team)
{
    private readonly double[] entries = new double[structure.Entries.Count];

    public Matrix[] Kernels { get; } = Array.ConvertAll(structure.KernelSides, side => new Matrix(side, side));

    public Matrix Border(int block) => structure.Border(entries, block);

    public void MoveTo(double[] x)
    {
        structure.Entries.Multiply(x, entries, team);
        team.For(Kernels.Length, (k, _) => Packed.Unpack(entries.AsSpan(structure.KernelStarts[k]), Kernels[k]));
    }
}
