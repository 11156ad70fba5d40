using V2RDM.Numerics;

namespace V2RDM.Sdp;

/// <summary>Independent affine functions that must be zero, with the factorisation of E Eᵀ piece by piece.</summary>
internal sealed class Equalities
{
    /// <summary>A unit row is dependent if its squared distance from the others' span is below this.</summary>
    private const double Dependence = 1e-10;

    private readonly List<Matrix> factors = [];

    /// <summary>For each row, the one that it was made from.</summary>
    private readonly List<int> sources = [];

    /// <summary>Normalises consistent rows and keeps an independent set of them.</summary>
    public Equalities(SparseRows all, int variableCount)
    {
        VariableCount = variableCount;
        var partition = new Partition(variableCount);
        partition.Join(all);
        (int[] pieceOf, int pieceCount) = partition.Pieces();
        var pieceOfRow = new int[all.Count];
        for (int row = 0; row < all.Count; row++)
            pieceOfRow[row] = all.ColumnsOf(row) is [int first, ..] ? pieceOf[first] : -1;
        var pieces = Groups.ByKey(pieceOfRow, pieceCount);

        var kept = new SparseRowsBuilder();
        var zeros = new double[variableCount];
        for (int piece = 0; piece < pieceCount; piece++)
        {
            if (pieces[piece].IsEmpty)
                continue;
            SparseRows unit = Normalised(all, pieces[piece]);
            Matrix gram = Gram(unit, zeros);
            int[] independent = Cholesky.IndependentRows(gram, Dependence);
            kept.Append(unit.Select(independent));
            foreach (int row in independent)
                sources.Add(pieces[piece][row]);
            factors.Add(Factor(gram, independent));
        }

        Rows = kept.Build();
    }

    /// <summary>The rows, of unit norm, with those of one piece together.</summary>
    public SparseRows Rows { get; }

    public int VariableCount { get; }

    /// <summary>The number of rows in each piece, in order.</summary>
    public IEnumerable<int> PieceSizes => factors.Select(factor => factor.Rows);

    /// <summary>Their rows, and the dense factors of their pieces.</summary>
    public static double Bytes(ProgramShape shape) => SparseRows.Bytes(rows: 0, shape.EqualityElements);

    /// <summary>
    /// Moves x to the nearest point that meets the equalities, or with <paramref name="constantWeight"/> 0 their linear
    /// parts.
    /// </summary>
    /// <returns>The multipliers λ of the move −Eᵀλ.</returns>
    public double[] Project(Span<double> x, double constantWeight = 1)
    {
        var multipliers = new double[Rows.Count];
        Rows.Multiply(x, multipliers, constantWeight);
        int first = 0;
        foreach (Matrix factor in factors)
        {
            Cholesky.Solve(factor, multipliers.AsSpan(first, factor.Rows));
            first += factor.Rows;
        }

        Rows.AddTransposed(-1, multipliers, x);
        return multipliers;
    }

    /// <summary>The shortest x that meets them.</summary>
    public double[] Shortest()
    {
        var x = new double[VariableCount];
        Project(x);
        return x;
    }

    /// <summary>A number that g · x is not below wherever the equalities hold and |x| ≤ radius. Destroys g.</summary>
    public double LeastValue(Span<double> g, double radius)
    {
        // g = Eᵀλ + rest, and Eᵀλ · x is known. The second pass removes the rounding of the first.
        double value = 0;
        double size = Vectors.Norm(g);
        for (int pass = 0; pass < 2; pass++)
        {
            double[] multipliers = Project(g, constantWeight: 0);
            value -= Vectors.Dot(multipliers, Rows.Constants);
            size += Vectors.Norm(multipliers);
        }

        return value - radius * (Vectors.Norm(g) + Certificate.Rounding * size);
    }

    /// <summary>The weights with which some rows come closest to g. Destroys g.</summary>
    /// <param name="g">A vector over the variables.</param>
    /// <param name="all">The rows that these equalities were made from.</param>
    public double[] Combination(Span<double> g, SparseRows all)
    {
        // The second pass removes the rounding of the first.
        var weights = new double[all.Count];
        for (int pass = 0; pass < 2; pass++)
        {
            foreach ((int source, double multiplier) in sources.Zip(Project(g, constantWeight: 0)))
                weights[source] += multiplier / Vectors.Norm(all.ValuesOf(source));
        }

        return weights;
    }

    private static SparseRows Normalised(SparseRows all, ReadOnlySpan<int> rows)
    {
        var builder = new SparseRowsBuilder(rows.Length);
        foreach (int row in rows)
        {
            builder.AddRow(1 / Vectors.Norm(all.ValuesOf(row)), all, row);
            builder.EndRow();
        }

        return builder.Build();
    }

    private static Matrix Gram(SparseRows rows, double[] zeros)
    {
        var gram = new Matrix(rows.Count, rows.Count);
        for (int i = 0; i < rows.Count; i++)
        {
            for (int at = rows.Starts[i]; at < rows.Starts[i + 1]; at++)
                zeros[rows.Columns[at]] = rows.Values[at];
            rows.Multiply(zeros, gram.Row(i), constantWeight: 0);
            foreach (int column in rows.ColumnsOf(i))
                zeros[column] = 0;
        }

        return gram;
    }

    private static Matrix Factor(Matrix gram, int[] rows)
    {
        var factor = new Matrix(rows.Length, rows.Length);
        for (int i = 0; i < rows.Length; i++)
        {
            for (int j = 0; j < rows.Length; j++)
                factor[i, j] = gram[rows[i], rows[j]];
        }

        if (!Cholesky.TryFactor(factor))
            throw new ArithmeticException("The equalities are numerically dependent.");
        return factor;
    }
}
