using V2RDM.Sdp;

namespace V2RDM.Calculations;

/// <summary>What a checkpoint holds.</summary>
/// <param name="Iterations">Those of all stages so far.</param>
/// <param name="Stage">The state of the stage that was running.</param>
/// <param name="LowerBound">The best certified bound so far, if there is one.</param>
internal sealed record SavedRun(int Iterations, Stage Stage, double? LowerBound);

/// <summary>The state of one stage of a calculation.</summary>
internal abstract record Stage;

/// <summary>The state of the solver, which only it reads.</summary>
internal sealed record SolverStage(SolverState State) : Stage;

/// <summary>The orbitals that CASSCF has reached, row-major, as rows over the input's.</summary>
internal sealed record OrbitalStage(double[] Orbitals) : Stage;
