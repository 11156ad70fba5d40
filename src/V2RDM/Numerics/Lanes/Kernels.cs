namespace V2RDM.Numerics;

/// <summary>The vector kernels are compiled at first use, which takes about a tenth of a second.</summary>
internal static class Kernels
{
    private static int started;

    /// <summary>Uses them once on another thread, while the caller is busy with its serial set-up.</summary>
    public static void CompileInBackground()
    {
        if (Interlocked.Exchange(ref started, 1) == 0)
            new Thread(UseOnce) { IsBackground = true }.Start();
    }

    private static void UseOnce()
    {
        double[] packed = [1, 2, 3, -4, 5, 6];
        Cholesky.TryFactor(Matrix.Identity(2));
        using var solver = Eigensolver.Create(3);
        solver.Project(packed, 3, new double[packed.Length]);
        solver.Decompose(packed, 3);
    }
}
