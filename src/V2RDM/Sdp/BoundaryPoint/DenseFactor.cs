using V2RDM.Numerics;

namespace V2RDM.Sdp;

/// <summary>The part of a <see cref="SparseFactor"/> that has mostly filled in, found by matrix products.</summary>
internal static class DenseFactor
{
    private const int BlockRows = 24;

    /// <summary>Turns the upper triangle of a symmetric matrix into D Lᵀ. What lies below is left undefined.</summary>
    /// <param name="upper">The matrix.</param>
    /// <param name="pivots">Takes D.</param>
    /// <param name="firstPivot">The number of its first among them.</param>
    /// <param name="allTerms">The sizes of all that has gone into each diagonal entry. They are added to.</param>
    public static void Factorise(Matrix upper, Pivots pivots, int firstPivot, Span<double> allTerms)
    {
        ReadOnlySpan<double> inverses = pivots.Inverses.AsSpan(firstPivot);
        var room = new Matrix(upper.Rows, BlockRows);
        for (int first = 0; first < upper.Rows; first += BlockRows)
        {
            int rows = Math.Min(BlockRows, upper.Rows - first);
            Matrix above = upper.Slice(0, first, first, upper.Columns - first);
            Matrix block = upper.Slice(first, first, rows, above.Columns);
            Matrix multipliers = room.Slice(0, 0, first, rows);
            Span<double> terms = allTerms.Slice(first, rows);
            for (int earlier = 0; earlier < first; earlier++)
            {
                for (int j = 0; j < rows; j++)
                {
                    multipliers[earlier, j] = above[earlier, j] * inverses[earlier];
                    terms[j] += Math.Abs(multipliers[earlier, j] * above[earlier, j]);
                }
            }

            Product.Add(multipliers.Transposed, above, block, -1);
            EliminateWithin(block, firstPivot + first, terms, pivots);
        }
    }

    private static void EliminateWithin(Matrix block, int first, Span<double> terms, Pivots pivots)
    {
        for (int j = 0; j < block.Rows; j++)
        {
            for (int earlier = 0; earlier < j; earlier++)
            {
                double multiplier = block[earlier, j] * pivots.Inverses[first + earlier];
                terms[j] += Math.Abs(multiplier * block[earlier, j]);
                Vectors.AddScaled(-multiplier, block.Row(earlier)[j..], block.Row(j)[j..]);
            }

            pivots.Set(first + j, block[j, j], terms[j]);
        }
    }
}
