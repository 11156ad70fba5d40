namespace V2RDM.Calculations;

/// <summary>The kind of wavefunction behind an <see cref="UpperBound"/>.</summary>
public enum UpperBoundMethod
{
    /// <summary>Full configuration interaction, so that the bound is the exact energy.</summary>
    Fci,

    /// <summary>Selected configuration interaction.</summary>
    SelectedCi,

    /// <summary>A matrix product state, from the program chemps2.</summary>
    Dmrg,
}

/// <summary>The method that is to give the upper side of a bracket.</summary>
public enum UpperBoundChoice
{
    /// <summary>Whichever narrows it most, as their early progress shows.</summary>
    Auto,

    /// <summary>Full configuration interaction.</summary>
    Fci,

    /// <summary>Selected configuration interaction.</summary>
    SelectedCi,

    /// <summary>DMRG. The program chemps2 must be on PATH, or be named by the variable V2RDM_CHEMPS2.</summary>
    Dmrg,
}

/// <summary>
/// The energy of a wavefunction of the requested spin, which the exact energy of that spin is not above.
/// </summary>
public sealed class UpperBound
{
    /// <summary>The rounding of an expectation value, relative to its electronic part.</summary>
    private const double Rounding = 1e-13;

    internal UpperBound(double energy, double constant, UpperBoundMethod method, long determinants)
    {
        Energy = Math.BitIncrement(energy + Rounding * Math.Abs(energy - constant));
        Method = method;
        Determinants = determinants;
    }

    /// <summary>In hartree, constant included.</summary>
    public double Energy { get; }

    /// <summary>How the wavefunction was found.</summary>
    public UpperBoundMethod Method { get; }

    /// <summary>The determinants of the wavefunction; 0 for DMRG.</summary>
    public long Determinants { get; }

    /// <summary>For DMRG, the most spin multiplets that it kept on a bond; otherwise null.</summary>
    public int? States { get; internal init; }
}
