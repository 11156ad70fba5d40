using V2RDM.Representability;
using V2RDM.Sdp;

namespace V2RDM.Calculations;

/// <summary>What a checkpoint holds.</summary>
/// <param name="Iterations">Those of all stages so far.</param>
/// <param name="Stage">The state of the stage that was running.</param>
/// <param name="LowerBound">The best certified bound so far, if there is one.</param>
internal sealed record SavedRun(int Iterations, Stage Stage, double? LowerBound);

/// <summary>The state of one stage of a calculation.</summary>
internal abstract record Stage;

/// <summary>A state of the boundary-point method, with the orbitals that it is in.</summary>
internal sealed record BoundaryPointStage(OrbitalChoice Orbitals, BoundaryPointState Solver) : Stage
{
    /// <summary>Whether the run has given up symmetry for localised orbitals.</summary>
    public bool WithoutSymmetry { get; init; }
}

/// <summary>A state of the interior-point method.</summary>
internal sealed record InteriorPointStage(InteriorPointState Solver) : Stage;

/// <summary>The orbitals that CASSCF has reached, row-major, as rows over the input's.</summary>
internal sealed record OrbitalStage(double[] Orbitals) : Stage;
