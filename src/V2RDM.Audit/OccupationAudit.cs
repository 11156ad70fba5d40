using System.Diagnostics;
using V2RDM.Rdms;

namespace V2RDM.Audit;

/// <summary>
/// The occupations ⟨n_p⟩ and ⟨n_p n_q⟩ of any N-electron state are a convex mixture of those of determinants, which
/// positivity conditions do not ensure. This decides it by linear programming with column generation.
/// </summary>
public static class OccupationAudit
{
    /// <summary>Occupations this close to a mixture, in summed absolute difference, pass. It leaves room for a solver's tolerance.</summary>
    public static double Tolerance => 1e-4;

    /// <summary>Audits the RDMs of one state.</summary>
    /// <param name="rdms">The RDMs.</param>
    /// <param name="naturalOrbitals">Whether to take the occupations of the natural orbitals, most occupied first, and not of the input's.</param>
    /// <param name="timeLimit">After this long the verdict is undecided; one minute by default.</param>
    /// <param name="cancellation">Also makes it undecided.</param>
    public static AuditResult Run(
        DensityMatrices rdms,
        bool naturalOrbitals = false,
        TimeSpan? timeLimit = null,
        CancellationToken cancellation = default
    )
    {
        ArgumentNullException.ThrowIfNull(rdms);
        var clock = Stopwatch.StartNew();
        TimeSpan Left() =>
            cancellation.IsCancellationRequested
                ? TimeSpan.Zero
                : (timeLimit ?? TimeSpan.FromMinutes(1)) - clock.Elapsed;
        var occupations = new Occupations(rdms, naturalOrbitals);
        int? alphas = occupations.Counts.Length > 1 ? occupations.Counts[0] : null;
        var pricing = new Pricing(occupations);
        using var mixture = new Mixture(occupations);
        for (int i = 0; i < occupations.Pairs.Length; i++)
            mixture.Add(pricing.Sample());

        double distance = occupations.Pairs.Length;
        while (Left() > TimeSpan.Zero && mixture.Solve(Left()) is (var reached, var weights, var bound))
        {
            if ((distance = reached) <= Tolerance)
                return new(Verdict.NoViolation, distance, alphas);
            bool AddAbove(int starts) =>
                pricing
                    .Climb(weights, starts)
                    .Aggregate(false, (added, local) =>
                        (local.Value > bound + 1e-7 && mixture.Add(local.Determinant)) || added
                    );
            if (AddAbove(2 * occupations.Modes) || AddAbove(50 * occupations.Modes))
                continue;

            // Local search finds nothing that breaks the inequality, so it is time for a proof.
            long[] whole = Simplest(weights, distance, occupations, pricing);
            if (pricing.Prove(whole, Left(), cancellation) is not (long largest, bool[] determinant))
                break;
            double value = whole.Zip(occupations.Values, (weight, occupation) => weight * occupation).Sum();
            if (value - largest > Tolerance / 2 * whole.Max(Math.Abs))
            {
                OccupationTerm[] terms =
                [
                    .. occupations
                        .Pairs.Zip(whole, (pair, weight) => new OccupationTerm(pair.P, pair.Q, weight))
                        .Where(term => term.Coefficient != 0),
                ];
                return new(Verdict.Violated, distance, alphas)
                {
                    Terms = terms,
                    Bound = largest,
                    Value = value,
                };
            }

            if (!mixture.Add(determinant))
                break;
        }

        return new(Verdict.Undecided, distance, alphas);
    }

    /// <summary>The smallest whole multiples of the weights that appear to keep most of the violation.</summary>
    private static long[] Simplest(double[] weights, double distance, Occupations occupations, Pricing pricing)
    {
        double[] Rounded(int scale) => Array.ConvertAll(weights, weight => Math.Round(scale * weight));
        double Violation(double[] whole) =>
            whole.Zip(occupations.Values, (weight, value) => weight * value).Sum()
            - pricing.Climb(whole, 20 * occupations.Modes)[0].Value;
        int[] scales = [1, 2, 3, 4, 5, 6, 8, 10, 12, 30, 100, 1000, 10_000, 100_000];
        return Array.ConvertAll(
            Rounded(scales.FirstOrDefault(scale => Violation(Rounded(scale)) > 0.6 * scale * distance, 10_000_000)),
            weight => (long)weight
        );
    }
}
