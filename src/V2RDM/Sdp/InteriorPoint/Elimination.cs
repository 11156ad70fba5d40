using V2RDM.Numerics;

namespace V2RDM.Sdp;

/// <summary>
/// Solves the equalities for some of the variables, by Gauss-Jordan elimination on each of their pieces.
/// </summary>
internal static class Elimination
{
    /// <summary>Its dense tables and its result take about so many times the memory of the equalities.</summary>
    public const double Growth = 4;

    /// <summary>A coefficient below this is what rounding left of a zero.</summary>
    private const double Cancelled = 1e-14;

    /// <summary>Every variable as an affine function of those that stay free, and their number.</summary>
    public static (SparseRows Substitution, int FreeCount) Of(Equalities equalities)
    {
        var solved = new SolvedRow?[equalities.VariableCount];
        var placeInPiece = new int[solved.Length];
        int firstRow = 0;
        foreach (int count in equalities.PieceSizes)
        {
            (int[] columns, Matrix table) = Tabulate(equalities.Rows, firstRow, count, placeInPiece);
            for (int row = 0; row < count; row++)
            {
                int pivot = EliminateLargest(table, row);
                solved[columns[pivot]] = new(columns, table, row);
            }

            firstRow += count;
        }

        var freeIndex = new int[solved.Length];
        int freeCount = 0;
        for (int v = 0; v < solved.Length; v++)
            freeIndex[v] = solved[v] is null ? freeCount++ : -1;
        var builder = new SparseRowsBuilder(solved.Length);
        for (int v = 0; v < solved.Length; v++)
        {
            if (solved[v] is { } row)
                AddSolved(builder, row, freeIndex);
            else
                builder.Add(freeIndex[v], 1);
            builder.EndRow();
        }

        return (builder.Build(), freeCount);
    }

    /// <summary>
    /// The variables of a piece, and its rows as a dense table whose last column holds the constants.
    /// </summary>
    private static (int[] Columns, Matrix Table) Tabulate(SparseRows rows, int first, int count, int[] placeInPiece)
    {
        int[] columns = [.. rows.Columns[rows.Starts[first]..rows.Starts[first + count]].Distinct()];
        for (int j = 0; j < columns.Length; j++)
            placeInPiece[columns[j]] = j;
        var table = new Matrix(count, columns.Length + 1);
        for (int i = 0; i < count; i++)
        {
            int row = first + i;
            for (int at = rows.Starts[row]; at < rows.Starts[row + 1]; at++)
                table[i, placeInPiece[rows.Columns[at]]] = rows.Values[at];
            table[i, columns.Length] = rows.Constants[row];
        }

        return (columns, table);
    }

    /// <summary>
    /// Makes the largest coefficient of a row 1, clears its column in the other rows, and returns that column.
    /// </summary>
    private static int EliminateLargest(Matrix table, int row)
    {
        Span<double> own = table.Row(row);
        int pivot = 0;
        for (int j = 1; j < table.Columns - 1; j++)
        {
            if (Math.Abs(own[j]) > Math.Abs(own[pivot]))
                pivot = j;
        }

        Vectors.Scale(1 / own[pivot], own, own);
        for (int other = 0; other < table.Rows; other++)
        {
            if (other != row && table[other, pivot] != 0)
                Vectors.AddScaled(-table[other, pivot], own, table.Row(other));
        }

        return pivot;
    }

    private static void AddSolved(SparseRowsBuilder builder, SolvedRow solved, int[] freeIndex)
    {
        Span<double> row = solved.Table.Row(solved.Row);
        builder.AddConstant(-row[^1]);
        for (int j = 0; j < solved.Columns.Length; j++)
        {
            int free = freeIndex[solved.Columns[j]];
            if (free >= 0 && Math.Abs(row[j]) > Cancelled)
                builder.Add(free, -row[j]);
        }
    }

    private sealed record SolvedRow(int[] Columns, Matrix Table, int Row);
}
