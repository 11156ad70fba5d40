using V2RDM.Numerics;

namespace V2RDM.Sdp;

/// <summary>The threads that work on one structured block at a time, and their scratch memory.</summary>
internal sealed class Workspace(WorkerTeam team)
{
    public WorkerTeam Team => team;

    public Thin Thin { get; } = new(team);

    /// <summary>For each worker, the rows of a thin matrix that some copies of a kernel act on.</summary>
    public MatrixBuffer[] Gathered { get; } = [.. Enumerable.Range(0, team.Size).Select(_ => new MatrixBuffer())];

    /// <summary>What all the copies make of them.</summary>
    public MatrixBuffer Spread { get; } = new();

    /// <summary>A block times a thin matrix.</summary>
    public MatrixBuffer Images { get; } = new();
}
