using V2RDM.Numerics;

namespace V2RDM;

/// <summary>What all stages of one calculation share.</summary>
/// <param name="Limits">The clock, the count of iterations and the caller's requests.</param>
/// <param name="Team">The threads.</param>
internal sealed record RunContext(RunLimits Limits, WorkerTeam Team);
