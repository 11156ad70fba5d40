using System.Runtime.CompilerServices;
using V2RDM.Numerics;

namespace V2RDM.Sdp;

/// <summary>Where the L of a <see cref="SparseFactor"/> has entries below its diagonal, row by row.</summary>
internal sealed class FactorPattern
{
    /// <summary>From this length on, a run is faster as a dense vector.</summary>
    private const int LongRun = 24;

    /// <summary>From this length and this share of it on, a column is eliminated faster as a dense one.</summary>
    private const int LongColumn = 64;
    private const double DenseFill = 0.3;

    public FactorPattern(SparseRows a, SparseRows equalities, SparseRows? stiffness, int variables)
    {
        int size = variables + equalities.Count;
        Starts = new int[size + 1];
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

            pattern.AsSpan(Starts[k]..count).Sort();
            Starts[k + 1] = count;
        }

        Columns = pattern[..count];
        RunStarts = new int[size];
        for (int row = 0; row < size; row++)
            RunStarts[row] = FindRun(row);
        TailStart = FindTail();
    }

    /// <summary>Where each row begins, and where the last ends.</summary>
    public int[] Starts { get; }

    /// <summary>Ascending within a row.</summary>
    public int[] Columns { get; }

    /// <summary>Where in each row a long, last run of consecutive columns begins; its end if it has none.</summary>
    public int[] RunStarts { get; }

    /// <summary>From this row and column on, L has mostly filled in. It is the size if there is no such part.</summary>
    public int TailStart { get; }

    /// <summary>Where a row's entries before the tail's columns end.</summary>
    public int EndOfHead(int row)
    {
        int found = Columns.AsSpan(Starts[row]..Starts[row + 1]).BinarySearch(TailStart);
        return Starts[row] + (found >= 0 ? found : ~found);
    }

    /// <summary>The place of entry (i, j), in either order.</summary>
    [MethodImpl(Simd.Inline)]
    public int Slot(int i, int j)
    {
        int row = Math.Max(i, j);
        int column = Math.Min(i, j);
        int end = Starts[row + 1];

        // Most rows end in a run of consecutive columns, where the place can be counted from the end.
        int guess = end - 1 - (Columns[end - 1] - column);
        if (guess >= Starts[row] && Columns[guess] == column)
            return guess;
        return Starts[row] + Columns.AsSpan(Starts[row]..end).BinarySearch(column);
    }

    /// <summary>
    /// The tail that saves the most operations, if a dense one costs <see cref="DenseFill"/> squared.
    /// </summary>
    private int FindTail()
    {
        int size = Starts.Length - 1;
        var lengths = new int[size];
        foreach (int column in Columns)
            lengths[column]++;
        int best = size;
        double mostSaved = 0;
        double saved = 0;
        for (int column = size - 1; column >= 0; column--)
        {
            int below = size - 1 - column;
            saved += Math.Pow(lengths[column], 2) - Math.Pow(DenseFill * below, 2);
            if (saved > mostSaved && below >= LongColumn)
                (best, mostSaved) = (column, saved);
        }

        return best;
    }

    private int FindRun(int row)
    {
        int end = Starts[row + 1];
        int first = end - 1;
        while (first > Starts[row] && Columns[first - 1] == Columns[first] - 1)
            first--;
        return end - first >= LongRun ? first : end;
    }
}
