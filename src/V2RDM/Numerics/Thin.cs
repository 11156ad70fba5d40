namespace V2RDM.Numerics;

/// <summary>Room for a matrix whose shape changes from use to use. It only ever grows.</summary>
internal sealed class MatrixBuffer
{
    private Matrix storage = Matrix.AlignedRow(0);

    /// <summary>A row-major matrix that holds anything. Earlier ones from this buffer must be done with.</summary>
    public Matrix Shape(int rows, int columns)
    {
        int length = checked(rows * columns);
        if (storage.Columns < length)
            storage = Matrix.AlignedRow(length + length / 8);
        return storage with { Rows = rows, Columns = columns, RowStride = columns };
    }
}

/// <summary>
/// Products of tall, thin matrices, cut into strips of rows that do not depend on the number of threads.
/// </summary>
internal sealed class Thin(WorkerTeam team)
{
    private const int StripRows = 384;

    private readonly MatrixBuffer partials = new();

    public WorkerTeam Team => team;

    /// <summary>Calls work(first row, rows) for each strip.</summary>
    public void ForEachStrip(int rows, Action<int, int> work) =>
        team.For(Simd.CountParts(rows, StripRows), (strip, _) =>
            work(strip * StripRows, Math.Min(StripRows, rows - strip * StripRows))
        );

    /// <summary>c = aᵀ b. With <paramref name="symmetric"/> only half is computed, and the rest mirrored.</summary>
    public void Inner(Matrix a, Matrix b, Matrix c, bool symmetric = false)
    {
        int strips = Simd.CountParts(a.Rows, StripRows);
        Matrix parts = partials.Shape(strips * c.Rows, c.Columns);
        void MultiplyStrip(int first, int rows)
        {
            Matrix left = a.Slice(first, 0, rows, a.Columns).Transposed;
            Matrix right = b.Slice(first, 0, rows, b.Columns);
            Matrix part = parts.Slice(first / StripRows * c.Rows, 0, c.Rows, c.Columns);
            if (symmetric)
                Product.AssignUpper(left, right, part);
            else
                Product.Assign(left, right, part);
        }

        void SumRows(int group, int worker)
        {
            for (int i = group * Simd.Line; i < Math.Min(c.Rows, (group + 1) * Simd.Line); i++)
            {
                int from = symmetric ? i : 0;
                parts.Row(i)[from..].CopyTo(c.Row(i)[from..]);
                for (int strip = 1; strip < strips; strip++)
                    Vectors.AddScaled(1, parts.Row(strip * c.Rows + i)[from..], c.Row(i)[from..]);
            }
        }

        if (c.Columns == 0)
            return;
        ForEachStrip(a.Rows, MultiplyStrip);
        team.For(Simd.CountParts(c.Rows, Simd.Line), SumRows);
        for (int i = 0; symmetric && i < c.Rows; i++)
        {
            for (int j = 0; j < i; j++)
                c[i, j] = c[j, i];
        }
    }

    /// <summary>aᵀ b, as a new matrix.</summary>
    public Matrix Inner(Matrix a, Matrix b)
    {
        var c = new Matrix(a.Columns, b.Columns);
        Inner(a, b, c);
        return c;
    }

    /// <summary>c = a b, for a small b.</summary>
    public void Assign(Matrix a, Matrix b, Matrix c) =>
        ForEachStrip(a.Rows, (first, rows) => Product.Assign(a.RowRange(first, rows), b, c.RowRange(first, rows)));

    /// <summary>c += factor · a b, for a small b.</summary>
    public void Add(Matrix a, Matrix b, Matrix c, double factor = 1) =>
        ForEachStrip(a.Rows, (first, rows) => Product.Add(a.RowRange(first, rows), b, c.RowRange(first, rows), factor));
}
