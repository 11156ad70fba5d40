namespace V2RDM.Spin;

/// <summary>
/// A tensor operator takes a spin-S state into several total spins S′, and the Gram matrix K(S′) of each is positive
/// by itself: ⟨SS| O†(λ, m) O(λ′, m) |SS⟩ = Σ ⟨S S; λ m | S′⟩ ⟨S S; λ′ m | S′⟩ K(S′). All arguments are doubled.
/// </summary>
internal static class SpinChannel
{
    /// <summary>
    /// K(S′) as a combination of the left sides for m = S′ − S, S′ − S + 1, … in that order. The side for m holds only
    /// channels from S + m up, so the system is triangular.
    /// </summary>
    public static double[] Weights(int spin, int channel, int leftRank, int rightRank)
    {
        double Factor(int m, int total) =>
            ClebschGordan.Coefficient(spin, spin, leftRank, m, total)
            * ClebschGordan.Coefficient(spin, spin, rightRank, m, total);

        var weights = new double[(spin + Math.Min(leftRank, rightRank) - channel) / 2 + 1];
        for (int i = 0; i < weights.Length; i++)
        {
            int total = channel + 2 * i;
            double wanted = i == 0 ? 1 : 0;
            for (int k = 0; k < i; k++)
                wanted -= weights[k] * Factor(channel - spin + 2 * k, total);
            weights[i] = wanted / Factor(total - spin, total);
        }

        return weights;
    }
}
