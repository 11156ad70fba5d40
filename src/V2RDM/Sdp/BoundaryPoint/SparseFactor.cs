using V2RDM.Numerics;

namespace V2RDM.Sdp;

/// <summary>
/// The sparse factorisation L D Lᵀ of [AᵀA + H Eᵀ; E 0], row by row and without pivoting. The variables come first,
/// so the last pivots are those of the negative definite Schur complement of the equalities.
/// </summary>
internal sealed unsafe class SparseFactor
{
    private readonly FactorPattern pattern;
    private readonly int[] starts;
    private readonly int[] columns;
    private readonly int[] runStarts;
    private readonly double[] values;
    private readonly Pivots pivots;
    private readonly int variables;

    /// <summary>Finds the pattern of the factor; <see cref="Factorise"/> fills it.</summary>
    public SparseFactor(SparseRows a, SparseRows equalities, SparseRows? stiffness, int variables)
    {
        this.variables = variables;
        pattern = new FactorPattern(a, equalities, stiffness, variables);
        starts = pattern.Starts;
        columns = pattern.Columns;
        runStarts = pattern.RunStarts;
        values = new double[columns.Length];
        pivots = new Pivots(Size, variables);
    }

    /// <inheritdoc cref="Pivots.LeastShare"/>
    public double LeastPivotShare => pivots.LeastShare;

    private int Size => starts.Length - 1;

    /// <summary>
    /// A row has its two starts and its pivot. An element that has filled in has its column and its value, and for a
    /// while its place in a dense square.
    /// </summary>
    public static double Bytes(double rows, double elements) =>
        (2 * sizeof(int) + sizeof(double)) * rows + (sizeof(int) + 2 * sizeof(double)) * elements;

    /// <summary>Factorises for new values on the same pattern. Of H, the lower triangle is given.</summary>
    public void Factorise(SparseRows a, SparseRows equalities, SparseRows? stiffness)
    {
        Assemble(a, equalities, stiffness, out double[] diagonal);
        pivots.Restart();
        double[] terms = [.. diagonal];
        FactoriseHead(diagonal, terms);
        if (pattern.TailStart < Size)
            FactoriseTail(diagonal, terms);
    }

    /// <summary>Solves in place; the multipliers follow the variables.</summary>
    public void Solve(Span<double> vector)
    {
        if (pattern.TailStart < Size)
            SolveByRuns(vector);
        else
            SolveByEntries(vector);
    }

    private void SolveByEntries(Span<double> vector)
    {
        int size = Size;
        fixed (
            double* x = vector[..size],
                value = values,
                inverse = pivots.Inverses
        )
        fixed (
            int* start = starts,
                column = columns
        )
        {
            nint at = 0;
            for (nint k = 0; k < size; k++)
            {
                double sum = x[k];
                for (nint end = start[k + 1]; at < end; at++)
                    sum -= value[at] * x[column[at]];
                x[k] = sum;
            }

            for (nint k = 0; k < size; k++)
                x[k] *= inverse[k];
            for (nint k = size - 1; k >= 0; k--)
            {
                double known = x[k];
                for (nint end = start[k]; at > end; at--)
                    x[column[at - 1]] -= value[at - 1] * known;
            }
        }
    }

    private void SolveByRuns(Span<double> x)
    {
        for (int k = 0; k < Size; k++)
        {
            double sum = x[k];
            for (int at = starts[k]; at < runStarts[k]; at++)
                sum -= values[at] * x[columns[at]];
            x[k] = runStarts[k] < starts[k + 1] ? sum - Vectors.Dot(Run(k), BesideRun(k, x)) : sum;
        }

        Vectors.Multiply(pivots.Inverses, x, x);
        for (int k = Size - 1; k >= 0; k--)
        {
            double known = x[k];
            if (runStarts[k] < starts[k + 1])
                Vectors.AddScaled(-known, Run(k), BesideRun(k, x));
            for (int at = starts[k]; at < runStarts[k]; at++)
                x[columns[at]] -= values[at] * known;
        }
    }

    /// <summary>The columns before the tail, row by row.</summary>
    /// <param name="diagonal">That of the matrix, from which those columns are taken off.</param>
    /// <param name="terms">The sizes of all that has gone into each of its entries.</param>
    private void FactoriseHead(double[] diagonal, double[] terms)
    {
        // Row k of L D, spread out by column.
        var scattered = new double[Size];
        double[] inversePivots = pivots.Inverses;
        for (int k = 0; k < Size; k++)
        {
            int endOfHead = k < pattern.TailStart ? starts[k + 1] : pattern.EndOfHead(k);
            for (int next = starts[k]; next < endOfHead; next++)
            {
                int j = columns[next];
                double sum = values[next];
                for (int at = starts[j], end = runStarts[j]; at < end; at++)
                    sum -= values[at] * scattered[columns[at]];
                if (runStarts[j] < starts[j + 1])
                    sum -= Vectors.Dot(Run(j), BesideRun(j, scattered));
                scattered[j] = sum;
                values[next] = sum * inversePivots[j];
                diagonal[k] -= sum * values[next];
                terms[k] += Math.Abs(sum * values[next]);
            }

            for (int next = starts[k]; next < endOfHead; next++)
                scattered[columns[next]] = 0;
            if (k < pattern.TailStart)
                pivots.Set(k, diagonal[k], terms[k]);
        }
    }

    private void FactoriseTail(double[] diagonal, double[] terms)
    {
        int first = pattern.TailStart;
        var upper = new Matrix(Size - first, Size - first);
        var head = new SparseRowsBuilder(upper.Rows);
        for (int k = first; k < Size; k++)
        {
            int endOfHead = pattern.EndOfHead(k);
            for (int at = starts[k]; at < endOfHead; at++)
                head.Add(columns[at], values[at]);
            head.EndRow();
            for (int at = endOfHead; at < starts[k + 1]; at++)
                upper[columns[at] - first, k - first] = values[at];
            upper[k - first, k - first] = diagonal[k];
        }

        SubtractColumns(head.Build().Transposed(first), upper);
        DenseFactor.Factorise(upper, pivots, first, terms.AsSpan(first));
        for (int k = first; k < Size; k++)
        {
            for (int at = pattern.EndOfHead(k); at < starts[k + 1]; at++)
                values[at] = upper[columns[at] - first, k - first] * pivots.Inverses[columns[at]];
        }
    }

    /// <summary>Takes what the columns of the head give off the tail, above its diagonal.</summary>
    private void SubtractColumns(SparseRows head, Matrix upper)
    {
        for (int j = 0; j < head.Count; j++)
        {
            ReadOnlySpan<int> rows = head.ColumnsOf(j);
            ReadOnlySpan<double> entries = head.ValuesOf(j);
            for (int a = 0; a < rows.Length; a++)
            {
                Span<double> target = upper.Row(rows[a]);
                double factor = entries[a] / pivots.Inverses[j];
                for (int b = a + 1; b < rows.Length; b++)
                    target[rows[b]] -= factor * entries[b];
            }
        }
    }

    private Span<double> Run(int row) => values.AsSpan(runStarts[row]..starts[row + 1]);

    /// <summary>The part of a vector in the columns of a row's run.</summary>
    private Span<double> BesideRun(int row, Span<double> vector) =>
        vector.Slice(columns[runStarts[row]], starts[row + 1] - runStarts[row]);

    /// <summary>Writes the matrix itself on the factor's pattern, with its diagonal apart.</summary>
    private void Assemble(SparseRows a, SparseRows equalities, SparseRows? stiffness, out double[] diagonal)
    {
        Array.Clear(values);
        diagonal = new double[Size];
        for (int row = 0; row < a.Count; row++)
        {
            int first = a.Starts[row];
            for (int p = first; p < a.Starts[row + 1]; p++)
            {
                diagonal[a.Columns[p]] += a.Values[p] * a.Values[p];
                for (int q = first; q < p; q++)
                    values[pattern.Slot(a.Columns[p], a.Columns[q])] += a.Values[p] * a.Values[q];
            }
        }

        for (int row = 0; row < stiffness?.Count; row++)
        {
            for (int p = stiffness.Starts[row]; p < stiffness.Starts[row + 1]; p++)
            {
                int column = stiffness.Columns[p];
                if (column == row)
                    diagonal[row] += stiffness.Values[p];
                else
                    values[pattern.Slot(row, column)] += stiffness.Values[p];
            }
        }

        for (int row = 0; row < equalities.Count; row++)
        {
            for (int p = equalities.Starts[row]; p < equalities.Starts[row + 1]; p++)
                values[pattern.Slot(variables + row, equalities.Columns[p])] = equalities.Values[p];
        }
    }
}
