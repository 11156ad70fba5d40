namespace V2RDM.Rdms;

/// <summary>One trace condition.</summary>
/// <param name="Order">The number of particles.</param>
/// <param name="Name">
/// What is traced, such as <c>Delta(1,0; 1,0)</c> for a block of the cumulant between (λ, μ) and (λ′, μ′).
/// </param>
/// <param name="Expected">Its value in a state with the claimed quantum numbers.</param>
/// <param name="Actual">Its value in the RDMs.</param>
public sealed record TraceCheck(int Order, string Name, double Expected, double Actual);
