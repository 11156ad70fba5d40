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

    /// <summary>The most directions of a model that are tried with the true Hessian.</summary>
    private const int MostChecks = 8;

    /// <param name="stiffness">The positive estimate of the diagonal.</param>
    /// <param name="multiply">The Hessian times a direction, which may be a little noisy.</param>
    /// <param name="model">The same for a similar Hessian whose products are far cheaper, if there is one.</param>
    /// <returns>A direction along which the curvature is negative; null if none was found.</returns>
    public static double[]? FindNegative(
        double[] stiffness,
        Func<double[], double[]> multiply,
        Func<double[], double[]>? model = null
    )
    {
        double[] Scaled(double[] vector) => [.. vector.Select((value, i) => value / Math.Sqrt(stiffness[i]))];
        double[] TrueProduct(double[] vector) => Scaled(multiply(Scaled(vector)));
        var random = new Random(1);
        double[] start = Array.ConvertAll(stiffness, value => (random.NextDouble() - 0.5) / Math.Sqrt(value));

        RitzPair? lowest = null;
        if (model is not null)
        {
            double[] ModelProduct(double[] vector) => Scaled(model(Scaled(vector)));
            double[] signs = Array.ConvertAll(start, _ => 2.0 * random.Next(2) - 1);
            double error = Distance(TrueProduct, ModelProduct, signs);
            RitzPair[] modelPairs = Lanczos(start, ModelProduct);
            lowest = Check(modelPairs, error, TrueProduct);
        }

        lowest ??= Lanczos(start, TrueProduct).FirstOrDefault();
        return lowest is { Value: < 0 } ? Scaled(lowest.Vector) : null;
    }

    /// <summary>
    /// With random signs, this estimates the Frobenius norm of the difference of two operators, and so the most that they
    /// differ in any direction.
    /// </summary>
    private static double Distance(Func<double[], double[]> first, Func<double[], double[]> second, double[] signs)
    {
        double[] difference = first(signs);
        Vectors.AddScaled(-1, second(signs), difference);
        return Vectors.Norm(difference);
    }

    private static RitzPair[] Lanczos(double[] start, Func<double[], double[]> multiply)
    {
        List<double[]> basis = [];
        List<double[]> images = [];
        RitzPair[] pairs = [];
        double[] next = [.. start];
        while (basis.Count < Math.Min(MostProducts, start.Length) && TryOrthonormalise(next, basis))
        {
            basis.Add(next);
            images.Add(multiply(next));
            pairs = RitzPairs(basis, images);
            double value = pairs[0].Value;
            bool settled = pairs[0].Residual < Settled * Math.Abs(value);
            if (settled && (value < ClearlyNegative || basis.Count >= LeastProducts))
                break;
            next = [.. images[^1]];
        }

        return pairs;
    }

    /// <summary>
    /// The lowest true pair among the lowest directions of a model. Null if the model differs too much to tell that the
    /// other directions, and their coupling to these, leave it positive.
    /// </summary>
    private static RitzPair? Check(RitzPair[] model, double error, Func<double[], double[]> multiply)
    {
        List<double[]> basis = [];
        List<double[]> images = [];
        for (int k = 0; k < Math.Min(MostChecks, model.Length); k++)
        {
            basis.Add(model[k].Vector);
            images.Add(multiply(model[k].Vector));
            RitzPair lowest = RitzPairs(basis, images)[0];
            if (lowest.Value < 0)
                return lowest;

            double rest = k + 1 < model.Length ? model[k + 1].Value - error : 0;
            if (rest * lowest.Value > lowest.Residual * lowest.Residual)
                return lowest;
            bool isHopeless = model[Math.Min(MostChecks, model.Length - 1)].Value < error;
            if (isHopeless)
                break;
        }

        return null;
    }

    /// <summary>Those of the Hessian within the span of an orthonormal basis, ascending.</summary>
    private static RitzPair[] RitzPairs(List<double[]> basis, List<double[]> images)
    {
        (double[] values, Matrix weights) = Eigensolver.Decompose(Projected(basis, images));
        RitzPair PairOf(double value, int k)
        {
            double[] vector = Combine(basis, weights.Row(k));
            double[] residual = Combine(images, weights.Row(k));
            Vectors.AddScaled(-value, vector, residual);
            return new(value, vector, Vectors.Norm(residual));
        }

        return [.. values.Select(PairOf)];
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

    /// <summary>The residual is |H v − θ v|: how strongly the vector couples to all others.</summary>
    private sealed record RitzPair(double Value, double[] Vector, double Residual);
}
