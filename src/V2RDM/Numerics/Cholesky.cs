namespace V2RDM.Numerics;

/// <summary>Dense factorisations A = UᵀU of row-major matrices, in place in the upper triangle.</summary>
internal static class Cholesky
{
    private const int Block = 96;
    private const int Leaf = 12;
    private const int StripColumns = 384;

    /// <summary>A pivot so large that its unknown comes out as zero, and its row takes no further part.</summary>
    private const double FixingPivot = 1e128;

    /// <summary>
    /// Blocked and threaded. What lies below the diagonal is left undefined. Returns false if the matrix is not
    /// positive definite, unless <paramref name="floors"/> is given: then an unknown whose pivot falls below its floor
    /// is fixed at zero.
    /// </summary>
    public static bool TryFactor(Matrix a, WorkerTeam? team = null, double[]? floors = null)
    {
        team ??= WorkerTeam.Serial;
        double[]? buffer = null;
        for (int k = 0; k < a.Rows; k += Block)
        {
            int size = Math.Min(Block, a.Rows - k);
            int corner = k + size;
            int rest = a.Rows - corner;
            Matrix head = a.Slice(k, k, size, size);
            if (!TryFactorSmall(head, floors is null ? default : floors.AsSpan(k)))
                return false;
            if (rest == 0)
                break;

            Matrix panel = a.Slice(k, corner, size, rest);
            SolvePanel(head, panel, team);
            buffer ??= new double[rest * size];
            Matrix transposedPanel = Matrix.Over(buffer, rest, size);
            panel.Transposed.CopyTo(transposedPanel);
            SubtractSquare(transposedPanel, panel, a.Slice(corner, corner, rest, rest), team);
        }

        return true;
    }

    /// <summary>The unblocked form of <see cref="TryFactor"/>, which allocates nothing.</summary>
    public static bool TryFactorSmall(Matrix a, ReadOnlySpan<double> floors = default)
    {
        for (int k = 0; k < a.Rows; k++)
        {
            Span<double> row = a.Row(k)[k..];
            if (!floors.IsEmpty && row[0] <= floors[k])
                row[0] = FixingPivot;
            if (!(row[0] > 0))
                return false;
            Vectors.Scale(1 / Math.Sqrt(row[0]), row, row);
            for (int i = 1; i < row.Length; i++)
                Vectors.AddScaled(-row[i], row[i..], a.Row(k + i)[(k + i)..]);
        }

        return true;
    }

    /// <summary>b ← (UᵀU)⁻¹ b.</summary>
    public static void Solve(Matrix u, Span<double> b)
    {
        for (int i = 0; i < u.Rows; i++)
        {
            b[i] /= u[i, i];
            Vectors.AddScaled(-b[i], u.Row(i)[(i + 1)..], b[(i + 1)..]);
        }

        for (int i = u.Rows - 1; i >= 0; i--)
        {
            double known = Vectors.Dot(u.Row(i)[(i + 1)..], b[(i + 1)..]);
            b[i] = (b[i] - known) / u[i, i];
        }
    }

    /// <summary>B ← U⁻ᵀ B.</summary>
    public static void SolveLower(Matrix u, Matrix b)
    {
        int n = u.Rows;
        int half = Simd.RoundUp(n / 2, 6);
        if (n <= Leaf)
        {
            for (int i = 0; i < n; i++)
            {
                for (int k = 0; k < i; k++)
                    Vectors.AddScaled(-u[k, i], b.Row(k), b.Row(i));
                Vectors.Scale(1 / u[i, i], b.Row(i), b.Row(i));
            }

            return;
        }

        Matrix top = b.Slice(0, 0, half, b.Columns);
        Matrix bottom = b.Slice(half, 0, n - half, b.Columns);
        SolveLower(u.Slice(0, 0, half, half), top);
        Product.Add(u.Slice(0, half, half, n - half).Transposed, top, bottom, -1);
        SolveLower(u.Slice(half, half, n - half, n - half), bottom);
    }

    /// <summary>
    /// A largest set of independent vectors, ascending, given their Gram matrix: pivoted factorisation until the
    /// squared norm of what remains is at most <paramref name="threshold"/>.
    /// </summary>
    public static int[] IndependentRows(Matrix gram, double threshold)
    {
        int n = gram.Rows;
        int rank = 0;
        var factor = new Matrix(n, n);
        double[] remaining = new double[n];
        int[] chosen = new int[n];
        for (int i = 0; i < n; i++)
            remaining[i] = gram[i, i];
        for (; rank < n; rank++)
        {
            int pivot = 0;
            for (int i = 1; i < n; i++)
                pivot = remaining[i] > remaining[pivot] ? i : pivot;
            if (remaining[pivot] <= threshold)
                break;
            Span<double> row = factor.Row(rank);
            gram.Row(pivot).CopyTo(row);
            for (int k = 0; k < rank; k++)
            {
                if (factor[k, pivot] != 0)
                    Vectors.AddScaled(-factor[k, pivot], factor.Row(k), row);
            }

            Vectors.Scale(1 / Math.Sqrt(remaining[pivot]), row, row);
            for (int i = 0; i < n; i++)
                remaining[i] -= row[i] * row[i];
            chosen[rank] = pivot;
            remaining[pivot] = double.NegativeInfinity;
        }

        Array.Sort(chosen, 0, rank);
        return chosen[..rank];
    }

    private static void SolvePanel(Matrix head, Matrix panel, WorkerTeam team)
    {
        void SolveStrip(int strip, int worker)
        {
            int first = strip * StripColumns;
            int columns = Math.Min(StripColumns, panel.Columns - first);
            SolveLower(head, panel.Slice(0, first, panel.Rows, columns));
        }

        team.For(Simd.CountParts(panel.Columns, StripColumns), SolveStrip);
    }

    /// <summary>The upper triangle of rest −= panelᵀ panel.</summary>
    private static void SubtractSquare(Matrix transposedPanel, Matrix panel, Matrix rest, WorkerTeam team)
    {
        void SubtractStrip(int strip, int worker)
        {
            int first = strip * Block;
            int columns = rest.Rows - first;
            int rows = Math.Min(Block, columns);
            Matrix left = transposedPanel.Slice(first, 0, rows, panel.Rows);
            Matrix right = panel.Slice(0, first, panel.Rows, columns);
            Product.AddUpper(left, right, rest.Slice(first, first, rows, columns), -1);
        }

        team.For(Simd.CountParts(rest.Rows, Block), SubtractStrip);
    }
}
