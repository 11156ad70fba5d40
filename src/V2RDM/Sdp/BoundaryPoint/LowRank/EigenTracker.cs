using System.Numerics;
using V2RDM.Numerics;

namespace V2RDM.Sdp;

/// <summary>
/// Follows the negative eigenvectors of s = T M Tᵀ − Y as s moves, with one step of LOBPCG (Knyazev) for each s. A step
/// searches the span of the vectors V, their last change P, and their preconditioned residuals W. It has three parts, of
/// which the first and the last can use many threads.
/// </summary>
/// <typeparam name="T">
/// The precision of the vectors. It limits how near Z comes to the true projection, and nothing else.
/// </typeparam>
internal sealed class EigenTracker<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    /// <summary>Keeps the preconditioner finite for a column of zeros.</summary>
    private const double LeastLevel = 1e-12;

    private static readonly double Dependence =
        typeof(T) == typeof(float) ? Tuning.SingleDependence : Tuning.Dependence;

    private readonly ScaledBlock<T> block;
    private readonly DualFactors<T> factors;
    private readonly Random random = new(1);
    private readonly MatrixBuffer<T> basisBuffer = new();
    private readonly int size;

    /// <summary>V, P and W side by side.</summary>
    private Strided<T> basis;

    private Matrix projected;
    private Matrix gram;

    /// <summary>The inner products of the factors of Y with the basis.</summary>
    private Matrix overlaps;

    /// <summary>Those with V and P that follow from the last step, with a row for each of the first columns of the factors.</summary>
    private Matrix carried;

    /// <summary>The next V, followed by the next P, as columns of weights on the basis.</summary>
    private Matrix chosen;

    /// <param name="block">T M Tᵀ.</param>
    /// <param name="factors">Those of Y.</param>
    public EigenTracker(ScaledBlock<T> block, DualFactors<T> factors)
    {
        this.block = block;
        this.factors = factors;
        size = block.Block.Size;
        Diagonal = new double[size];
        Start(new Matrix(size, 0));
    }

    /// <summary>The size of each diagonal entry of a recent s, for the preconditioner.</summary>
    public double[] Diagonal { get; }

    /// <summary>The Ritz values of V, ascending.</summary>
    public double[] Values { get; private set; } = [];

    /// <summary>The most vectors that count as negative.</summary>
    public int RankLimit { get; set; } = Tuning.FirstRankLimit;

    /// <summary>How many do.</summary>
    public int Rank { get; private set; }

    /// <summary>Whether there are more negative values than the limit allows.</summary>
    public bool IsLimited => Rank < Values.Length && Values[Rank] < 0;

    public Strided<T> Eigenvectors => basis.ColumnRange(0, Width);

    public int Width => basis.Columns / 3;

    /// <summary>Starts from the span of some vectors, filled up with random ones.</summary>
    public void Start(Matrix vectors)
    {
        int width = Simd.RoundUp(Math.Max(vectors.Columns, Tuning.FirstRankLimit / 2 + 1), Simd.ThinStep);
        basis = basisBuffer.Shape(size, 3 * width);
        basis.Clear();
        Precision.Round(vectors, basis);
        for (int column = vectors.Columns; column < width; column++)
            Randomise(column);
        ForgetFactors();
    }

    /// <summary>To be called when the factors have changed other than at their end.</summary>
    public void ForgetFactors() => carried = new Matrix(0, 2 * Width);

    /// <summary>Builds the small eigenproblem.</summary>
    /// <param name="weights">Y, as weights on the duals of the factors.</param>
    /// <param name="widen">Whether to search P and W too. V must then be orthonormal, as it is after any step.</param>
    /// <param name="workspace">The threads.</param>
    public void Prepare(double[] weights, bool widen, Workspace<T> workspace)
    {
        Thin<T> thin = workspace.Thin;
        int width = Width;
        int searched = widen ? 3 * width : width;
        Strided<T> images = workspace.Images.Shape(size, searched);
        overlaps = new Matrix(factors.All.Columns, 3 * width);
        int known = Math.Min(carried.Rows, overlaps.Rows);
        carried.RowRange(0, known).CopyTo(overlaps);
        Strided<T> newFactors = factors.All.ColumnRange(known, overlaps.Rows - known);
        thin.Inner(newFactors, basis.ColumnRange(0, 2 * width)).CopyTo(overlaps.RowRange(known, newFactors.Columns));

        block.Multiply(Eigenvectors, images.ColumnRange(0, width), workspace);
        if (widen)
        {
            WriteResiduals(images.ColumnRange(0, width), weights, thin);
            block.Multiply(basis.ColumnRange(width, 2 * width), images.ColumnRange(width, 2 * width), workspace);
            thin.Inner(factors.All, basis.ColumnRange(2 * width, width)).CopyTo(overlaps.ColumnRange(2 * width, width));
        }

        Strided<T> vectors = basis.ColumnRange(0, searched);
        overlaps = overlaps.ColumnRange(0, searched);
        projected = thin.SymmetricInner(vectors, images);
        gram = thin.SymmetricInner(vectors, vectors);
    }

    /// <summary>Solves the small eigenproblem, and keeps the negative vectors and a few more.</summary>
    /// <param name="weights">Y, as before.</param>
    public void Choose(double[] weights)
    {
        Product.Add(overlaps.Transposed, factors.Weighted(overlaps, weights), projected, -1);
        (double[] values, Matrix vectors) = RitzProblem.Solve(projected, gram, Dependence);
        int negative = Array.FindAll(values, value => value < 0).Length;
        Rank = Math.Min(negative, RankLimit);
        int width = Simd.RoundUp(Rank + Tuning.FurtherVectors, Simd.ThinStep);

        // A block too small to fill the width leaves columns of zeros, which the next step leaves out.
        Values = values[..Math.Min(width, values.Length)];
        chosen = new Matrix(vectors.Columns, 2 * width);
        vectors.RowRange(0, Values.Length).Transposed.CopyTo(chosen.ColumnRange(0, Values.Length));
        int further = chosen.Rows - Width;
        chosen.Slice(Width, 0, further, width).CopyTo(chosen.Slice(Width, width, further, width));
        carried = Product.Of(overlaps, chosen);
    }

    /// <summary>Moves to the chosen vectors.</summary>
    public void Finish(Workspace<T> workspace)
    {
        int oldWidth = Width;
        int width = chosen.Columns / 2;
        int further = chosen.Rows - oldWidth;
        Strided<T> weights = Precision.Rounded<T>(chosen.ColumnRange(0, width));
        Strided<T> moved = workspace.Moved.Shape(size, 2 * width);
        bool staysInPlace = width == oldWidth;
        void CopyStrip(int first, int rows) => moved.RowRange(first, rows).CopyTo(basis.RowRange(first, rows));
        void CombineStrip(int first, int rows)
        {
            Strided<T> vectors = moved.Slice(first, 0, rows, width);
            Strided<T> change = moved.Slice(first, width, rows, width);
            Product.Assign(basis.Slice(first, oldWidth, rows, further), weights.RowRange(oldWidth, further), change);
            change.CopyTo(vectors);
            Product.Add(basis.Slice(first, 0, rows, oldWidth), weights.RowRange(0, oldWidth), vectors);
            if (staysInPlace)
                CopyStrip(first, rows);
        }

        workspace.Thin.ForEachStrip(size, CombineStrip);
        if (staysInPlace)
            return;
        basis = basisBuffer.Shape(size, 3 * width);
        workspace.Thin.ForEachStrip(size, CopyStrip);
    }

    /// <summary>Appends R = V √−θ to the factors.</summary>
    public void AppendFactor(Thin<T> thin)
    {
        double[] roots = Array.ConvertAll(Values[..Rank], value => Math.Sqrt(-value));
        T[] rounded = Array.ConvertAll(roots, T.CreateTruncating);
        Strided<T> factor = factors.Append(Rank);
        thin.ForEachStrip(size, (first, rows) =>
            Thin<T>.ScaleColumns(basis.RowRange(first, rows), rounded, factor.RowRange(first, rows))
        );

        // Rᵀ [V P] = √−θ Vᵀ [V P].
        var longer = new Matrix(carried.Rows + Rank, carried.Columns);
        carried.CopyTo(longer);
        Matrix own = Product.Of(Product.Of(chosen.ColumnRange(0, Rank).Transposed, gram), chosen);
        for (int i = 0; i < Rank; i++)
            Vectors.Scale(roots[i], own.Row(i), longer.Row(carried.Rows + i));
        carried = longer;
    }

    /// <summary>W = (s V − V VᵀsV), with each entry divided by |s_jj| + |θ|.</summary>
    private void WriteResiduals(Strided<T> images, double[] weights, Thin<T> thin)
    {
        int width = Width;
        Matrix own = overlaps.ColumnRange(0, width);
        Matrix weighted = factors.Weighted(own, weights);
        Matrix within = thin.SymmetricInner(Eigenvectors, images);
        Product.Add(own.Transposed, weighted, within, -1);
        T[] levels =
        [
            .. Enumerable.Range(0, width).Select(j => T.CreateTruncating(Math.Abs(within[j, j]) + LeastLevel)),
        ];
        Strided<T> onFactors = Precision.Rounded<T>(weighted);
        Strided<T> onVectors = Precision.Rounded<T>(within);
        void WriteStrip(int first, int rows)
        {
            Strided<T> residuals = basis.Slice(first, 2 * width, rows, width);
            images.RowRange(first, rows).CopyTo(residuals);
            Product.Add(factors.All.RowRange(first, rows), onFactors, residuals, -1);
            Product.Add(Eigenvectors.RowRange(first, rows), onVectors, residuals, -1);
            Thin<T>.DivideBySums(residuals, Diagonal.AsSpan(first), levels);
        }

        thin.ForEachStrip(size, WriteStrip);

        // Without some noise, a symmetry that the vectors happen to have would hide the eigenvectors that lack it.
        Randomise(basis.Columns - 1);
    }

    private void Randomise(int column)
    {
        for (int row = 0; row < size; row++)
            basis[row, column] = T.CreateTruncating(random.NextDouble() - 0.5);
    }
}
