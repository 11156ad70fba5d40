namespace V2RDM.Calculations;

/// <summary>The kind of wavefunction behind an <see cref="UpperBound"/>.</summary>
public enum UpperBoundMethod
{
    /// <summary>Full configuration interaction, so that the bound is the exact energy.</summary>
    Fci,

    /// <summary>Selected configuration interaction.</summary>
    SelectedCi,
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

    /// <summary>The determinants of the wavefunction.</summary>
    public long Determinants { get; }
}
