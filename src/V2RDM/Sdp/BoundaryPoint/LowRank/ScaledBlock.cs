using V2RDM.Numerics;

namespace V2RDM.Sdp;

/// <summary>
/// A structured block in its metric, T M Tᵀ, as an operator on thin matrices. The scales go into the spread. Centring
/// only mixes in rows of the border, so with it the border becomes F Bᵀ + B Fᵀ, for two thin matrices F = T P and T B.
/// </summary>
internal sealed class ScaledBlock
{
    /// <summary>Copies are multiplied side by side until they fill about so many columns.</summary>
    private const int GatheredColumns = 128;

    private readonly KernelValues values;
    private readonly int index;
    private readonly RowMixer spread;
    private readonly RowMixer collect;

    /// <summary>F, followed by T B.</summary>
    private readonly Matrix edge;

    /// <summary>The shift of each row, in the metric.</summary>
    private readonly double[] shifts;

    /// <param name="block">The block.</param>
    /// <param name="index">Its number.</param>
    /// <param name="values">Where it is evaluated.</param>
    public ScaledBlock(StructuredBlock block, int index, KernelValues values)
    {
        Block = block;
        this.index = index;
        this.values = values;
        Metric = new RowMetric(block.Size, Tuning.StructuredBalance);
        spread = new(block.Spread.Starts, block.Spread.Columns, new double[block.Spread.EntryCount]);
        collect = new(block.Collect.Starts, block.Collect.Columns, new double[block.Collect.EntryCount]);
        edge = new Matrix(block.Size, 2 * BorderWidth);
        shifts = new double[block.Size];
    }

    public StructuredBlock Block { get; }

    /// <summary>After a change to it, <see cref="ApplyMetric"/> is due.</summary>
    public RowMetric Metric { get; }

    private int BorderWidth => Block.BorderRows.Length;

    public void ApplyMetric()
    {
        double[] scales = Metric.Scales;
        for (int at = 0; at < spread.Values.Length; at++)
            spread.Values[at] = Block.Spread.Values[at] * scales[spread.Columns[at]];
        for (int row = 0; row < Block.Size; row++)
        {
            shifts[row] = Block.Shift * scales[row] * scales[row];
            for (int at = collect.Starts[row]; at < collect.Starts[row + 1]; at++)
                collect.Values[at] = Block.Collect.Values[at] * scales[row];
        }

        Matrix picks = edge.ColumnRange(0, BorderWidth);
        picks.Clear();
        foreach ((int place, int row) in Block.BorderRows.Index())
        {
            shifts[row] = 0;
            picks[row, place] = 1;
        }

        PrimalToMetric(picks);
    }

    /// <summary>Follows the kernel values to a new x.</summary>
    public void Refresh()
    {
        Matrix border = edge.ColumnRange(BorderWidth, BorderWidth);
        values.Border(index).CopyTo(border);
        PrimalToMetric(border);
    }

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

    /// <summary>result = T M Tᵀ x. The width must be a multiple of <see cref="Simd.Line"/>.</summary>
    public void Multiply(Matrix x, Matrix result, Workspace workspace)
    {
        Matrix images = workspace.Spread.Shape(Block.Spread.Count, x.Columns);
        List<(KernelCopies Term, int FirstCopy, int Copies)> runs = Runs(x.Columns);
        void MultiplyRun(int item, int worker)
        {
            (KernelCopies term, int firstCopy, int copies) = runs[item];
            Matrix gathered = workspace.Gathered[worker].Shape(term.Side, copies * x.Columns);
            spread.MultiplyRuns(term.First + firstCopy, copies, term.Copies, x, gathered);
            Matrix target = SideBySide(images, term).ColumnRange(firstCopy * x.Columns, gathered.Columns);
            Product.Assign(values.Kernels[term.Kernel], gathered, target);
        }

        workspace.Team.For(runs.Count, MultiplyRun);
        Matrix overlaps = workspace.Thin.Inner(edge, x);
        var crossed = new Matrix(edge.Columns, x.Columns);
        overlaps.RowRange(0, BorderWidth).CopyTo(crossed.RowRange(BorderWidth, BorderWidth));
        overlaps.RowRange(BorderWidth, BorderWidth).CopyTo(crossed.RowRange(0, BorderWidth));
        void CollectStrip(int first, int rows)
        {
            collect.Multiply(first, images, result.RowRange(first, rows));
            for (int row = first; row < first + rows; row++)
                Vectors.AddScaled(-shifts[row], x.Row(row), result.Row(row));
            Product.Add(edge.RowRange(first, rows), crossed, result.RowRange(first, rows));
        }

        workspace.Thin.ForEachStrip(Block.Size, CollectStrip);
    }

    /// <summary>The diagonal of T M Tᵀ.</summary>
    public void WriteDiagonal(double[] diagonal, Workspace workspace)
    {
        void WriteStrip(int first, int rows)
        {
            for (int row = first; row < first + rows; row++)
            {
                double fromBorder = 2 * Vectors.Dot(edge.Row(row)[..BorderWidth], edge.Row(row)[BorderWidth..]);
                diagonal[row] = FromKernels(row) - shifts[row] + fromBorder;
            }
        }

        workspace.Thin.ForEachStrip(Block.Size, WriteStrip);
    }

    /// <summary>
    /// The first step from Z = R Rᵀ to its weights on the kernels and the border: tr(Z T M Tᵀ) is the sum of tr(Uᵀ K U)
    /// over the terms, of the border's entries times their weights, and of the constant that is returned.
    /// </summary>
    /// <param name="factor">R, padded with zeros to a multiple of <see cref="Simd.Line"/>.</param>
    /// <param name="gathered">Takes each U, for <see cref="SideBySide"/>.</param>
    /// <param name="borderWeights">Takes the weights.</param>
    /// <param name="workspace">The threads.</param>
    public double Gather(Matrix factor, Matrix gathered, Matrix borderWeights, Workspace workspace)
    {
        workspace.Thin.ForEachStrip(gathered.Rows, (first, rows) =>
            spread.Multiply(first, factor, gathered.RowRange(first, rows))
        );
        Matrix overlaps = workspace.Thin.Inner(factor, edge.ColumnRange(0, BorderWidth));
        Vectors.Scale(2, overlaps.Data, overlaps.Data);
        workspace.Thin.Assign(factor, overlaps, borderWeights);
        DualToPlain(borderWeights);
        double constant = 0;
        for (int row = 0; row < Block.Size; row++)
            constant -= shifts[row] * Vectors.Dot(factor.Row(row), factor.Row(row));
        return constant;
    }

    /// <summary>
    /// The rows of one term in a matrix with a row for each of the spread, with its copies side by side.
    /// </summary>
    public static Matrix SideBySide(Matrix spread, KernelCopies term)
    {
        int width = term.Copies * spread.Columns;
        return spread.RowRange(term.First, term.Side) with { Columns = width, RowStride = width };
    }

    /// <summary>R → Tᵀ R, which takes a factor of Z out of the metric.</summary>
    public void DualToPlain(Matrix factor)
    {
        for (int row = 0; row < Block.Size; row++)
            Vectors.Scale(Metric.Scales[row], factor.Row(row), factor.Row(row));
        AddToPartners(factor, -1);
    }

    /// <summary>The inverse of <see cref="DualToPlain"/>.</summary>
    public void DualToMetric(Matrix factor)
    {
        AddToPartners(factor, 1);
        for (int row = 0; row < Block.Size; row++)
            Vectors.Scale(1 / Metric.Scales[row], factor.Row(row), factor.Row(row));
    }

    private void AddToPartners(Matrix factor, int sign)
    {
        for (int row = 0; row < Block.Size; row++)
        {
            if (Block.Centring[row] >= 0)
            {
                Vectors.AddScaled(
                    sign * Metric.Means[row],
                    factor.Row(row),
                    factor.Row(Block.BorderRows[Block.Centring[row]])
                );
            }
        }
    }

    /// <summary>X → T X.</summary>
    private void PrimalToMetric(Matrix columns)
    {
        if (columns.Columns == 0)
            return;
        for (int row = 0; row < Block.Size; row++)
        {
            if (Block.Centring[row] >= 0)
            {
                Vectors.AddScaled(
                    -Metric.Means[row],
                    columns.Row(Block.BorderRows[Block.Centring[row]]),
                    columns.Row(row)
                );
            }
        }

        for (int row = 0; row < Block.Size; row++)
            Vectors.Scale(Metric.Scales[row], columns.Row(row), columns.Row(row));
    }

    private double FromKernels(int row)
    {
        double sum = 0;
        foreach (Link left in Block.LinksOf(row))
        {
            Matrix kernel = values.Kernels[Block.Terms[left.Term].Kernel];
            foreach (Link right in Block.LinksOf(row))
            {
                if (left.Copy == right.Copy)
                    sum += left.Value * right.Value * kernel[left.Row, right.Row];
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
