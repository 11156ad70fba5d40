using System.Numerics;
using System.Runtime.CompilerServices;
using V2RDM.Numerics;

namespace V2RDM.Sdp;

/// <summary>
/// A structured block in its metric, T M Tᵀ, as an operator on thin matrices. The scales go into the spread. Centring
/// only mixes in rows of the border, so with it the border becomes F Bᵀ + B Fᵀ, for two thin matrices F = T P and T B.
/// </summary>
internal sealed class ScaledBlock<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    /// <summary>Copies are multiplied side by side until they fill about so many columns.</summary>
    private const int GatheredColumns = 128;

    private readonly KernelValues<T> values;
    private readonly int index;
    private readonly RowMixer<T> spread;
    private readonly RowMixer<T> collect;

    /// <summary>T B.</summary>
    private readonly Strided<T> edge;

    /// <summary>The rows in which F is not zero.</summary>
    private readonly int[] pickedRows;

    /// <summary>Those rows of F.</summary>
    private Matrix picks;

    /// <summary>What is added to the diagonal entry of each row, in the metric.</summary>
    private readonly T[] shifts;

    /// <param name="block">The block.</param>
    /// <param name="index">Its number.</param>
    /// <param name="values">Where it is evaluated.</param>
    /// <param name="rule">What its rows aim for.</param>
    public ScaledBlock(StructuredBlock block, int index, KernelValues<T> values, BalanceRule rule)
    {
        Block = block;
        this.index = index;
        this.values = values;
        Metric = new RowMetric(block.Size, rule);
        spread = new(block.Spread.Starts, block.Spread.Columns, new T[block.Spread.EntryCount]);
        collect = new(block.Collect.Starts, block.Collect.Columns, new T[block.Collect.EntryCount]);
        edge = new Strided<T>(block.Size, BorderWidth);
        shifts = new T[block.Size];
        pickedRows =
        [
            .. block.BorderRows.Union(Enumerable.Range(0, block.Size).Where(row => block.Centring[row] >= 0)),
        ];
        ApplyMetric();
    }

    /// <summary>Its scaled copies of E and Eᵀ, its shift, and the six numbers of its metric.</summary>
    public static double BytesPerRow => (2 * StructuredBlock.LinksPerRow + 1) * Unsafe.SizeOf<T>() + 6 * sizeof(double);

    public StructuredBlock Block { get; }

    /// <summary>After a change to it, <see cref="ApplyMetric"/> is due.</summary>
    public RowMetric Metric { get; }

    private int BorderWidth => Block.BorderRows.Length;

    public void ApplyMetric()
    {
        double[] scales = Metric.Scales;
        for (int at = 0; at < spread.Values.Length; at++)
            spread.Values[at] = T.CreateTruncating(Block.Spread.Values[at] * scales[spread.Columns[at]]);

        for (int row = 0; row < Block.Size; row++)
        {
            shifts[row] = T.CreateTruncating(-Block.Shift * scales[row] * scales[row]);
            for (int at = collect.Starts[row]; at < collect.Starts[row + 1]; at++)
                collect.Values[at] = T.CreateTruncating(Block.Collect.Values[at] * scales[row]);
        }

        var allPicks = new Matrix(Block.Size, BorderWidth);
        foreach ((int place, int row) in Block.BorderRows.Index())
        {
            shifts[row] = T.Zero;
            allPicks[row, place] = 1;
        }

        PrimalToMetric(allPicks, allPicks);
        picks = allPicks.RowsAt(pickedRows);
    }

    /// <summary>Follows the kernel values to a new x.</summary>
    public void Refresh() => PrimalToMetric(values.Border(index), edge);

    /// <summary>Centres each row afresh, at the present x.</summary>
    public void Recentre()
    {
        Matrix border = values.Border(index);
        for (int row = 0; row < Block.Size; row++)
        {
            int place = Block.Centring[row];
            if (place >= 0)
                Metric.Centre(row, border[row, place], 2 * border[Block.BorderRows[place], place]);
        }
    }

    /// <summary>result = T M Tᵀ x. The width must be a multiple of <see cref="Simd.ThinStep"/>.</summary>
    public void Multiply(Strided<T> x, Strided<T> result, Workspace<T> workspace)
    {
        Strided<T> images = workspace.Spread.Shape(Block.Spread.Count, x.Columns);
        List<(KernelCopies Term, int FirstCopy, int Copies)> runs = Runs(x.Columns);
        void MultiplyRun(int item, int worker)
        {
            (KernelCopies term, int firstCopy, int copies) = runs[item];
            Strided<T> gathered = workspace.Gathered[worker].Shape(term.Side, copies * x.Columns);
            spread.MultiplyRuns(term.First + firstCopy, copies, term.Copies, x, gathered);
            Strided<T> target = SideBySide(images, term).ColumnRange(firstCopy * x.Columns, gathered.Columns);
            Product.Assign(values.Kernels[term.Kernel], gathered, target);
        }

        workspace.Team.For(runs.Count, MultiplyRun);
        Strided<T> withPicks = Precision.Rounded<T>(PickedProduct(x));
        void CollectStrip(int first, int rows)
        {
            Strided<T> target = result.RowRange(first, rows);
            collect.Multiply(first, images, shifts.AsSpan(first), x.RowRange(first, rows), target);
            Product.Add(edge.RowRange(first, rows), withPicks, target);
        }

        workspace.Thin.ForEachStrip(Block.Size, CollectStrip);
        Matrix inPicked = Product.Of(picks, workspace.Thin.Inner(edge, x));
        foreach ((int place, int row) in pickedRows.Index())
        {
            for (int j = 0; j < x.Columns; j++)
                result[row, j] += T.CreateTruncating(inPicked[place, j]);
        }
    }

    /// <summary>The diagonal of T M Tᵀ.</summary>
    public void WriteDiagonal(double[] diagonal, Workspace<T> workspace)
    {
        void WriteStrip(int first, int rows)
        {
            for (int row = first; row < first + rows; row++)
                diagonal[row] = FromKernels(row) + double.CreateTruncating(shifts[row]);
        }

        workspace.Thin.ForEachStrip(Block.Size, WriteStrip);
        Matrix border = Precision.Widened(edge.RowsAt(pickedRows));
        foreach ((int place, int row) in pickedRows.Index())
            diagonal[row] += 2 * Vectors.Dot(picks.Row(place), border.Row(place));
    }

    /// <summary>plain = Tᵀ R, which takes a factor of Z out of the metric.</summary>
    public void WritePlainDual<TPlain>(Strided<T> factor, Strided<TPlain> plain, Workspace<T> workspace)
        where TPlain : unmanaged, IFloatingPointIeee754<TPlain>
    {
        void ScaleStrip(int first, int rows) =>
            Precision.ScaleRows(factor.RowRange(first, rows), Metric.Scales.AsSpan(first), plain.RowRange(first, rows));

        workspace.Thin.ForEachStrip(Block.Size, ScaleStrip);
        Matrix inBorder = PickedProduct(factor);
        foreach ((int place, int row) in Block.BorderRows.Index())
            Precision.Round(inBorder.RowRange(place, 1), plain.RowRange(row, 1));
    }

    /// <summary>The inverse of <see cref="WritePlainDual"/>, in place.</summary>
    public void DualToMetric(Matrix factor)
    {
        for (int row = 0; row < Block.Size; row++)
        {
            int place = Block.Centring[row];
            if (place >= 0)
                Vectors.AddScaled(Metric.Means[row], factor.Row(row), factor.Row(Block.BorderRows[place]));
        }

        for (int row = 0; row < Block.Size; row++)
            Vectors.Scale(1 / Metric.Scales[row], factor.Row(row), factor.Row(row));
    }

    /// <summary>
    /// The rows of one term in a matrix with a row for each of the spread, with its copies side by side.
    /// </summary>
    private static Strided<T> SideBySide(Strided<T> spread, KernelCopies term)
    {
        int width = term.Copies * spread.Columns;
        return spread.RowRange(term.First, term.Side) with { Columns = width, RowStride = width };
    }

    /// <summary>Fᵀ x.</summary>
    private Matrix PickedProduct(Strided<T> x) => Product.Of(picks.Transposed, Precision.Widened(x.RowsAt(pickedRows)));

    /// <summary>target = T X. They may be the same.</summary>
    private void PrimalToMetric<TTarget>(Matrix columns, Strided<TTarget> target)
        where TTarget : unmanaged, IFloatingPointIeee754<TTarget>
    {
        Matrix partners = columns.RowsAt(Block.BorderRows);
        for (int row = 0; columns.Columns > 0 && row < Block.Size; row++)
        {
            int place = Block.Centring[row];
            double mean = place < 0 ? 0 : Metric.Means[row];
            double scale = Metric.Scales[row];
            Span<double> own = columns.Row(row);
            Span<double> partner = partners.Row(Math.Max(place, 0));
            Span<TTarget> result = target.Row(row);
            for (int j = 0; j < own.Length; j++)
                result[j] = TTarget.CreateTruncating(scale * (own[j] - mean * partner[j]));
        }
    }

    private double FromKernels(int row)
    {
        double sum = 0;
        foreach (Link left in Block.LinksOf(row))
        {
            Strided<T> kernel = values.Kernels[Block.Terms[left.Term].Kernel];
            foreach (Link right in Block.LinksOf(row))
            {
                if (left.Copy == right.Copy)
                    sum += left.Value * right.Value * double.CreateTruncating(kernel[left.Row, right.Row]);
            }
        }

        return sum * Metric.Scales[row] * Metric.Scales[row];
    }

    private List<(KernelCopies Term, int FirstCopy, int Copies)> Runs(int width)
    {
        // Four copies always make whole tiles of the matrix product.
        int run = Simd.RoundUp(Math.Max(1, GatheredColumns / width), 4);
        var runs = new List<(KernelCopies, int, int)>();
        foreach (KernelCopies term in Block.Terms)
        {
            for (int first = 0; first < term.Copies; first += run)
                runs.Add((term, first, Math.Min(run, term.Copies - first)));
        }

        return runs;
    }
}
