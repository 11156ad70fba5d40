using V2RDM.Numerics;

namespace V2RDM.Sdp;

/// <summary>
/// Follows the negative eigenvectors of s = T M Tᵀ − Y as s moves, with one step of LOBPCG (Knyazev) for each s. A step
/// searches the span of the vectors V, their preconditioned residuals W, and the last change P. It has three parts, of
/// which the first and the last can use many threads.
/// </summary>
internal sealed class EigenTracker
{
    private readonly ScaledBlock block;
    private readonly DualFactors factors;
    private readonly Random random = new(1);
    private readonly MatrixBuffer projectedBuffer = new();
    private readonly MatrixBuffer gramBuffer = new();
    private readonly MatrixBuffer overlapBuffer = new();
    private readonly int size;
    private readonly double[] noise;
    private MatrixBuffer basisBuffer = new();
    private MatrixBuffer nextBuffer = new();

    /// <summary>V, W and P side by side.</summary>
    private Matrix basis;
    private Matrix projected;
    private Matrix gram;

    /// <summary>The inner products of the factors of Y with the basis.</summary>
    private Matrix overlaps;

    /// <summary>The next V, as columns of weights on the basis.</summary>
    private Matrix chosen;

    /// <param name="block">T M Tᵀ.</param>
    /// <param name="factors">Those of Y.</param>
    public EigenTracker(ScaledBlock block, DualFactors factors)
    {
        this.block = block;
        this.factors = factors;
        size = block.Block.Size;
        Diagonal = new double[size];
        noise = new double[size];
        Start(new Matrix(size, 0));
    }

    /// <summary>The diagonal of a recent s, for the preconditioner.</summary>
    public double[] Diagonal { get; }

    /// <summary>The Ritz values of V, ascending.</summary>
    public double[] Values { get; private set; } = [];

    /// <summary>The most vectors that count as negative.</summary>
    public int RankLimit { get; set; } = Tuning.FirstRankLimit;

    /// <summary>How many do.</summary>
    public int Rank { get; private set; }

    /// <summary>Whether there are more negative values than the limit allows.</summary>
    public bool IsLimited => Rank < Values.Length && Values[Rank] < 0;

    public Matrix Eigenvectors => basis.ColumnRange(0, Width);

    public int Width => basis.Columns / 3;

    /// <summary>Starts from the span of some vectors, filled up with random ones.</summary>
    public void Start(Matrix vectors)
    {
        int width = Simd.RoundUp(Math.Max(vectors.Columns, 2 * Simd.Line), Simd.Line);
        basis = basisBuffer.Shape(size, 3 * width);
        basis.Clear();
        vectors.CopyTo(basis.ColumnRange(0, vectors.Columns));
        for (int column = vectors.Columns; column < width; column++)
            Randomise(column);
    }

    /// <summary>Builds the small eigenproblem.</summary>
    /// <param name="weights">Y, as weights on the duals of the factors.</param>
    /// <param name="widen">Whether to search W and P too. V must then be orthonormal, as it is after any step.</param>
    /// <param name="workspace">The threads.</param>
    public void Prepare(double[] weights, bool widen, Workspace workspace)
    {
        Thin thin = workspace.Thin;
        int width = Width;
        int searched = widen ? basis.Columns : width;
        Matrix images = workspace.Images.Shape(size, searched);
        overlaps = overlapBuffer.Shape(factors.All.Columns, searched);
        block.Multiply(Eigenvectors, images.ColumnRange(0, width), workspace);
        thin.Inner(factors.All, Eigenvectors, overlaps.ColumnRange(0, width));
        if (widen)
        {
            WriteResiduals(images.ColumnRange(0, width), weights, thin);
            for (int first = width; first < searched; first += width)
                block.Multiply(basis.ColumnRange(first, width), images.ColumnRange(first, width), workspace);
            thin.Inner(factors.All, basis.ColumnRange(width, 2 * width), overlaps.ColumnRange(width, 2 * width));
        }

        Matrix vectors = basis.ColumnRange(0, searched);
        projected = projectedBuffer.Shape(searched, searched);
        gram = gramBuffer.Shape(searched, searched);
        thin.Inner(vectors, images, projected, symmetric: true);
        thin.Inner(vectors, vectors, gram, symmetric: true);
        thin.Add(overlaps.Transposed, factors.Weighted(overlaps, weights), projected, -1);
    }

    /// <summary>Solves the small eigenproblem, and keeps the negative vectors and a few more.</summary>
    public void Choose()
    {
        (double[] values, Matrix weights) = RitzProblem.Solve(projected, gram);
        int negative = Array.FindAll(values, value => value < 0).Length;
        Rank = Math.Min(negative, RankLimit);
        int width = Simd.RoundUp(Rank + Tuning.FurtherVectors, Simd.Line);

        // A block too small to fill the width leaves columns of zeros, which the next step leaves out.
        Values = values[..Math.Min(width, values.Length)];
        chosen = new Matrix(weights.Columns, width);
        weights.RowRange(0, Values.Length).Transposed.CopyTo(chosen.ColumnRange(0, Values.Length));
    }

    /// <summary>Moves to the chosen vectors.</summary>
    public void Finish(Workspace workspace)
    {
        int oldWidth = Width;
        int width = chosen.Columns;
        int further = chosen.Rows - oldWidth;
        Matrix next = nextBuffer.Shape(size, 3 * width);
        // Without some noise, a symmetry that the vectors happen to have would hide the eigenvectors that lack it.
        for (int row = 0; row < size; row++)
            noise[row] = random.NextDouble() - 0.5;

        void CombineStrip(int first, int rows)
        {
            Matrix vectors = next.Slice(first, 0, rows, width);
            Matrix change = next.Slice(first, 2 * width, rows, width);
            Product.Assign(basis.Slice(first, oldWidth, rows, further), chosen.RowRange(oldWidth, further), change);
            change.CopyTo(vectors);
            Product.Add(basis.Slice(first, 0, rows, oldWidth), chosen.RowRange(0, oldWidth), vectors);
            for (int row = first; row < first + rows; row++)
                next[row, next.Columns - 1] = noise[row];
        }

        workspace.Thin.ForEachStrip(size, CombineStrip);
        MatrixBuffer used = basisBuffer;
        basisBuffer = nextBuffer;
        nextBuffer = used;
        basis = next;
    }

    /// <summary>The inner products of the factors of Y with the negative vectors of the last step.</summary>
    public Matrix FactorOverlaps() => Product.Of(overlaps, chosen.ColumnRange(0, Rank));

    /// <summary>W = (s V − V VᵀsV), with each entry divided by |s_jj| + |θ|.</summary>
    private void WriteResiduals(Matrix images, double[] weights, Thin thin)
    {
        int width = Width;
        Matrix own = overlaps.ColumnRange(0, width);
        Matrix weighted = factors.Weighted(own, weights);
        Matrix within = thin.Inner(Eigenvectors, images);
        Product.Add(own.Transposed, weighted, within, -1);
        double[] levels = [.. Enumerable.Range(0, width).Select(j => Math.Abs(within[j, j]) + 1e-30)];
        void WriteStrip(int first, int rows)
        {
            Matrix residuals = basis.Slice(first, width, rows, width);
            images.RowRange(first, rows).CopyTo(residuals);
            Product.Add(factors.All.RowRange(first, rows), weighted, residuals, -1);
            Product.Add(Eigenvectors.RowRange(first, rows), within, residuals, -1);
            for (int i = 0; i < rows; i++)
                Vectors.DivideByShifted(residuals.Row(i), levels, Math.Abs(Diagonal[first + i]));
        }

        thin.ForEachStrip(size, WriteStrip);
    }

    private void Randomise(int column)
    {
        for (int row = 0; row < size; row++)
            basis[row, column] = random.NextDouble() - 0.5;
    }
}
