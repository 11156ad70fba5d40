using V2RDM.Numerics;

namespace V2RDM.Sdp;

/// <summary>
/// The Schur matrix is B Bᵀ, where row i of B is Gᵀ A_i G. Forming it squares the condition of B, which near the optimum
/// of a problem with far-apart scales costs all digits. This corrects its factor U from B itself: U⁻ᵀ B is well
/// conditioned, and its factor is what U lacks (the shifted Cholesky QR of Fukaya and others).
/// </summary>
internal static class SharpFactor
{
    /// <summary>The share by which the diagonal must have been raised, so that U exists.</summary>
    public const double Shift = 1e-12;

    /// <summary>Some seconds for each step, and 128 MiB.</summary>
    private const double MostProducts = 1e11;
    private const double MostEntries = 1 << 24;

    public static bool IsAffordable(ReducedProgram program)
    {
        double rows = program.FreeCount;
        int[] lengths = Array.ConvertAll(program.Blocks, block => block.Entries.Count);
        return rows * rows * lengths.Sum() <= MostProducts && rows * lengths.Max() <= MostEntries;
    }

    public static void Correct(Matrix factor, ReducedProgram program, InteriorBlock[] blocks, WorkerTeam team)
    {
        int count = program.FreeCount;
        var gram = new Matrix(count, count);
        var buffer = new MatrixBuffer<double>();
        var unit = new double[count];
        foreach (InteriorBlock block in blocks)
        {
            Matrix rows = buffer.Shape(count, block.S.Length);
            for (int i = 0; i < count; i++)
            {
                unit[i] = 1;
                block.WriteScaled(program.Expand(unit, constantWeight: 0), rows.Row(i));
                unit[i] = 0;
            }

            Cholesky.SolveLower(factor, rows);
            Product.AddUpper(rows, rows.Transposed, gram);
        }

        double[] floors = [.. Enumerable.Range(0, count).Select(i => 1e-16 * gram[i, i])];
        Cholesky.TryFactor(gram, team, floors);
        for (int i = 0; i < count; i++)
        {
            gram.Row(i)[..i].Clear();
            factor.Row(i)[..i].Clear();
        }

        Product.Of(gram, factor, team).CopyTo(factor);
    }
}
