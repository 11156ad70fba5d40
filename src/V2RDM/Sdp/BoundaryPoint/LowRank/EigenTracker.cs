using System.Numerics;
using V2RDM.Numerics;

namespace V2RDM.Sdp;

/// <summary>
/// Follows the negative eigenvectors of s = T M Tᵀ − Y as s moves, with one step of LOBPCG (Knyazev) for each s. A step
/// searches the span of the vectors V, their last change P, and their preconditioned residuals W. It has three parts,
/// of which the first and the last can use many threads.
/// </summary>
/// <remarks>
/// The three are kept orthonormal. Otherwise the small eigenproblem would magnify errors into negative values that s
/// does not have. So single precision is enough, and M need not be applied to P: its part within P is that of the last
/// step.
/// </remarks>
/// <typeparam name="T">
/// The precision of the vectors. It limits how near Z comes to the true projection, and nothing else.
/// </typeparam>
internal sealed class EigenTracker<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    /// <summary>Keeps the preconditioner finite for a column of zeros.</summary>
    private const double LeastLevel = 1e-12;

    private static readonly double Dependence =
        typeof(T) == typeof(float) ? RitzProblem.SingleDependence : RitzProblem.Dependence;

    private readonly TrackerSettings settings;
    private readonly ScaledBlock<T> block;
    private readonly DualFactors<T> factors;
    private readonly Random random = new(1);
    private readonly MatrixBuffer<T> basisBuffer = new();
    private readonly int size;

    /// <summary>V, P and W side by side.</summary>
    private Strided<T> basis;

    /// <summary>T M Tᵀ between the vectors of the basis.</summary>
    private Matrix projected;

    /// <summary>The same between those of P, as of the last step.</summary>
    private Matrix withinChanges;
    private Matrix gram;

    /// <summary>Rows of weights on the basis that are orthonormal to all digits.</summary>
    private Matrix orthonormal;

    /// <summary>The inner products of the factors of Y with the basis.</summary>
    private Matrix overlaps;

    /// <summary>Those with V and P that follow from the last step; null if there has been none.</summary>
    private Matrix? carried;

    /// <summary>The next V, followed by the next P, as columns of weights on the basis.</summary>
    private Matrix chosen;

    /// <param name="block">T M Tᵀ.</param>
    /// <param name="factors">Those of Y.</param>
    /// <param name="settings">The settings.</param>
    public EigenTracker(ScaledBlock<T> block, DualFactors<T> factors, TrackerSettings settings)
    {
        this.settings = settings;
        RankLimit = settings.FirstRankLimit;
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
    public int RankLimit { get; set; }

    /// <summary>How many do.</summary>
    public int Rank { get; private set; }

    /// <summary>Whether there are more negative values than the limit allows.</summary>
    private bool IsLimited => Rank < Values.Length && Values[Rank] < 0;

    /// <summary>The sum of their squares, if all values beyond the limit were as low as the first.</summary>
    public double OmittedSquare => IsLimited ? (size - Rank) * Values[Rank] * Values[Rank] : 0;

    public Strided<T> Eigenvectors => basis.ColumnRange(0, Width);

    public int Width => basis.Columns / 3;

    private Strided<T> Residuals => basis.ColumnRange(2 * Width, Width);

    /// <summary>Starts from the span of some vectors, filled up with random ones.</summary>
    public void Start(Matrix vectors)
    {
        int width = Simd.RoundUp(Math.Max(vectors.Columns, settings.FirstRankLimit / 2 + 1), Simd.ThinStep);
        basis = basisBuffer.Shape(size, 3 * width);
        basis.Clear();
        Precision.Round(vectors, basis);
        for (int column = vectors.Columns; column < width; column++)
            Randomise(column);
        carried = null;
    }

    /// <summary>To be called before the factors do the same.</summary>
    public void KeepOnlyNewestFactor()
    {
        int rank = factors.Newest.Columns;
        carried = carried?.RowRange(factors.All.Columns - rank, rank);
    }

    /// <summary>
    /// Builds the small eigenproblem. The first after a start is that of V alone, which makes V orthonormal.
    /// </summary>
    /// <param name="weights">Y, as weights on the duals of the factors.</param>
    /// <param name="workspace">The threads.</param>
    public void Prepare(double[] weights, Workspace<T> workspace)
    {
        Thin<T> thin = workspace.Thin;
        int width = Width;
        Strided<T> images = workspace.Images.Shape(size, 2 * width);
        block.Multiply(Eigenvectors, images.ColumnRange(0, width), workspace);
        Matrix withinVectors = thin.SymmetricInner(Eigenvectors, images.ColumnRange(0, width));
        if (carried?.RowRange(0, factors.All.Columns) is not { } known)
        {
            projected = withinVectors;
            overlaps = thin.PreciseInner(factors.All, Eigenvectors);
            gram = thin.PreciseInner(Eigenvectors, Eigenvectors);
            orthonormal = RitzProblem.Orthonormalise(gram, Dependence);
            return;
        }

        WriteResiduals(images.ColumnRange(0, width), withinVectors, known.ColumnRange(0, width), weights, thin);
        OrthonormaliseResiduals(workspace);
        block.Multiply(Residuals, images.ColumnRange(width, width), workspace);
        overlaps = JoinOverlaps(known, thin.Inner(factors.All, Residuals));
        Matrix mixed = thin.Inner(basis.ColumnRange(width, 2 * width), images);
        projected = JoinProjected(withinVectors, mixed);
    }

    /// <summary>Solves the small eigenproblem, and keeps the negative vectors and a few more.</summary>
    /// <param name="weights">Y, as before.</param>
    public void Choose(double[] weights)
    {
        Matrix whole = projected.Copy();
        Product.Add(overlaps.Transposed, factors.Weighted(overlaps, weights), whole, -1);
        (double[] values, Matrix vectors) = RitzProblem.Solve(whole, orthonormal);
        int negative = Array.FindAll(values, value => value < 0).Length;
        Rank = Math.Min(negative, RankLimit);
        int width = Simd.RoundUp(Rank + settings.FurtherVectors, Simd.ThinStep);

        // A block too small to fill the width leaves columns of zeros, which the next step leaves out.
        Values = values[..Math.Min(width, values.Length)];
        Matrix changes = RitzProblem.Changes(vectors, Values.Length, gram, Width);
        chosen = new Matrix(vectors.Columns, 2 * width);
        vectors.RowRange(0, Values.Length).Transposed.CopyTo(chosen);
        changes.Transposed.CopyTo(chosen.ColumnRange(width, width));
        withinChanges = Product.Congruence(changes, projected);
        carried = Product.Of(overlaps, chosen);
    }

    /// <summary>Moves to the chosen vectors.</summary>
    public void Finish(Workspace<T> workspace)
    {
        int width = chosen.Columns / 2;
        Strided<T> weights = Precision.Rounded<T>(chosen);
        Strided<T> moved = workspace.Moved.Shape(size, 2 * width);
        bool staysInPlace = width == Width;
        void CopyStrip(int first, int rows) => moved.RowRange(first, rows).CopyTo(basis.RowRange(first, rows));
        void CombineStrip(int first, int rows)
        {
            Product.Assign(basis.Slice(first, 0, rows, weights.Rows), weights, moved.RowRange(first, rows));
            if (staysInPlace)
                CopyStrip(first, rows);
        }

        workspace.Thin.ForEachStrip(size, CombineStrip);
        if (staysInPlace)
            return;
        basis = basisBuffer.Shape(size, 3 * width);
        workspace.Thin.ForEachStrip(size, CopyStrip);
    }

    /// <summary>Appends R = V √−θ to the factors, and returns the inner products of all of them with it.</summary>
    public Matrix AppendFactor(Thin<T> thin)
    {
        double[] roots = Array.ConvertAll(Values[..Rank], value => Math.Sqrt(-value));
        T[] rounded = Array.ConvertAll(roots, T.CreateTruncating);
        Strided<T> factor = factors.Append(Rank);
        thin.ForEachStrip(size, (first, rows) =>
            Thin<T>.ScaleColumns(basis.RowRange(first, rows), rounded, factor.RowRange(first, rows))
        );

        // Rᵀ [V P] = √−θ [I 0].
        Matrix earlier = carried!.Value;
        var longer = new Matrix(earlier.Rows + Rank, earlier.Columns);
        earlier.CopyTo(longer);
        for (int i = 0; i < Rank; i++)
            longer[earlier.Rows + i, i] = roots[i];
        carried = longer;
        var withFactor = new Matrix(longer.Rows, Rank);
        Thin<double>.ScaleColumns(longer, roots, withFactor);
        return withFactor;
    }

    /// <summary>W = (s V − V VᵀsV), with each entry divided by |s_jj| + |θ|.</summary>
    private void WriteResiduals(Strided<T> images, Matrix withinVectors, Matrix own, double[] weights, Thin<T> thin)
    {
        int width = Width;
        Matrix weighted = factors.Weighted(own, weights);
        Matrix within = withinVectors.Copy();
        Product.Add(own.Transposed, weighted, within, -1);
        T[] levels =
        [
            .. Enumerable.Range(0, width).Select(j => T.CreateTruncating(Math.Abs(within[j, j]) + LeastLevel)),
        ];
        Strided<T> onFactors = Precision.Rounded<T>(weighted);
        Strided<T> onVectors = Precision.Rounded<T>(within);
        void WriteStrip(int first, int rows)
        {
            Strided<T> residuals = Residuals.RowRange(first, rows);
            images.RowRange(first, rows).CopyTo(residuals);
            Product.Add(factors.All.RowRange(first, rows), onFactors, residuals, -1);
            Product.Add(Eigenvectors.RowRange(first, rows), onVectors, residuals, -1);
            Thin<T>.DivideBySums(residuals, Diagonal.AsSpan(first), levels);
        }

        thin.ForEachStrip(size, WriteStrip);

        // Without some noise, a symmetry that the vectors happen to have would hide the eigenvectors that lack it.
        Randomise(basis.Columns - 1);
    }

    /// <summary>Makes W orthonormal, and orthogonal to V and P. What depends on the rest becomes zero.</summary>
    private void OrthonormaliseResiduals(Workspace<T> workspace)
    {
        int width = Width;
        Matrix before = workspace.Thin.SymmetricInner(basis, basis);
        (Matrix weights, gram, orthonormal) = RitzProblem.OrthonormaliseLast(before, width, Dependence);
        Strided<T> rounded = Precision.Rounded<T>(weights);
        Strided<T> moved = workspace.Moved.Shape(size, width);
        void CombineStrip(int first, int rows)
        {
            Product.Assign(basis.RowRange(first, rows), rounded, moved.RowRange(first, rows));
            moved.RowRange(first, rows).CopyTo(Residuals.RowRange(first, rows));
        }

        workspace.Thin.ForEachStrip(size, CombineStrip);
    }

    /// <summary>
    /// The residual of the method is a small difference of the products of the factors. So those may all be slightly
    /// wrong, but must be the products of some one set of vectors. The last step took V and P for orthonormal; since
    /// their products have turned out to be G, they count as those vectors times √G, which is about (I + G) / 2.
    /// </summary>
    /// <param name="known">The products of the factors with V and P, as of the last step.</param>
    /// <param name="withResiduals">Those with W.</param>
    private Matrix JoinOverlaps(Matrix known, Matrix withResiduals)
    {
        int old = known.Columns;
        var joined = new Matrix(known.Rows, basis.Columns);
        for (int row = 0; row < known.Rows; row++)
            Vectors.Scale(0.5, known.Row(row), joined.Row(row));
        Product.Add(known, gram.Slice(0, 0, old, old), joined.ColumnRange(0, old), 0.5);
        withResiduals.CopyTo(joined.ColumnRange(old, Width));
        return joined;
    }

    /// <summary>[V P W]ᵀ M [V P W].</summary>
    /// <param name="withinVectors">Vᵀ M V.</param>
    /// <param name="mixed">[P W]ᵀ M [V W].</param>
    private Matrix JoinProjected(Matrix withinVectors, Matrix mixed)
    {
        int width = Width;
        var wide = new Matrix(3 * width, 3 * width);
        void Place(Matrix part, int row, int column)
        {
            part.CopyTo(wide.Slice(row, column, part.Rows, part.Columns));
            part.Transposed.CopyTo(wide.Slice(column, row, part.Columns, part.Rows));
        }

        Place(withinVectors, 0, 0);
        Place(withinChanges, width, width);
        Place(mixed.ColumnRange(0, width), width, 0);
        Place(mixed.ColumnRange(width, width), width, 2 * width);
        return wide;
    }

    private void Randomise(int column)
    {
        for (int row = 0; row < size; row++)
            basis[row, column] = T.CreateTruncating(random.NextDouble() - 0.5);
    }
}
