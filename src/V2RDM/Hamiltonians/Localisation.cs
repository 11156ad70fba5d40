using V2RDM.Numerics;

namespace V2RDM.Hamiltonians;

/// <summary>
/// Edmiston-Ruedenberg localisation, which needs only the integrals: Jacobi rotations that maximise Σ (pp|pp).
/// </summary>
internal static class Localisation
{
    /// <summary>The orbitals serve as a preconditioner, so a rough optimum will do.</summary>
    private const double SmallAngle = 3e-3;

    private const int MostSweeps = 20;

    /// <summary>Localises some orbitals among themselves, and returns the new ones as rows over those.</summary>
    public static Matrix Of(Integrals integrals, int[] orbitals)
    {
        int n = orbitals.Length;
        double[] g = integrals.Select(orbitals).TwoBodyTensor();
        double G(int p, int q, int r, int s) => g[((p * n + q) * n + r) * n + s];
        var rotation = Matrix.Identity(n);
        bool moving = true;
        for (int sweep = 0; sweep < MostSweeps && moving; sweep++)
        {
            moving = false;
            foreach (int[] pair in Combinations.Tuples(n, 2))
            {
                // Rotating by θ changes the sum by cosine · cos 4θ + sine · sin 4θ, and a constant.
                int i = pair[0];
                int j = pair[1];
                double cosine = (G(i, i, i, i) + G(j, j, j, j) - 2 * G(i, i, j, j)) / 4 - G(i, j, i, j);
                double sine = G(i, i, i, j) - G(j, j, i, j);
                double angle = Math.Atan2(sine, cosine) / 4;
                bool flat = Math.Abs(cosine) + Math.Abs(sine) < 1e-8 * Math.Abs(G(i, i, i, i));
                if (Math.Abs(angle) < SmallAngle || flat)
                    continue;
                moving = true;
                Rotate(rotation.Data, n, n, i, j, angle);
                for (int stride = 1; stride < g.Length; stride *= n)
                    Rotate(g, n, stride, i, j, angle);
            }
        }

        return rotation;
    }

    /// <summary>Mixes the values i and j of the tensor index that has the given stride.</summary>
    private static void Rotate(double[] tensor, int n, int stride, int i, int j, double angle)
    {
        (double sine, double cosine) = Math.SinCos(angle);
        for (int first = 0; first < tensor.Length; first += n * stride)
        {
            for (int at = first; at < first + stride; at++)
            {
                double a = tensor[at + i * stride];
                double b = tensor[at + j * stride];
                tensor[at + i * stride] = cosine * a + sine * b;
                tensor[at + j * stride] = cosine * b - sine * a;
            }
        }
    }
}
