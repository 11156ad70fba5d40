using System.Numerics;
using System.Runtime.CompilerServices;
using V2RDM.Numerics;

namespace V2RDM.Sdp;

/// <summary>One structured block's part of the iterate: s = T M(u) Tᵀ − Y, whose negative part is Z = R Rᵀ.</summary>
internal sealed class LowRankBlock<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private readonly TrackerSettings settings;
    private readonly DualFactors<T> factors;
    private readonly int size;

    /// <summary>The iterations in a row in which the limit on the rank has mattered.</summary>
    private int limitedFor;

    public LowRankBlock(ScaledBlock<T> scaled, SolverSettings all)
    {
        settings = all.Trackers;
        int stepsToRestart = all.Structured.Acceleration.Memory;
        DualProducts = new double[stepsToRestart + 2];
        Scaled = scaled;
        size = scaled.Block.Size;
        factors = new DualFactors<T>(size, expected: stepsToRestart + 1);
        factors.Append(0);
        Tracker = new EigenTracker<T>(scaled, factors, settings);
    }

    public ScaledBlock<T> Scaled { get; }

    public EigenTracker<T> Tracker { get; }

    /// <summary>The factor of the newest Z.</summary>
    public Strided<T> Factor => factors.Newest;

    /// <summary>The inner products of the newest Z with each of the duals, itself last.</summary>
    public double[] DualProducts { get; }

    /// <summary>
    /// The duals since a restart, the tracker's three sets of vectors, and the copy that a proof keeps.
    /// </summary>
    public static double BytesPerRow(double rank, SolverSettings settings)
    {
        double width = rank + settings.Trackers.FurtherVectors;
        double duals = (settings.Structured.Acceleration.Memory + 1) * (rank + 1);
        return (duals + 3 * width) * Unsafe.SizeOf<T>() + width * sizeof(double) + ScaledBlock<T>.BytesPerRow;
    }

    /// <summary>Forgets any duals beyond the first few.</summary>
    public void KeepDuals(int count) => factors.KeepFirst(count);

    /// <summary>Makes the newest Z the only one.</summary>
    public void Restart()
    {
        Tracker.KeepOnlyNewestFactor();
        factors.KeepOnlyNewest();
    }

    /// <summary>Brings the preconditioner up to date, just after a restart.</summary>
    /// <param name="weight">Y, as a multiple of the one Z.</param>
    /// <param name="workspace">The threads.</param>
    public void RenewDiagonal(double weight, Workspace<T> workspace)
    {
        Scaled.WriteDiagonal(Tracker.Diagonal, workspace);
        double[] dual = Thin<T>.RowSquares(Factor);
        for (int row = 0; row < size; row++)
            Tracker.Diagonal[row] = Math.Abs(Tracker.Diagonal[row] - weight * dual[row]);
    }

    /// <summary>Takes the tracker's negative vectors as a new Z.</summary>
    public void AppendDual(Workspace<T> workspace)
    {
        Matrix overlaps = Tracker.AppendFactor(workspace.Thin);
        factors.InnerProducts(overlaps, DualProducts.AsSpan(0, factors.Count));
    }

    /// <summary>Widens the limit once what it leaves out has mattered beside the residual |f| for a while.</summary>
    public void AdjustRankLimit(double residual)
    {
        bool matters = Math.Sqrt(Tracker.OmittedSquare) > settings.OmittedPerResidual * residual;
        limitedFor = matters ? limitedFor + 1 : 0;
        if (limitedFor < settings.RankPatience)
            return;
        Tracker.RankLimit += Simd.RoundUp(Tracker.RankLimit / 4, Simd.Line);
        limitedFor = 0;
    }

    /// <summary>
    /// Cooling finds many tiny negative values, which would fill all the room that an early iterate has won.
    /// </summary>
    public void TightenRankLimit()
    {
        int enough = Math.Max(settings.FirstRankLimit, Tracker.Width - settings.FurtherVectors);
        Tracker.RankLimit = Math.Min(Tracker.RankLimit, enough);
    }

    /// <summary>
    /// An element of M is a difference of numbers near 1, however small it is. So a negative value is uncertain by the
    /// rounding times the mean squared scale of its vector. This sums the squares of those means.
    /// </summary>
    public double SquaredMagnification()
    {
        Strided<T> factor = Factor;
        var inMetric = new double[factor.Columns];
        var plain = new double[factor.Columns];
        for (int row = 0; row < size; row++)
        {
            double weight = Scaled.Metric.Scales[row] * Scaled.Metric.Scales[row];
            for (int k = 0; k < factor.Columns; k++)
            {
                double element = double.CreateTruncating(factor[row, k]);
                inMetric[k] += element * element;
                plain[k] += weight * element * element;
            }
        }

        return plain.Zip(inMetric, (scaled, norm) => norm > 0 ? Math.Pow(scaled / norm, 2) : 0).Sum();
    }

    /// <summary>result += Σ weight · Z · x over the duals.</summary>
    public void AddDuals(double[] weights, Strided<T> x, Strided<T> result, Workspace<T> workspace)
    {
        Matrix overlaps = workspace.Thin.Inner(factors.All, x);
        workspace.Thin.Add(factors.All, factors.Weighted(overlaps, weights), result);
    }

    /// <summary>Changes the metric, and carries the one Z and the tracker's vectors along.</summary>
    public void ChangeMetric(Action change, Workspace<T> workspace)
    {
        var vectors = new Matrix(size, Tracker.Width);
        var factor = new Matrix(size, Factor.Columns);
        Scaled.WritePlainDual(Tracker.Eigenvectors, vectors, workspace);
        Scaled.WritePlainDual(Factor, factor, workspace);
        change();
        Scaled.ApplyMetric();
        Scaled.DualToMetric(vectors);
        Scaled.DualToMetric(factor);
        Precision.Round(factor, Factor);
        StartTracker(vectors, workspace);
    }

    /// <summary>Finds the first metric, from M alone at the x of the kernel values.</summary>
    public void GuessMetric(Workspace<T> workspace)
    {
        double[] primal = Recentre(workspace);
        ChangeMetric(() => Scaled.Metric.Guess(primal), workspace);
    }

    /// <summary>Centres afresh and moves the scales toward balance, at the x of the kernel values.</summary>
    public void Rebalance(Workspace<T> workspace)
    {
        double[] primal = Recentre(workspace);
        double[] dual = Thin<T>.RowSquares(Factor);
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
        Strided<T> further = Tracker.Eigenvectors.ColumnRange(Factor.Columns, Tracker.Width - Factor.Columns);
        return new(Precision.Widened(Factor).Data, Precision.Widened(further).Data, Scaled.Metric.Save());
    }

    public void Restore(LowRankBlockState state, Workspace<T> workspace)
    {
        int rank = state.Factor.Length / size;
        int further = state.Further.Length / size;
        bool fits = state.Factor.Length == rank * size && state.Further.Length == further * size && rank <= size;
        SavedState.Require(fits, "low-rank dual");
        Scaled.Metric.Restore(state.Metric);
        Scaled.ApplyMetric();
        factors.KeepFirst(0);
        Precision.Round(Matrix.Over(state.Factor, size, rank), factors.Append(rank));
        var vectors = new Matrix(size, rank + further);
        Precision.Widen(Factor, vectors);
        Matrix.Over(state.Further, size, further).CopyTo(vectors.ColumnRange(rank, further));
        Tracker.RankLimit = Math.Max(Tracker.RankLimit, rank);
        StartTracker(vectors, workspace);
    }

    /// <returns>The diagonal of M afterwards.</returns>
    private double[] Recentre(Workspace<T> workspace)
    {
        ChangeMetric(Scaled.Recentre, workspace);
        Scaled.Refresh();
        var primal = new double[size];
        Scaled.WriteDiagonal(primal, workspace);
        return primal;
    }

    private void StartTracker(Matrix vectors, Workspace<T> workspace)
    {
        Tracker.Start(vectors);

        // The residual is a small difference of these products, so they need all their digits.
        Matrix overlaps = workspace.Thin.PreciseInner(factors.All, Factor);
        factors.InnerProducts(overlaps, DualProducts.AsSpan(0, factors.Count));
    }
}
