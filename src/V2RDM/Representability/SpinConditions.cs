namespace V2RDM.Representability;

/// <summary>How a total spin is imposed.</summary>
public enum SpinConditions
{
    /// <summary>
    /// One block for each total spin that a condition's operators can reach. Every M has the same, tighter bound.
    /// </summary>
    Coupled,

    /// <summary>
    /// Blocks by spin projection with the S, M trace conditions; at |M| = S also ⟨X S±⟩ = 0. What other v2RDM codes
    /// solve.
    /// </summary>
    Trace,
}
