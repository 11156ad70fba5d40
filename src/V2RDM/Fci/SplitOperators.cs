using V2RDM.Numerics;
using V2RDM.Spin;

namespace V2RDM.Fci;

/// <summary>
/// The operators on the determinants of one division of the electrons into α and β. A vector holds its real parts, and
/// then any imaginary ones.
/// </summary>
/// <param name="Real">The real part of H, with any penalty on the spin.</param>
/// <param name="Imaginary">Its imaginary part, if any.</param>
/// <param name="Casimir">S², if H is to be projected onto a spin.</param>
internal sealed record SplitOperators(Sigma Real, Sigma? Imaginary, Sigma? Casimir)
{
    /// <summary>The diagonal of H, as long as a vector.</summary>
    public double[] Diagonal(DeterminantSpace space)
    {
        double[] diagonal = Real.Diagonal(space);
        return Imaginary is null ? diagonal : [.. diagonal, .. diagonal];
    }

    /// <summary>y = H x.</summary>
    public void ApplyHamiltonian(DeterminantSpace space, double[] x, double[] y)
    {
        ApplyReal(Real, space, x, y);
        Imaginary?.Add(space, -1, x, space.Dimension, y, 0);
        Imaginary?.Add(space, 1, x, 0, y, space.Dimension);
    }

    /// <summary>
    /// Löwdin's projector, in place: the product of (S² − s(s + 1)) over every other spin s, normalised.
    /// </summary>
    public void ProjectOntoSpin(DeterminantSpace space, HalfInteger wanted, HalfInteger highest, double[] x)
    {
        var image = new double[x.Length];
        for (int twice = highest.Twice; twice >= 0; twice -= 2)
        {
            if (twice == wanted.Twice)
                continue;
            double other = HalfInteger.FromTwice(twice).Casimir;
            ApplyReal(Casimir!, space, x, image);
            Vectors.AddScaled(-other, x, image);
            Vectors.Scale(1 / (wanted.Casimir - other), image, x);
        }
    }

    private static void ApplyReal(Sigma sigma, DeterminantSpace space, double[] x, double[] y)
    {
        Array.Clear(y);
        for (int first = 0; first < x.Length; first += space.Dimension)
            sigma.Add(space, 1, x, first, y, first);
    }
}
