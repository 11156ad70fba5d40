using System.Diagnostics;
using V2RDM.Rdms;

namespace V2RDM.Audit;

/// <summary>
/// The occupations ⟨n_p⟩ and ⟨n_p n_q⟩ of any N-electron state are a convex mixture of those of determinants, which
/// positivity conditions do not ensure. This decides it by linear programming with column generation.
/// </summary>
public static class OccupationAudit
{
    /// <summary>The factors by which weights are multiplied before they are rounded, simplest first.</summary>
    private static readonly int[] Scales = [1, 2, 3, 4, 5, 6, 8, 10, 12, 30, 100, 1000, 10_000, 100_000];

    /// <summary>
    /// Occupations this close to a mixture, in summed absolute difference, pass. It leaves room for a solver's
    /// tolerance.
    /// </summary>
    public static double Tolerance => 1e-4;

    /// <summary>Audits the RDMs of one state.</summary>
    /// <param name="rdms">The RDMs.</param>
    /// <param name="naturalOrbitals">
    /// Whether to take the occupations of the natural orbitals, most occupied first, and not of the input's.
    /// </param>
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
        TimeSpan limit = timeLimit ?? TimeSpan.FromMinutes(1);
        TimeSpan Left() => cancellation.IsCancellationRequested ? TimeSpan.Zero : limit - clock.Elapsed;
        var occupations = new Occupations(rdms, naturalOrbitals);
        int? alphas = occupations.Counts.Length > 1 ? occupations.Counts[0] : null;
        var pricing = new Pricing(occupations);
        using var mixture = new Mixture(occupations);
        for (int i = 0; i < occupations.Pairs.Length; i++)
            mixture.Add(pricing.Sample());

        double distance = occupations.Pairs.Length;
        AuditResult? Search()
        {
            while (Left() > TimeSpan.Zero && mixture.Solve(Left()) is { } fit)
            {
                distance = fit.Distance;
                if (distance <= Tolerance)
                    return new(Verdict.NoViolation, distance, alphas);
                if (AddViolators(fit, 2 * occupations.Modes, pricing, mixture))
                    continue;
                if (AddViolators(fit, 50 * occupations.Modes, pricing, mixture))
                    continue;

                // Local search finds nothing that breaks the inequality, so it is time for a proof.
                double[] whole = Simplest(fit, occupations, pricing);
                if (pricing.Prove(whole, Left(), cancellation) is not (long largest, bool[] determinant))
                    break;
                double value = occupations.Weigh(whole);
                if (value - largest > Tolerance / 2 * whole.Max(Math.Abs))
                    return new(Verdict.Violated, distance, alphas)
                    {
                        Terms = Terms(whole, occupations),
                        Bound = largest,
                        Value = value,
                    };
                if (!mixture.Add(determinant))
                    throw new ArithmeticException("the inequality that was found is too weak to survive rounding");
            }

            return null;
        }

        AuditResult Undecided(string reason) => new(Verdict.Undecided, distance, alphas) { Reason = reason };
        try
        {
            return Search()
                ?? Undecided(cancellation.IsCancellationRequested ? "it was cancelled" : "the time ran out");
        }
        catch (ArithmeticException failure)
        {
            return Undecided(failure.Message);
        }
    }

    /// <summary>The smallest whole multiples of the weights that appear to keep most of the violation.</summary>
    private static double[] Simplest(Mixture.Fit fit, Occupations occupations, Pricing pricing)
    {
        double[] Rounded(int scale) => Array.ConvertAll(fit.Weights, weight => Math.Round(scale * weight));
        foreach (int scale in Scales)
        {
            double[] whole = Rounded(scale);
            double violation = occupations.Weigh(whole) - pricing.Climb(whole, 20 * occupations.Modes)[0].Value;
            if (violation > 0.6 * scale * fit.Distance)
                return whole;
        }

        return Rounded(10_000_000);
    }

    private static OccupationTerm[] Terms(double[] whole, Occupations occupations)
    {
        var all = occupations.Pairs.Zip(whole, (pair, weight) => new OccupationTerm(pair.P, pair.Q, (long)weight));
        return [.. all.Where(term => term.Coefficient != 0)];
    }

    /// <summary>
    /// Adds the determinants that local search finds to break the inequality. False if none of them is new.
    /// </summary>
    private static bool AddViolators(Mixture.Fit fit, int starts, Pricing pricing, Mixture mixture)
    {
        bool added = false;
        foreach ((double value, bool[] determinant) in pricing.Climb(fit.Weights, starts))
        {
            if (value > fit.Bound + 1e-7)
                added |= mixture.Add(determinant);
        }

        return added;
    }
}
