namespace V2RDM.Numerics;

/// <summary>Dense row-major tensors whose indices all have the same range.</summary>
internal static class Tensor
{
    /// <summary>
    /// Applies <paramref name="u"/> to every index: result[p, q, …] = Σ u[p, i] u[q, j] … tensor[i, j, …].
    /// </summary>
    public static double[] Transform(double[] tensor, int indices, Matrix u, WorkerTeam? team = null)
    {
        // Each product transforms the first index and moves it to the end.
        for (int i = 0; i < indices; i++)
        {
            Matrix byFirstIndex = Matrix.Over(tensor, u.Columns, tensor.Length / u.Columns);
            tensor = Product.Of(byFirstIndex.Transposed, u.Transposed, team).Data;
        }

        return tensor;
    }

    /// <summary>The four indices of a place in a tensor of side n.</summary>
    public static (int P, int Q, int R, int S) Indices(long place, long n) =>
        ((int)(place / (n * n * n)), (int)(place / (n * n) % n), (int)(place / n % n), (int)(place % n));
}
