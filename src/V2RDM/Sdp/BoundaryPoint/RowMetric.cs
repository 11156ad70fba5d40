using V2RDM.Numerics;

namespace V2RDM.Sdp;

/// <summary>
/// The congruence M → T M Tᵀ, Z → T⁻ᵀ Z T⁻¹ under which the solver sees one block. T subtracts a mean from each row
/// that has a centring partner, and then scales every row. That changes no solution, and keeps the pieces of LᵀL apart.
/// This is its part that does not depend on how the block is stored: the numbers of each row, and how they are chosen.
/// </summary>
internal class RowMetric
{
    /// <summary>
    /// A partner whose diagonal entry is below this is nearly empty, and cannot support a regression.
    /// </summary>
    private const double LeastPartner = 1e-3;

    /// <summary>Scales stay within this factor of 1. A saved metric is held against it.</summary>
    private const double ScaleRange = 100;

    private readonly BalanceRule rule;

    /// <summary>The logarithm of each row's last ratio of movements. A resumed run does without it for once.</summary>
    private double[]? imbalances;

    /// <param name="rows">The side of the block.</param>
    /// <param name="rule">What its rows aim for.</param>
    public RowMetric(int rows, BalanceRule rule)
    {
        this.rule = rule;
        Means = new double[rows];
        Biases = new double[rows];
        Noise = new double[rows];
        LastSteps = new double[rows];
        Scales = new double[rows];
        Array.Fill(Scales, 1);
    }

    /// <summary>The factor on each row of M.</summary>
    public double[] Scales { get; }

    /// <summary>The factor by which each scale last changed.</summary>
    public double[] LastSteps { get; }

    /// <summary>The multiple of its partner that is subtracted from each row.</summary>
    public double[] Means { get; }

    protected BalanceRule Rule => rule;

    /// <summary>The logarithm of each row's aim for M/Z, relative to where it started.</summary>
    protected double[] Biases { get; }

    /// <summary>How uncertain each diagonal entry of M and Z is.</summary>
    protected double[] Noise { get; }

    public MetricState Save() => new([.. Scales], [.. Means], [.. Biases]);

    public void Restore(MetricState state)
    {
        const string Part = "metric";
        SavedState.Restore(state.Scales, Scales, Part);
        SavedState.Restore(state.Means, Means, Part);
        SavedState.Restore(state.Biases, Biases, Part);
        SavedState.Require(!Scales.ContainsAnyExceptInRange(0.5 / ScaleRange, 2 * ScaleRange), Part);
    }

    /// <summary>Learns from the residual how far each diagonal entry can be trusted.</summary>
    /// <param name="rowResiduals">The norm of each row of this block's f.</param>
    /// <param name="residualNorm">The norm of all of f.</param>
    public void ObserveNoise(ReadOnlySpan<double> rowResiduals, double residualNorm)
    {
        for (int i = 0; i < Noise.Length; i++)
            Noise[i] = rule.RowNoise * rowResiduals[i] + rule.OverallNoise * residualNorm + 1e-12;
    }

    /// <summary>
    /// Learns from how far each row of M and of Z has lately moved which of them has further to go. The method is
    /// fastest when both have equally far.
    /// </summary>
    public void ObserveMovement(ReadOnlySpan<double> movedPrimal, ReadOnlySpan<double> movedDual)
    {
        double moved = Vectors.Norm(movedPrimal) + Vectors.Norm(movedDual);
        double floor = rule.MovementFloor * moved / Math.Sqrt(Biases.Length) + 1e-14;
        double mostImbalance = Math.Log(rule.MostRatio);
        bool isFirst = imbalances is null;
        imbalances ??= new double[Biases.Length];
        for (int i = 0; i < Biases.Length; i++)
        {
            double ratio = (movedDual[i] + floor) / (movedPrimal[i] + floor);
            double imbalance = Math.Min(Math.Log(ratio), mostImbalance);
            double trend = isFirst ? 0 : imbalance - imbalances[i];
            double expected = Math.Min(imbalance + rule.Anticipation * trend, mostImbalance);
            imbalances[i] = imbalance;
            Biases[i] = Math.Clamp(Biases[i] + rule.Power * expected, -rule.Range, rule.Range);
        }
    }

    /// <summary>Takes a row's regression on its partner as its mean, which leaves the least variance.</summary>
    /// <param name="row">The row.</param>
    /// <param name="mixed">The entry of the plain M between the two.</param>
    /// <param name="partner">The partner's diagonal entry.</param>
    public void Centre(int row, double mixed, double partner) => Means[row] = mixed / Math.Max(partner, LeastPartner);

    /// <summary>Sets the scales where no Z is known yet, given the diagonal of M outside the metric.</summary>
    public void Guess(ReadOnlySpan<double> primal)
    {
        for (int i = 0; i < Scales.Length; i++)
            SetScale(i, rule.FirstScale / Math.Cbrt(Math.Abs(primal[i]) + rule.LeastFirstDiagonal));
    }

    /// <summary>Moves a row's scale toward balance, given its diagonal entries of M and Z in the metric.</summary>
    public void Balance(int row, double primal, double dual)
    {
        double aim = rule.Start * Math.Exp(Biases[row]);
        double ratio = (aim * Math.Abs(dual) + Noise[row]) / (Math.Abs(primal) + Noise[row]);
        double wanted = Scales[row] * Math.Pow(ratio, rule.ScalePower);
        SetScale(row, Math.Clamp(wanted, 1 / ScaleRange, ScaleRange));
    }

    /// <summary>Moves the scales toward 1, by raising them to a power.</summary>
    public void Narrow(double power)
    {
        for (int i = 0; i < Scales.Length; i++)
            SetScale(i, Math.Pow(Scales[i], power));
    }

    /// <summary>Raises the scales that are below a floor to it.</summary>
    public void RaiseScales(double floor)
    {
        for (int i = 0; i < Scales.Length; i++)
            SetScale(i, Math.Max(Scales[i], floor));
    }

    /// <summary>
    /// Takes back the stronger penalty that a row's aim has come to ask for, and raises the scales to a power.
    /// </summary>
    public void Relax(double power)
    {
        for (int i = 0; i < Scales.Length; i++)
        {
            double unbiased = Scales[i] * Math.Exp(-Math.Max(Biases[i], 0) / 4);
            SetScale(i, Math.Pow(unbiased, power));
        }
    }

    private void SetScale(int row, double scale)
    {
        LastSteps[row] = scale / Scales[row];
        Scales[row] = scale;
    }
}
