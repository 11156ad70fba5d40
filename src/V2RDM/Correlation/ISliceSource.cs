using V2RDM.Numerics;

namespace V2RDM.Correlation;

/// <summary>The integrals of real orbitals that are ordered core, active, virtual. Energies are in hartree.</summary>
internal interface ISliceSource
{
    /// <summary>f: h plus the field of the core.</summary>
    Matrix CoreFock { get; }

    /// <summary>F: f plus the field of the active electrons.</summary>
    Matrix Fock { get; }

    /// <summary>The size that a slice should keep to. It has at least one orbital, and changes no result.</summary>
    double BatchBytes { get; }

    /// <summary>Sets the orbitals of all later slices.</summary>
    /// <param name="orbitals">As rows over those of the Fock matrices. They may be fewer.</param>
    /// <param name="occupied">So many of them, the first, are core or active.</param>
    void Use(Matrix orbitals, int occupied);

    /// <summary>(o p|o′ q) at [o, p, o′, q], where o and o′ are occupied.</summary>
    DenseTensor Slice(Range o, Range p, Range otherO, Range q);
}
