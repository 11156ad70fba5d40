using System.Runtime.CompilerServices;
using V2RDM.Numerics;

namespace V2RDM.Sdp;

/// <summary>
/// The sparse factorisation L D Lᵀ of [AᵀA + H Eᵀ; E 0], row by row and without pivoting. The variables come first,
/// so the last pivots are those of the negative definite Schur complement of the equalities.
/// </summary>
internal sealed unsafe class SparseFactor
{
    /// <summary>From this length on, a run is faster as a dense vector.</summary>
    private const int LongRun = 24;

    /// <summary>From this side and this share of its triangle on, a factor is found faster as a dense one.</summary>
    private const int LargeSide = 96;
    private const double DenseFill = 0.4;

    private readonly int[] starts;
    private readonly int[] columns;
    private readonly double[] values;
    private readonly Pivots pivots;
    private readonly int variables;

    /// <summary>Where in each row a long, last run of consecutive columns begins; its end if it has none.</summary>
    private readonly int[] runStarts;
    private readonly bool isMostlyDense;

    /// <summary>H, if there is one.</summary>
    private readonly SparseRows? stiffness;

    /// <summary>Finds the pattern of the factor; <see cref="Factorise"/> fills it.</summary>
    public SparseFactor(SparseRows a, SparseRows equalities, SparseRows? stiffness, int variables)
    {
        this.stiffness = stiffness;
        this.variables = variables;
        int size = variables + equalities.Count;
        starts = new int[size + 1];
        pivots = new Pivots(size, variables);
        SparseRows transposed = a.Transposed(variables);
        var parents = new int[size];
        var lastVisitor = new int[size];
        var pattern = new int[6 * size];
        int count = 0;
        void AddPaths(ReadOnlySpan<int> entries, int k)
        {
            foreach (int column in entries)
            {
                for (int j = column; j < k && lastVisitor[j] != k; j = parents[j])
                {
                    pattern[count++] = j;
                    lastVisitor[j] = k;
                    if (parents[j] < 0)
                        parents[j] = k;
                }
            }
        }

        for (int k = 0; k < size; k++)
        {
            // The row's pattern is every path up the elimination tree from one of its entries.
            parents[k] = -1;
            lastVisitor[k] = k;
            if (count + k > pattern.Length)
                Array.Resize(ref pattern, 2 * (count + k));
            SparseRows source = k < variables ? a : equalities;
            ReadOnlySpan<int> sourceRows = k < variables ? transposed.ColumnsOf(k) : [k - variables];
            foreach (int row in sourceRows)
                AddPaths(source.ColumnsOf(row), k);
            if (k < variables && stiffness is not null)
                AddPaths(stiffness.ColumnsOf(k), k);

            pattern.AsSpan(starts[k]..count).Sort();
            starts[k + 1] = count;
        }

        columns = pattern[..count];
        values = new double[count];
        runStarts = [.. Enumerable.Range(0, size).Select(FindRun)];
        isMostlyDense = size >= LargeSide && count >= DenseFill * size * size / 2;
    }

    /// <inheritdoc cref="Pivots.LeastShare"/>
    public double LeastPivotShare => pivots.LeastShare;

    private int Size => starts.Length - 1;

    /// <summary>Factorises for new values on the same pattern.</summary>
    public void Factorise(SparseRows a, SparseRows equalities)
    {
        Assemble(a, equalities, out double[] diagonal);
        if (isMostlyDense)
            FactoriseAsDense(diagonal);
        else
            FactoriseByRows(diagonal);
    }

    /// <summary>Solves in place; the multipliers follow the variables.</summary>
    public void Solve(Span<double> vector)
    {
        if (isMostlyDense)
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

    private void FactoriseByRows(double[] diagonal)
    {
        // Row k of L D, spread out by column.
        var scattered = new double[Size];
        double[] inversePivots = pivots.Inverses;
        for (int k = 0; k < Size; k++)
        {
            double pivot = diagonal[k];
            double terms = pivot;
            for (int next = starts[k]; next < starts[k + 1]; next++)
            {
                int j = columns[next];
                double sum = values[next];
                for (int at = starts[j], end = runStarts[j]; at < end; at++)
                    sum -= values[at] * scattered[columns[at]];
                if (runStarts[j] < starts[j + 1])
                    sum -= Vectors.Dot(Run(j), BesideRun(j, scattered));
                scattered[j] = sum;
                values[next] = sum * inversePivots[j];
                pivot -= sum * values[next];
                terms += Math.Abs(sum * values[next]);
            }

            for (int next = starts[k]; next < starts[k + 1]; next++)
                scattered[columns[next]] = 0;
            pivots.Set(k, pivot, terms);
        }
    }

    private void FactoriseAsDense(double[] diagonal)
    {
        var upper = new Matrix(Size, Size);
        for (int k = 0; k < Size; k++)
        {
            upper[k, k] = diagonal[k];
            for (int at = starts[k]; at < starts[k + 1]; at++)
                upper[columns[at], k] = values[at];
        }

        DenseFactor.Factorise(upper, pivots);
        for (int k = 0; k < Size; k++)
        {
            for (int at = starts[k]; at < starts[k + 1]; at++)
                values[at] = upper[columns[at], k] * pivots.Inverses[columns[at]];
        }
    }

    private int FindRun(int row)
    {
        int end = starts[row + 1];
        int first = end - 1;
        while (first > starts[row] && columns[first - 1] == columns[first] - 1)
            first--;
        return end - first >= LongRun ? first : end;
    }

    private Span<double> Run(int row) => values.AsSpan(runStarts[row]..starts[row + 1]);

    /// <summary>The part of a vector in the columns of a row's run.</summary>
    private Span<double> BesideRun(int row, Span<double> vector) =>
        vector.Slice(columns[runStarts[row]], starts[row + 1] - runStarts[row]);

    [MethodImpl(Simd.Inline)]
    private int Slot(int i, int j)
    {
        int row = Math.Max(i, j);
        int column = Math.Min(i, j);
        int end = starts[row + 1];

        // Most rows end in a run of consecutive columns, where the place can be counted from the end.
        int guess = end - 1 - (columns[end - 1] - column);
        if (guess >= starts[row] && columns[guess] == column)
            return guess;
        return starts[row] + columns.AsSpan(starts[row]..end).BinarySearch(column);
    }

    /// <summary>Writes the matrix itself on the factor's pattern, with its diagonal apart.</summary>
    private void Assemble(SparseRows a, SparseRows equalities, out double[] diagonal)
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
                    values[Slot(a.Columns[p], a.Columns[q])] += a.Values[p] * a.Values[q];
            }
        }

        for (int row = 0; row < stiffness?.Count; row++)
        {
            for (int p = stiffness.Starts[row]; p < stiffness.Starts[row + 1]; p++)
            {
                int column = stiffness.Columns[p];
                if (column == row)
                    diagonal[row] += stiffness.Values[p];
                else if (column < row)
                    values[Slot(row, column)] += stiffness.Values[p];
            }
        }

        for (int row = 0; row < equalities.Count; row++)
        {
            for (int p = equalities.Starts[row]; p < equalities.Starts[row + 1]; p++)
                values[Slot(variables + row, equalities.Columns[p])] = equalities.Values[p];
        }
    }
}
