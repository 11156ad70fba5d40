using V2RDM.Numerics;

namespace V2RDM.Sdp;

/// <summary>
/// The congruence M → T M Tᵀ, Z → T⁻ᵀ Z T⁻¹ under which the solver sees one block. T subtracts a mean from each row
/// that has a centring partner, and then scales every row. That changes no solution, and keeps the pieces of LᵀL apart.
/// </summary>
internal sealed class BlockMetric
{
    private readonly Block block;
    private readonly int n;
    private readonly double[] numbers;
    private readonly double[] noise;
    private readonly double[] movedM;
    private readonly double[] movedZ;

    public BlockMetric(Block block)
    {
        this.block = block;
        n = block.Size;
        numbers = new double[3 * n];
        noise = new double[n];
        movedM = new double[n];
        movedZ = new double[n];
        Scales.Fill(1);
    }

    private Span<double> Scales => numbers.AsSpan(0, n);

    private Span<double> Means => numbers.AsSpan(n, n);

    /// <summary>The logarithm of each row's aim for M/Z, relative to <see cref="Tuning.Balance"/>.</summary>
    private Span<double> Biases => numbers.AsSpan(2 * n, n);

    /// <summary>Saves or restores all that defines the metric.</summary>
    public void Exchange(SolverState state, int index)
    {
        state.Exchange(FormattableString.Invariant($"metric_{index}"), numbers);
        if (Scales.ContainsAnyExceptInRange(0.5 / Tuning.ScaleRange, 2 * Tuning.ScaleRange))
            throw SolverState.Mismatch("metric");
    }

    /// <summary>The block's entries after centring and before scaling.</summary>
    public SparseRows CentredEntries()
    {
        Span<double> means = Means;
        SparseRows plain = block.Entries;
        if (Vectors.MaxAbs(means) == 0)
            return plain;
        var builder = new SparseRowsBuilder(plain.Count, plain.Values.Length + plain.Values.Length / 12);
        void Add(double weight, int i, int j) =>
            builder.AddRow(weight / Packed.Weight(i, j), plain, Packed.Index(n, i, j));
        for (int i = 0, at = 0; i < n; i++)
        {
            for (int j = i; j < n; j++, builder.EndRow())
            {
                builder.AddRow(1, plain, at++);
                if (means[i] == 0 && means[j] == 0)
                    continue;
                double weight = Packed.Weight(i, j);
                if (means[i] != 0)
                    Add(-weight * means[i], block.Centring[i], j);
                if (means[j] != 0)
                    Add(-weight * means[j], i, block.Centring[j]);
                if (means[i] != 0 && means[j] != 0)
                    Add(weight * means[i] * means[j], block.Centring[i], block.Centring[j]);
                builder.Merge();
            }
        }

        return builder.Build();
    }

    /// <summary>The factor of each packed entry under the row scales.</summary>
    public void Weights(Span<double> destination) => OuterProduct(Scales, destination);

    /// <summary>Takes a dual block out of the metric.</summary>
    public void DualToPlain(Span<double> z)
    {
        Scale(z, Scales, invert: false);
        ShiftDual(z, -1);
    }

    /// <summary>
    /// Learns from the residual how far each diagonal entry can be trusted, and from the recent movement of M and Z
    /// which of them has further to go in each row. The method is fastest when both have equally far.
    /// </summary>
    public void Observe(
        ReadOnlySpan<double> residual,
        double residualNorm,
        ReadOnlySpan<double> changeOfM,
        ReadOnlySpan<double> changeOfZ,
        bool adapt
    )
    {
        RowNorms(residual, noise);
        RowNorms(changeOfM, movedM);
        RowNorms(changeOfZ, movedZ);
        double floor = Tuning.MovementFloor * (Vectors.Norm(movedM) + Vectors.Norm(movedZ)) / Math.Sqrt(n) + 1e-14;
        for (int i = 0; i < n; i++)
        {
            noise[i] = Tuning.RowNoise * noise[i] + Tuning.OverallNoise * residualNorm + 1e-12;
            if (adapt)
            {
                Biases[i] = Math.Clamp(
                    Biases[i] + Tuning.BalancePower * Math.Log((movedZ[i] + floor) / (movedM[i] + floor)),
                    -Tuning.BalanceRange,
                    Tuning.BalanceRange
                );
            }
        }
    }

    /// <summary>Whether a mean has drifted so far that it hides the variance of its row.</summary>
    public bool CentreIsStale(ReadOnlySpan<double> m)
    {
        for (int i = 0; i < n; i++)
        {
            int pivot = block.Centring[i];
            if (pivot < 0)
                continue;
            double mixed = m[Packed.Index(n, i, pivot)] / Packed.Root2;
            if (
                mixed * mixed
                > Tuning.StaleCentre
                    * (m[Packed.Index(n, i, i)] + noise[i])
                    * (m[Packed.Index(n, pivot, pivot)] + noise[pivot])
            )
            {
                return true;
            }
        }

        return false;
    }

    /// <summary>
    /// Carries M, Z and the metric itself through an orthogonal change of rows, if any, and centres afresh.
    /// </summary>
    public void Rebase(Span<double> m, Span<double> z, Matrix? rotation)
    {
        Scale(m, Scales, invert: true);
        ShiftPrimal(m, 1);
        DualToPlain(z);
        if (rotation is { } r)
        {
            Packed.FromMatrix(Product.Congruence(r, Packed.ToMatrix(m, n)), m);
            Packed.FromMatrix(Product.Congruence(r, Packed.ToMatrix(z, n)), z);
            foreach (ref double scale in Scales)
                scale = Math.Log(scale);
            Mix(r, Scales);
            Mix(r, Biases);
            Mix(r, noise);
            foreach (ref double scale in Scales)
                scale = Math.Exp(scale);
        }

        for (int i = 0; i < n; i++)
        {
            // The regression on the partner, which leaves the least variance. A nearly empty partner cannot support
            // one.
            int pivot = block.Centring[i];
            if (pivot >= 0)
            {
                Means[i] =
                    m[Packed.Index(n, i, pivot)] / Packed.Root2 / Math.Max(m[Packed.Index(n, pivot, pivot)], 1e-3);
            }
        }

        ShiftPrimal(m, -1);
        ShiftDual(z, 1);
        Scale(m, Scales, invert: false);
        Scale(z, Scales, invert: true);
    }

    /// <summary>
    /// Moves the scales toward balance, rescales M and Z, and writes the factor by which each entry of M changed.
    /// </summary>
    public void Rebalance(Span<double> m, Span<double> z, Span<double> factors)
    {
        Span<double> steps = movedM;
        for (int i = 0; i < n; i++)
        {
            int at = Packed.Index(n, i, i);
            double ratio =
                (Tuning.Balance * Math.Exp(Biases[i]) * Math.Abs(z[at]) + noise[i]) / (Math.Abs(m[at]) + noise[i]);
            double scale = Math.Clamp(
                Scales[i] * Math.Pow(ratio, Tuning.ScalePower),
                1 / Tuning.ScaleRange,
                Tuning.ScaleRange
            );
            steps[i] = scale / Scales[i];
            Scales[i] = scale;
        }

        Scale(m, steps, invert: false);
        Scale(z, steps, invert: true);
        OuterProduct(steps, factors);
    }

    private static void OuterProduct(ReadOnlySpan<double> d, Span<double> packed)
    {
        for (int i = 0, at = 0; i < d.Length; at += d.Length - i, i++)
            Vectors.Scale(d[i], d[i..], packed[at..]);
    }

    private static void Scale(Span<double> packed, ReadOnlySpan<double> d, bool invert)
    {
        for (int i = 0, at = 0; i < d.Length; i++)
        {
            for (int j = i; j < d.Length; j++, at++)
                packed[at] = invert ? packed[at] / (d[i] * d[j]) : packed[at] * (d[i] * d[j]);
        }
    }

    private static void RowNorms(ReadOnlySpan<double> packed, Span<double> norms)
    {
        norms.Clear();
        for (int i = 0, at = 0; i < norms.Length; i++)
        {
            double sum = norms[i] + packed[at] * packed[at++];
            for (int j = i + 1; j < norms.Length; j++)
            {
                double square = 0.5 * packed[at] * packed[at++];
                sum += square;
                norms[j] += square;
            }

            norms[i] = Math.Sqrt(sum);
        }
    }

    /// <summary>Averages a property of the old rows over each new row.</summary>
    private void Mix(Matrix rotation, Span<double> values)
    {
        Span<double> old = movedZ;
        values.CopyTo(old);
        for (int i = 0; i < n; i++)
        {
            Span<double> row = rotation.Row(i);
            double sum = 0;
            for (int j = 0; j < row.Length; j++)
                sum += row[j] * row[j] * old[j];
            values[i] = sum;
        }
    }

    private void ShiftPrimal(Span<double> m, int sign)
    {
        for (int i = 0; i < n; i++)
            AddRowAndColumn(m, i, block.Centring[i], sign * Means[i]);
    }

    private void ShiftDual(Span<double> z, int sign)
    {
        for (int i = 0; i < n; i++)
            AddRowAndColumn(z, block.Centring[i], i, sign * Means[i]);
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
}
