namespace V2RDM;

/// <summary>The parts of a calculation whose time is reported.</summary>
public enum Phase
{
    /// <summary>Finding the symmetry, generating the SDP, and the first factorisation.</summary>
    Setup,

    /// <summary>Eigendecompositions: the projection onto the cone, or the interior-point scaling and steps.</summary>
    Projection,

    /// <summary>The linear system of each iteration.</summary>
    LinearSolve,

    /// <summary>The residual and Anderson acceleration.</summary>
    Acceleration,

    /// <summary>Updating the metric and the working orbitals, and factorising again.</summary>
    Metric,

    /// <summary>Checking the dual point and evaluating the certified bound.</summary>
    Certificate,

    /// <summary>Everything else: RDMs, checkpoints.</summary>
    Other,

    /// <summary>Orbital optimisation: the integrals in each new set of orbitals, and the gradient there.</summary>
    Orbitals,

    /// <summary>Dynamic correlation, with the turning of its integrals.</summary>
    Correlation,

    /// <summary>The refinement: FCI and the conditions in its inner spaces.</summary>
    Refinement,
}
