using V2RDM.Numerics;

namespace V2RDM.Sdp;

/// <summary>
/// The congruence M → T M Tᵀ, Z → T⁻ᵀ Z T⁻¹ under which the solver sees one block. T subtracts a mean from each row
/// that has a centring partner, and then scales every row. That changes no solution, and keeps the pieces of LᵀL apart.
/// </summary>
internal sealed class BlockMetric
{
    /// <summary>
    /// A partner whose diagonal entry is below this is nearly empty, and cannot support a regression.
    /// </summary>
    private const double LeastPartner = 1e-3;

    private readonly Block block;
    private readonly int n;

    /// <summary>The multiple of its partner that is subtracted from each row.</summary>
    private readonly double[] means;

    /// <summary>The logarithm of each row's aim for M/Z, relative to <see cref="Tuning.Balance"/>.</summary>
    private readonly double[] biases;

    /// <summary>How uncertain each diagonal entry of M and Z is.</summary>
    private readonly double[] noise;

    public BlockMetric(Block block)
    {
        this.block = block;
        n = block.Size;
        means = new double[n];
        biases = new double[n];
        noise = new double[n];
        LastSteps = new double[n];
        Scales = new double[n];
        Array.Fill(Scales, 1);
    }

    /// <summary>The factor on each row of M.</summary>
    public double[] Scales { get; }

    /// <summary>The factor by which the last <see cref="Rebalance"/> changed each scale.</summary>
    public double[] LastSteps { get; }

    public MetricState Save() => new([.. Scales], [.. means], [.. biases]);

    public void Restore(MetricState state)
    {
        const string Part = "metric";
        SavedState.Restore(state.Scales, Scales, Part);
        SavedState.Restore(state.Means, means, Part);
        SavedState.Restore(state.Biases, biases, Part);
        SavedState.Require(!Scales.ContainsAnyExceptInRange(0.5 / Tuning.ScaleRange, 2 * Tuning.ScaleRange), Part);
    }

    /// <summary>The block's entries after centring and before scaling.</summary>
    public SparseRows CentredEntries()
    {
        SparseRows plain = block.Entries;
        if (Vectors.MaxAbs(means) == 0)
            return plain;
        var builder = new SparseRowsBuilder(plain.Count, plain.Values.Length + plain.Values.Length / 12);
        void Add(double weight, int i, int j) =>
            builder.AddRow(weight / Packed.Weight(i, j), plain, Packed.Index(n, i, j));

        // With partners p and q: M′(i, j) = M(i, j) − μ_i M(p, j) − μ_j M(i, q) + μ_i μ_j M(p, q).
        for (int i = 0, at = 0; i < n; i++)
        {
            for (int j = i; j < n; j++, at++)
            {
                builder.AddRow(1, plain, at);
                if (means[i] != 0 || means[j] != 0)
                {
                    double weight = Packed.Weight(i, j);
                    if (means[i] != 0)
                        Add(-weight * means[i], block.Centring[i], j);
                    if (means[j] != 0)
                        Add(-weight * means[j], i, block.Centring[j]);
                    if (means[i] != 0 && means[j] != 0)
                        Add(weight * means[i] * means[j], block.Centring[i], block.Centring[j]);
                    builder.Merge();
                }

                builder.EndRow();
            }
        }

        return builder.Build();
    }

    /// <summary>Takes a dual block out of the metric.</summary>
    public void DualToPlain(Span<double> z)
    {
        Packed.MultiplyRowsAndColumns(z, Scales);
        ShiftDual(z, -1);
    }

    /// <summary>Learns from the residual how far each diagonal entry can be trusted.</summary>
    /// <param name="rowResiduals">The norm of each row of this block's f.</param>
    /// <param name="residualNorm">The norm of all of f.</param>
    public void ObserveNoise(ReadOnlySpan<double> rowResiduals, double residualNorm)
    {
        for (int i = 0; i < n; i++)
            noise[i] = Tuning.RowNoise * rowResiduals[i] + Tuning.OverallNoise * residualNorm + 1e-12;
    }

    /// <summary>
    /// Learns from how far each row of M and of Z has lately moved which of them has further to go. The method is
    /// fastest when both have equally far.
    /// </summary>
    public void ObserveMovement(ReadOnlySpan<double> movedPrimal, ReadOnlySpan<double> movedDual)
    {
        double moved = Vectors.Norm(movedPrimal) + Vectors.Norm(movedDual);
        double floor = Tuning.MovementFloor * moved / Math.Sqrt(n) + 1e-14;
        for (int i = 0; i < n; i++)
        {
            double ratio = (movedDual[i] + floor) / (movedPrimal[i] + floor);
            double bias = biases[i] + Tuning.BalancePower * Math.Log(ratio);
            biases[i] = Math.Clamp(bias, -Tuning.BalanceRange, Tuning.BalanceRange);
        }
    }

    /// <summary>Whether a mean has drifted so far that it hides the variance of its row.</summary>
    public bool CentreIsStale(ReadOnlySpan<double> m)
    {
        for (int i = 0; i < n; i++)
        {
            int partner = block.Centring[i];
            if (partner < 0)
                continue;
            double mixed = m[Packed.Index(n, i, partner)] / Packed.Root2;
            double own = m[Packed.Index(n, i, i)] + noise[i];
            double other = m[Packed.Index(n, partner, partner)] + noise[partner];
            if (mixed * mixed > Tuning.StaleCentre * own * other)
                return true;
        }

        return false;
    }

    /// <summary>
    /// Carries M, Z and the metric itself through an orthogonal change of rows, if any, and centres afresh.
    /// </summary>
    public void Rebase(Span<double> m, Span<double> z, Matrix? rotation)
    {
        Packed.DivideRowsAndColumns(m, Scales);
        ShiftPrimal(m, 1);
        DualToPlain(z);
        if (rotation is { } r)
            Rotate(m, z, r);
        for (int i = 0; i < n; i++)
        {
            // The regression on the partner, which leaves the least variance.
            int partner = block.Centring[i];
            if (partner < 0)
                continue;
            double mixed = m[Packed.Index(n, i, partner)] / Packed.Root2;
            means[i] = mixed / Math.Max(m[Packed.Index(n, partner, partner)], LeastPartner);
        }

        ShiftPrimal(m, -1);
        ShiftDual(z, 1);
        Packed.MultiplyRowsAndColumns(m, Scales);
        Packed.DivideRowsAndColumns(z, Scales);
    }

    /// <summary>Moves the scales toward balance, and rescales M and Z.</summary>
    public void Rebalance(Span<double> m, Span<double> z)
    {
        for (int i = 0; i < n; i++)
        {
            int at = Packed.Index(n, i, i);
            double aim = Tuning.Balance * Math.Exp(biases[i]);
            double ratio = (aim * Math.Abs(z[at]) + noise[i]) / (Math.Abs(m[at]) + noise[i]);
            double wanted = Scales[i] * Math.Pow(ratio, Tuning.ScalePower);
            SetScale(i, Math.Clamp(wanted, 1 / Tuning.ScaleRange, Tuning.ScaleRange));
        }

        ApplySteps(m, z);
    }

    /// <summary>Moves the scales toward 1, and rescales M and Z.</summary>
    public void Narrow(Span<double> m, Span<double> z)
    {
        for (int i = 0; i < n; i++)
            SetScale(i, Math.Pow(Scales[i], Tuning.Narrowing));
        ApplySteps(m, z);
    }

    /// <summary>Averages a property of the old rows over each new row.</summary>
    private static void Mix(Matrix rotation, double[] values)
    {
        double[] old = [.. values];
        for (int i = 0; i < values.Length; i++)
        {
            Span<double> row = rotation.Row(i);
            double sum = 0;
            for (int j = 0; j < row.Length; j++)
                sum += row[j] * row[j] * old[j];
            values[i] = sum;
        }
    }

    private void Rotate(Span<double> m, Span<double> z, Matrix rotation)
    {
        Packed.FromMatrix(Product.Congruence(rotation, Packed.ToMatrix(m, n)), m);
        Packed.FromMatrix(Product.Congruence(rotation, Packed.ToMatrix(z, n)), z);
        double[] logarithms = Array.ConvertAll(Scales, scale => Math.Log(scale));
        Mix(rotation, logarithms);
        for (int i = 0; i < n; i++)
            Scales[i] = Math.Exp(logarithms[i]);
        Mix(rotation, biases);
        Mix(rotation, noise);
    }

    /// <summary>Adds to each row of M its mean times its partner, or with the sign −1 subtracts that.</summary>
    private void ShiftPrimal(Span<double> m, int sign)
    {
        for (int i = 0; i < n; i++)
            AddRowAndColumn(m, i, block.Centring[i], sign * means[i]);
    }

    /// <summary>
    /// The transposed operation: adds to each partner in Z the rows that it centres, times their means.
    /// </summary>
    private void ShiftDual(Span<double> z, int sign)
    {
        for (int i = 0; i < n; i++)
            AddRowAndColumn(z, block.Centring[i], i, sign * means[i]);
    }

    private void AddRowAndColumn(Span<double> packed, int to, int from, double weight)
    {
        if (weight == 0)
            return;
        int own = Packed.Index(n, to, to);
        int mixed = Packed.Index(n, to, from);
        int other = Packed.Index(n, from, from);
        packed[own] += weight * (Packed.Root2 * packed[mixed] + weight * packed[other]);
        packed[mixed] += weight * Packed.Root2 * packed[other];
        for (int j = 0; j < n; j++)
        {
            if (j != to && j != from)
                packed[Packed.Index(n, to, j)] += weight * packed[Packed.Index(n, from, j)];
        }
    }

    private void SetScale(int row, double scale)
    {
        LastSteps[row] = scale / Scales[row];
        Scales[row] = scale;
    }

    private void ApplySteps(Span<double> m, Span<double> z)
    {
        Packed.MultiplyRowsAndColumns(m, LastSteps);
        Packed.DivideRowsAndColumns(z, LastSteps);
    }
}
