using V2RDM.Spin;

namespace V2RDM.Formats;

/// <summary>What the reader is told instead of taking it from the file.</summary>
public sealed record FcidumpOptions
{
    /// <summary>Replaces NELEC. If MS2 does not fit it, the lowest spin becomes the default.</summary>
    public int? Electrons { get; init; }

    /// <summary>Stands in for MS2/2 where the header's value is impossible.</summary>
    public HalfInteger? SpinProjection { get; init; }

    /// <summary>The orbitals are spinors, although the file does not say so.</summary>
    public bool Spinors { get; init; }

    /// <summary>The two-electron records are ⟨ij|kl⟩ = (ik|jl), in physicists' order.</summary>
    public bool PhysicistOrder { get; init; }
}
