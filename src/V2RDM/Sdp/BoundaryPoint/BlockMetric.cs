using V2RDM.Numerics;

namespace V2RDM.Sdp;

/// <summary>The metric of a dense block, with its action on packed matrices.</summary>
internal sealed class BlockMetric(Block block, BalanceRule rule) : RowMetric(block.Size, rule)
{
    private readonly int n = block.Size;

    /// <summary>The block's entries after centring and before scaling.</summary>
    public SparseRows CentredEntries()
    {
        SparseRows plain = block.Entries;
        if (Vectors.MaxAbs(Means) == 0)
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
                if (Means[i] != 0 || Means[j] != 0)
                {
                    double weight = Packed.Weight(i, j);
                    if (Means[i] != 0)
                        Add(-weight * Means[i], block.Centring[i], j);
                    if (Means[j] != 0)
                        Add(-weight * Means[j], i, block.Centring[j]);
                    if (Means[i] != 0 && Means[j] != 0)
                        Add(weight * Means[i] * Means[j], block.Centring[i], block.Centring[j]);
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

    /// <summary>Whether a mean has drifted so far that it hides the variance of its row.</summary>
    public bool CentreIsStale(ReadOnlySpan<double> m)
    {
        for (int i = 0; i < n; i++)
        {
            int partner = block.Centring[i];
            if (partner < 0)
                continue;
            double mixed = m[Packed.Index(n, i, partner)] / Packed.Root2;
            double own = m[Packed.Index(n, i, i)] + Noise[i];
            double other = m[Packed.Index(n, partner, partner)] + Noise[partner];
            if (mixed * mixed > Rule.StaleCentre * own * other)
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
            int partner = block.Centring[i];
            if (partner < 0)
                continue;
            double mixed = m[Packed.Index(n, i, partner)] / Packed.Root2;
            Centre(i, mixed, m[Packed.Index(n, partner, partner)]);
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
            Balance(i, m[at], z[at]);
        }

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
        Mix(rotation, Biases);
        Mix(rotation, Noise);
    }

    /// <summary>Adds to each row of M its mean times its partner, or with the sign −1 subtracts that.</summary>
    private void ShiftPrimal(Span<double> m, int sign)
    {
        for (int i = 0; i < n; i++)
            AddRowAndColumn(m, i, block.Centring[i], sign * Means[i]);
    }

    /// <summary>
    /// The transposed operation: adds to each partner in Z the rows that it centres, times their means.
    /// </summary>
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

    /// <summary>Makes M and Z follow the last change of the scales.</summary>
    public void ApplySteps(Span<double> m, Span<double> z)
    {
        Packed.MultiplyRowsAndColumns(m, LastSteps);
        Packed.DivideRowsAndColumns(z, LastSteps);
    }
}
