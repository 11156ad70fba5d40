using V2RDM.Sdp;

namespace V2RDM.Representability;

/// <summary>A saved choice of <see cref="WorkingOrbitals"/>.</summary>
/// <param name="Localised">Whether each is a localised one.</param>
/// <param name="Orbitals">Row-major, as rows over the Hamiltonian's.</param>
internal sealed record OrbitalChoice(bool[] Localised, double[] Orbitals) : BasisState;
