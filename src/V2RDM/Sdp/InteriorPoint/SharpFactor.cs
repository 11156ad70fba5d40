using V2RDM.Numerics;

namespace V2RDM.Sdp;

/// <summary>
/// The Schur matrix is B Bᵀ, where row i of B is Gᵀ A_i G. Forming it squares the condition of B, which near the
/// optimum of a problem with far-apart scales costs all digits. This corrects its factor U from B itself: U⁻ᵀ B is well
/// conditioned, and its factor is what U lacks (the shifted Cholesky QR of Fukaya and others).
/// </summary>
internal static class SharpFactor
{
    /// <summary>The share by which the diagonal must have been raised, so that U exists.</summary>
    public const double Shift = 1e-12;

    /// <summary>Some seconds for each step, and 128 MiB.</summary>
    private const double MostProducts = 1e11;
    private const double MostEntries = 1 << 24;

    private const int LeastColumns = 256;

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
        SparseRows directions = program.Substitution.Transposed(count);
        var x = new double[program.Substitution.Count];
        foreach (InteriorBlock[] batch in Batches(blocks))
        {
            Matrix rows = buffer.Shape(count, batch.Sum(block => block.S.Length));
            for (int i = 0; i < count; i++)
            {
                for (int at = directions.Starts[i]; at < directions.Starts[i + 1]; at++)
                    x[directions.Columns[at]] = directions.Values[at];
                WriteScaled(batch, x, rows.Row(i));
                foreach (int variable in directions.ColumnsOf(i))
                    x[variable] = 0;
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

    private static void WriteScaled(InteriorBlock[] batch, double[] x, Span<double> row)
    {
        foreach (InteriorBlock block in batch)
        {
            block.WriteScaled(x, row[..block.S.Length]);
            row = row[block.S.Length..];
        }
    }

    /// <summary>Small blocks go together, so that the products are wide enough to be fast.</summary>
    private static IEnumerable<InteriorBlock[]> Batches(InteriorBlock[] blocks)
    {
        for (int first = 0, end = 0; first < blocks.Length; first = end)
        {
            for (int columns = 0; end < blocks.Length && columns < LeastColumns; end++)
                columns += blocks[end].S.Length;
            yield return blocks[first..end];
        }
    }
}
