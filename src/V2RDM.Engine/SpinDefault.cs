using V2RDM.Calculations;
using V2RDM.Hamiltonians;

namespace V2RDM.Engine;

/// <summary>Where the spin of a run came from, if its user did not choose it.</summary>
internal enum SpinDefault
{
    /// <summary>It was chosen, or is free.</summary>
    None,

    /// <summary>A file's MS2.</summary>
    Header,

    /// <summary>The lowest of a lattice, whose ground state may have another.</summary>
    Lowest,

    /// <summary>The lowest of a lattice, which a theorem shows to be that of its ground state.</summary>
    LowestByTheorem,
}

/// <summary>What both front ends say of a <see cref="SpinDefault"/>.</summary>
internal static class SpinDefaults
{
    public static SpinDefault Of(Loaded loaded, CalculationOptions options)
    {
        Hamiltonian input = loaded.Hamiltonian;
        if (options is not { Spin: null, AnySpin: false } || input.Kind != OrbitalKind.Restricted)
            return SpinDefault.None;
        if (loaded.HasSpinOfHeader)
            return SpinDefault.Header;
        if (input.Origin.Lattice is not { } lattice || options.Ms is not null)
            return SpinDefault.None;
        bool isProved = options.ActiveSpace is null && lattice.GroundStateHasLowestSpin(input.Electrons);
        return isProved ? SpinDefault.LowestByTheorem : SpinDefault.Lowest;
    }

    /// <summary>Null if there is nothing to say.</summary>
    public static Remark? Notice(this SpinDefault source, bool isSinglet)
    {
        string other = isSinglet ? "a triplet" : "a higher spin";
        return source switch
        {
            SpinDefault.Header => new($"The spin comes from MS2; {other} may lie lower. Choose with {Setting.Spin}."),
            SpinDefault.Lowest => new($"The lowest spin was taken; {other} may lie lower. Choose with {Setting.Spin}."),
            SpinDefault.LowestByTheorem => new(
                $"By Lieb's theorems the ground state has this spin. Others: {Setting.Spin}."
            ),
            _ => null,
        };
    }
}
