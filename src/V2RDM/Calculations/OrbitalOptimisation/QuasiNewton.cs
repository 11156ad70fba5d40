using V2RDM.Numerics;

namespace V2RDM.Calculations;

/// <summary>Limited-memory BFGS: learns the curvature from how the gradient changed along the last steps.</summary>
internal sealed class QuasiNewton
{
    private const int Memory = 40;

    private readonly List<(double[] Step, double[] Change)> history = [];

    /// <summary>Remembers a step, unless the energy hardly curves upward along it.</summary>
    public void Learn(double[] step, double[] gradientBefore, double[] gradientAfter)
    {
        var change = new double[step.Length];
        Vectors.Subtract(gradientAfter, gradientBefore, change);
        if (Vectors.Dot(step, change) > 1e-3 * Vectors.Norm(step) * Vectors.Norm(change))
            history.Add((step, change));
        if (history.Count > Memory)
            history.RemoveAt(0);
    }

    /// <summary>
    /// The step to the predicted minimum, by the two-loop recursion from positive estimates of the diagonal curvatures.
    /// </summary>
    public double[] Direction(double[] gradient, double[] curvature)
    {
        double[] direction = Array.ConvertAll(gradient, g => -g);
        var weights = new double[history.Count];
        for (int k = history.Count - 1; k >= 0; k--)
        {
            (double[] step, double[] change) = history[k];
            weights[k] = Vectors.Dot(step, direction) / Vectors.Dot(step, change);
            Vectors.AddScaled(-weights[k], change, direction);
        }

        for (int i = 0; i < direction.Length; i++)
            direction[i] /= curvature[i];
        for (int k = 0; k < history.Count; k++)
        {
            (double[] step, double[] change) = history[k];
            double correction = Vectors.Dot(change, direction) / Vectors.Dot(step, change);
            Vectors.AddScaled(weights[k] - correction, step, direction);
        }

        return direction;
    }
}
