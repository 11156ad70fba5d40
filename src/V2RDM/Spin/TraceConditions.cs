namespace V2RDM.Spin;

/// <summary>
/// The trace of the RDM block between two spin functions, summed over all orbital tuples, must have this value.
/// </summary>
internal sealed record TraceCondition(SpinFunction Left, SpinFunction Right, double Value);

/// <summary>
/// Generates the S, M trace conditions of any order. Summed over orbitals, a†(i1 σ1) … a†(ip σp) a(ip τp) … a(i1 τ1)
/// is the normal-ordered product of the operators E(σ, τ) = Σ a†(iσ) a(iτ), which are N/2 ± S_z and S±.
/// So its value depends on N, S and M alone, and follows from their matrices on the multiplet.
/// </summary>
internal static class TraceConditions
{
    /// <summary>
    /// The condition for every pair of functions with the same projection; between others the trace is zero.
    /// </summary>
    public static List<TraceCondition> Generate(
        SpinFunction[] functions,
        int electrons,
        HalfInteger spin,
        HalfInteger projection
    )
    {
        var conditions = new List<TraceCondition>();
        foreach (SpinFunction left in functions)
        {
            foreach (SpinFunction right in functions)
            {
                if (left.TwiceProjection != right.TwiceProjection)
                    continue;
                double value = 0;
                foreach ((double x, int[] created) in left.Terms)
                {
                    foreach ((double y, int[] removed) in right.Terms)
                        value += x * y * Amplitude(created, removed, electrons, spin.Twice, projection.Twice);
                }

                conditions.Add(new(left, right, value));
            }
        }

        return conditions;
    }

    /// <summary>
    /// The factor by which :E(σ1, τ1) … E(σp, τp): takes |S M⟩ to a state of the multiplet. By Wick's theorem it is
    /// E(σ1, τ1) times the rest, less each contraction of τ1 with a later σ.
    /// </summary>
    private static double Amplitude(ReadOnlySpan<int> created, ReadOnlySpan<int> removed, int electrons, int s, int m)
    {
        if (created.IsEmpty)
            return 1;
        int reached = m;
        for (int k = 1; k < created.Length; k++)
            reached += 2 * (removed[k] - created[k]);
        double first = (created[0], removed[0]) switch
        {
            (0, 0) => (electrons + reached) / 2.0,
            (1, 1) => (electrons - reached) / 2.0,
            (0, _) => ClebschGordan.Raising(s, reached),
            _ => ClebschGordan.Raising(s, reached - 2),
        };
        double value = first * Amplitude(created[1..], removed[1..], electrons, s, m);
        for (int k = 1; k < created.Length; k++)
        {
            if (created[k] != removed[0])
                continue;
            int[] contracted = created[1..].ToArray();
            contracted[k - 1] = created[0];
            value -= Amplitude(contracted, removed[1..], electrons, s, m);
        }

        return value;
    }
}
