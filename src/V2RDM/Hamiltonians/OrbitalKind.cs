namespace V2RDM.Hamiltonians;

/// <summary>
/// What the one-particle functions of a Hamiltonian are, which decides the quantum numbers that can be fixed.
/// </summary>
public enum OrbitalKind
{
    /// <summary>Spatial orbitals shared by both spins, and a spin-free Hamiltonian: S and M are conserved.</summary>
    Restricted,

    /// <summary>
    /// Different orbitals for α and β. M is conserved; S² is undefined, since their overlaps are unknown.
    /// </summary>
    Unrestricted,

    /// <summary>
    /// Spatial orbitals shared by both spins, and a Hamiltonian that acts on spin. S² is defined, and need not be
    /// conserved.
    /// </summary>
    SpinOrbitals,

    /// <summary>Functions with no spin label, each holding one electron.</summary>
    Spinors,
}
