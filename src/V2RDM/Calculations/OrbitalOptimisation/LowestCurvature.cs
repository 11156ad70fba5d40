using V2RDM.Numerics;

namespace V2RDM.Calculations;

/// <summary>
/// Looks for a direction of negative curvature, by Lanczos's method from a random start. The Hessian is scaled by an
/// estimate of its diagonal, which changes no sign, and gathers the spectrum near 1, so that a negative value stands
/// out.
/// </summary>
internal static class LowestCurvature
{
    private const int MostProducts = 30;

    /// <summary>A random start may hold little of the lowest direction, which takes so many products to show.</summary>
    private const int LeastProducts = 14;

    /// <summary>A value has settled when its residual is this share of it.</summary>
    private const double Settled = 0.25;

    /// <summary>A value below this is clear of any noise in the products.</summary>
    private const double ClearlyNegative = -0.01;

    /// <param name="stiffness">The positive estimate of the diagonal.</param>
    /// <param name="multiply">The Hessian times a direction, which may be a little noisy.</param>
    /// <returns>A direction along which the curvature is negative; null if none was found.</returns>
    public static double[]? FindNegative(double[] stiffness, Func<double[], double[]> multiply)
    {
        double[] Scaled(double[] vector) => [.. vector.Select((value, i) => value / Math.Sqrt(stiffness[i]))];
        var random = new Random(1);
        double[] next = Array.ConvertAll(stiffness, value => (random.NextDouble() - 0.5) / Math.Sqrt(value));
        List<double[]> basis = [];
        List<double[]> images = [];
        double value = 0;
        double[] direction = [];
        while (basis.Count < Math.Min(MostProducts, stiffness.Length) && TryOrthonormalise(next, basis))
        {
            basis.Add(next);
            images.Add(Scaled(multiply(Scaled(next))));
            (double[] values, Matrix vectors) = Eigensolver.Decompose(Projected(basis, images));
            value = values[0];
            direction = Combine(basis, vectors.Row(0));
            double[] residual = Combine(images, vectors.Row(0));
            Vectors.AddScaled(-value, direction, residual);
            bool settled = Vectors.Norm(residual) < Settled * Math.Abs(value);
            if (settled && (value < ClearlyNegative || basis.Count >= LeastProducts))
                break;
            next = [.. images[^1]];
        }

        return value < 0 ? Scaled(direction) : null;
    }

    private static bool TryOrthonormalise(double[] vector, List<double[]> basis)
    {
        double before = Vectors.Norm(vector);
        for (int pass = 0; pass < 2; pass++)
        {
            foreach (double[] earlier in basis)
                Vectors.AddScaled(-Vectors.Dot(earlier, vector), earlier, vector);
        }

        double after = Vectors.Norm(vector);
        Vectors.Scale(1 / after, vector, vector);
        return after > 1e-10 * before;
    }

    private static Matrix Projected(List<double[]> basis, List<double[]> images)
    {
        var projected = new Matrix(basis.Count, basis.Count);
        for (int i = 0; i < basis.Count; i++)
        {
            for (int j = 0; j < basis.Count; j++)
                projected[i, j] = (Vectors.Dot(basis[i], images[j]) + Vectors.Dot(basis[j], images[i])) / 2;
        }

        return projected;
    }

    private static double[] Combine(List<double[]> vectors, ReadOnlySpan<double> weights)
    {
        var sum = new double[vectors[0].Length];
        for (int i = 0; i < vectors.Count; i++)
            Vectors.AddScaled(weights[i], vectors[i], sum);
        return sum;
    }
}
