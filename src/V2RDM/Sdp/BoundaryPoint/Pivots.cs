namespace V2RDM.Sdp;

/// <summary>D of a factorisation L D Lᵀ, whose first pivots are positive and whose others are negative.</summary>
/// <param name="size">The number of all.</param>
/// <param name="positive">That of the first.</param>
internal sealed class Pivots(int size, int positive)
{
    public double[] Inverses { get; } = new double[size];

    /// <summary>
    /// The least share of its terms that a pivot has kept. Its relative error is the rounding divided by this.
    /// </summary>
    public double LeastShare { get; private set; } = 1;

    /// <summary>Begins another factorisation.</summary>
    public void Restart() => LeastShare = 1;

    /// <summary>Takes the next one.</summary>
    /// <param name="k">Its number.</param>
    /// <param name="pivot">Its value.</param>
    /// <param name="terms">The sum of the sizes of the terms that made it.</param>
    public void Set(int k, double pivot, double terms)
    {
        double sign = k < positive ? 1 : -1;
        double share = terms > 0 ? sign * pivot / terms : 1;
        LeastShare = Math.Min(LeastShare, share);

        // A pivot lost to cancellation is replaced by the size of the rounding; the solver refines what that costs.
        Inverses[k] = sign / double.MaxNative(sign * pivot, 1e-15 * terms + 1e-200);
    }
}
