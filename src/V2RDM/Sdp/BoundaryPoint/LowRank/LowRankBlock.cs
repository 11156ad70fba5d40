using V2RDM.Numerics;

namespace V2RDM.Sdp;

/// <summary>One structured block's part of the iterate: s = T M(u) Tᵀ − Y, whose negative part is Z = R Rᵀ.</summary>
internal sealed class LowRankBlock
{
    private readonly DualFactors factors;
    private readonly MatrixBuffer paddedFactor = new();
    private readonly MatrixBuffer gatheredBuffer = new();
    private readonly int size;

    /// <summary>The projections in a row that the limit on the rank has cut short.</summary>
    private int limitedFor;

    public LowRankBlock(ScaledBlock scaled)
    {
        Scaled = scaled;
        size = scaled.Block.Size;
        factors = new DualFactors(size);
        factors.Append(0);
        Tracker = new EigenTracker(scaled, factors);
    }

    public ScaledBlock Scaled { get; }

    public EigenTracker Tracker { get; }

    /// <summary>The factor of the newest Z.</summary>
    public Matrix Factor => factors.Newest;

    /// <summary>The inner products of the newest Z with each of the duals, itself last.</summary>
    public double[] DualProducts { get; } = new double[Tuning.RestartInterval + 2];

    /// <summary>The newest factor, as the copies of the kernels see it.</summary>
    public Matrix Gathered { get; private set; }

    /// <summary>What the shift of the diagonal adds to the inner product of the newest Z with the block.</summary>
    public double ShiftProduct { get; private set; }

    /// <summary>Forgets any duals beyond the first few.</summary>
    public void KeepDuals(int count) => factors.KeepFirst(count);

    /// <summary>Makes the newest Z the only one.</summary>
    public void Restart() => factors.KeepOnlyNewest();

    /// <summary>Brings the preconditioner up to date, just after a restart.</summary>
    /// <param name="weight">Y, as a multiple of the one Z.</param>
    /// <param name="workspace">The threads.</param>
    public void RenewDiagonal(double weight, Workspace workspace)
    {
        Scaled.WriteDiagonal(Tracker.Diagonal, workspace);
        for (int row = 0; row < size; row++)
            Tracker.Diagonal[row] -= weight * DualDiagonal(row);
    }

    /// <summary>Takes the tracker's negative vectors as a new Z.</summary>
    public void AppendDual(Workspace workspace)
    {
        int rank = Tracker.Rank;
        double[] roots = Array.ConvertAll(Tracker.Values[..rank], value => Math.Sqrt(-value));
        Matrix overlaps = Tracker.FactorOverlaps();
        for (int i = 0; i < overlaps.Rows; i++)
            Vectors.Multiply(overlaps.Row(i), roots, overlaps.Row(i));
        factors.InnerProducts(overlaps, DualProducts.AsSpan(0, factors.Count));
        DualProducts[factors.Count] = Tracker.Values[..rank].Sum(value => value * value);

        Matrix factor = factors.Append(rank);
        void ScaleStrip(int first, int rows)
        {
            for (int row = first; row < first + rows; row++)
                Vectors.Multiply(Tracker.Eigenvectors.Row(row)[..rank], roots, factor.Row(row));
        }

        workspace.Thin.ForEachStrip(size, ScaleStrip);
        limitedFor = Tracker.IsLimited ? limitedFor + 1 : 0;
        if (limitedFor < Tuning.RankPatience)
            return;
        Tracker.RankLimit += Simd.RoundUp(Tracker.RankLimit / 4, Simd.Line);
        limitedFor = 0;
    }

    /// <summary>Prepares the newest Z for the sum over all blocks; see <see cref="ScaledBlock.Gather"/>.</summary>
    public void Gather(Matrix borderWeights, Workspace workspace)
    {
        Matrix padded = paddedFactor.Shape(size, Simd.RoundUp(Factor.Columns, Simd.Line));
        void PadStrip(int first, int rows)
        {
            padded.RowRange(first, rows).Clear();
            Factor.RowRange(first, rows).CopyTo(padded.Slice(first, 0, rows, Factor.Columns));
        }

        workspace.Thin.ForEachStrip(size, PadStrip);
        Gathered = gatheredBuffer.Shape(Scaled.Block.Spread.Count, padded.Columns);
        ShiftProduct = Scaled.Gather(padded, Gathered, borderWeights, workspace);
    }

    /// <summary>result += Σ weight · Z · x over the duals.</summary>
    public void AddDuals(double[] weights, Matrix x, Matrix result, Workspace workspace)
    {
        Matrix overlaps = workspace.Thin.Inner(factors.All, x);
        workspace.Thin.Add(factors.All, factors.Weighted(overlaps, weights), result);
    }

    /// <summary>Changes the metric, and carries the one Z and the tracker's vectors along.</summary>
    public void ChangeMetric(Action change, Workspace workspace)
    {
        Matrix vectors = Tracker.Eigenvectors.Copy();
        Scaled.DualToPlain(vectors);
        Scaled.DualToPlain(Factor);
        change();
        Scaled.ApplyMetric();
        Scaled.DualToMetric(vectors);
        Scaled.DualToMetric(Factor);
        Tracker.Start(vectors);
        MeasureOnlyDual(workspace);
    }

    /// <summary>Centres afresh and moves the scales toward balance, at the x of the kernel values.</summary>
    public void Rebalance(Workspace workspace)
    {
        ChangeMetric(Scaled.Recentre, workspace);
        Scaled.Refresh();
        var primal = new double[size];
        Scaled.WriteDiagonal(primal, workspace);
        double[] dual = [.. Enumerable.Range(0, size).Select(DualDiagonal)];
        void Balance()
        {
            for (int row = 0; row < size; row++)
                Scaled.Metric.Balance(row, primal[row], dual[row]);
        }

        ChangeMetric(Balance, workspace);
    }

    /// <summary>The newest Z, the tracker's further vectors, and the metric.</summary>
    public LowRankBlockState Save()
    {
        Matrix further = Tracker.Eigenvectors.ColumnRange(Factor.Columns, Tracker.Width - Factor.Columns);
        return new(Factor.Copy().Data, further.Copy().Data, Scaled.Metric.Save());
    }

    public void Restore(LowRankBlockState state, Workspace workspace)
    {
        int rank = state.Factor.Length / size;
        int further = state.Further.Length / size;
        bool fits = state.Factor.Length == rank * size && state.Further.Length == further * size && rank <= size;
        SavedState.Require(fits, "low-rank dual");
        Scaled.Metric.Restore(state.Metric);
        Scaled.ApplyMetric();
        factors.KeepFirst(0);
        Matrix.Over(state.Factor, size, rank).CopyTo(factors.Append(rank));
        var vectors = new Matrix(size, rank + further);
        Factor.CopyTo(vectors.ColumnRange(0, rank));
        Matrix.Over(state.Further, size, further).CopyTo(vectors.ColumnRange(rank, further));
        Tracker.Start(vectors);
        Tracker.RankLimit = Math.Max(Tracker.RankLimit, rank);
        MeasureOnlyDual(workspace);
    }

    private void MeasureOnlyDual(Workspace workspace) =>
        factors.InnerProducts(workspace.Thin.Inner(Factor, Factor), DualProducts.AsSpan(0, 1));

    private double DualDiagonal(int row) => Vectors.Dot(Factor.Row(row), Factor.Row(row));
}
