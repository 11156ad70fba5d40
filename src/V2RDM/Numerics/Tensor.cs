namespace V2RDM.Numerics;

/// <summary>Dense row-major tensors whose indices all have the same range.</summary>
internal static class Tensor
{
    /// <summary>Applies <paramref name="u"/> to every index: result[p, q, …] = Σ u[p, i] u[q, j] … tensor[i, j, …].</summary>
    public static double[] Transform(double[] tensor, int indices, Matrix u, WorkerTeam? team = null)
    {
        // Each product transforms the first index and moves it to the end.
        for (int i = 0; i < indices; i++)
            tensor = Product
                .Of(Matrix.Over(tensor, u.Columns, tensor.Length / u.Columns).Transposed, u.Transposed, team)
                .Data;
        return tensor;
    }
}
