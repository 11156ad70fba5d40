using System.Numerics;
using System.Runtime.CompilerServices;
using V2RDM.Numerics;

namespace V2RDM.Sdp;

/// <summary>The threads that work on one structured block at a time, and their scratch memory.</summary>
internal sealed class Workspace<T>(WorkerTeam team)
    where T : unmanaged, IFloatingPointIeee754<T>
{
    /// <summary>The spread, and five thin matrices in the buffers after it.</summary>
    public static double Bytes(double rows, double width) =>
        (StructuredBlock.SpreadPerRow + 5) * rows * width * Unsafe.SizeOf<T>();

    public WorkerTeam Team => team;

    public Thin<T> Thin { get; } = new(team);

    /// <summary>For each worker, the rows of a thin matrix that some copies of a kernel act on.</summary>
    public MatrixBuffer<T>[] Gathered { get; } = [.. Enumerable.Range(0, team.Size).Select(_ => new MatrixBuffer<T>())];

    /// <summary>What all the copies make of them.</summary>
    public MatrixBuffer<T> Spread { get; } = new();

    /// <summary>A block times a thin matrix.</summary>
    public MatrixBuffer<T> Images { get; } = new();

    /// <summary>A dual times a thin matrix.</summary>
    public MatrixBuffer<T> DualImages { get; } = new();

    /// <summary>The vectors of a tracker on their way to the next step.</summary>
    public MatrixBuffer<T> Moved { get; } = new();
}
