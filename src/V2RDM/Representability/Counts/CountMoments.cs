namespace V2RDM.Representability;

/// <summary>Of the number of electrons in some orbitals. The 2-RDM has both.</summary>
internal readonly record struct CountMoments(double Mean, double Variance)
{
    /// <param name="weights">The weight of each count, from 0.</param>
    public static CountMoments Of(double[] weights)
    {
        double mean = weights.Select((weight, count) => weight * count).Sum();
        return new(mean, weights.Select((weight, count) => weight * (count - mean) * (count - mean)).Sum());
    }

    /// <summary>
    /// By how much the variance is too small for counts of one parity, whose least it has when only the two counts
    /// beside the mean occur. It is 1 for a sharp count of the other parity, and never positive for the right one.
    /// </summary>
    public double Shortfall(int parity)
    {
        double below = 2 * Math.Floor((Mean - parity) / 2) + parity;
        return (Mean - below) * (below + 2 - Mean) - Variance;
    }
}
