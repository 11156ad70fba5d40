namespace V2RDM.Hamiltonians;

/// <summary>How one direction of a lattice ends. One of one or two sites has no edge to cross, and is open.</summary>
public enum Boundary
{
    /// <summary>It closes into a ring.</summary>
    Periodic,

    /// <summary>It closes into a ring, and a hop across the edge changes sign.</summary>
    Antiperiodic,

    /// <summary>It does not close.</summary>
    Open,
}
