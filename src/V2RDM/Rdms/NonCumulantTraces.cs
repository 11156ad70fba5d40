using System.Numerics;
using V2RDM.Hamiltonians;
using V2RDM.Spin;

namespace V2RDM.Rdms;

/// <summary>
/// The traces of the blocks of κ at orders 2 and 3, summed from its elements, against their closed forms in S, M and
/// the lower RDMs (Liebert, Schilling and Mazziotti). The two agree only if the RDMs contract as a spin eigenstate's
/// do.
/// </summary>
internal sealed class NonCumulantTraces(DensityMatrices rdms, Sector sector, GeneratorMoments moments)
{
    private readonly int n = rdms.Modes / 2;

    public IEnumerable<TraceCheck> Checks()
    {
        for (int order = 2; order <= 3; order++)
        {
            SpinFunction[] functions = SpinFunction.OnePerRank(order);
            foreach (SpinFunction left in functions)
            {
                foreach (SpinFunction right in functions.Where(right => right.TwiceProjection == left.TwiceProjection))
                {
                    yield return new(
                        order,
                        TraceChecks.Name("kappa", left, right),
                        left == right ? Expected(left) : 0,
                        moments.Trace(left, right, nonCumulant: true)
                    );
                }
            }
        }

        for (int s = 0; s < 2; s++)
        {
            yield return new(
                3,
                s == 0 ? "X_alpha" : "X_beta",
                Exchange(s),
                -2 * moments.Trace([s, 1 - s, s], [1 - s, s, s], nonCumulant: true).Real
            );
        }
    }

    private double Expected(SpinFunction function)
    {
        int s = function.TwiceProjection >= 0 ? 0 : 1;
        double major = Count(s);
        double minor = Count(1 - s);
        return (function.Particles, function.TwiceRank, Math.Abs(function.TwiceProjection)) switch
        {
            (2, _, 2) => major * major - Chain(s, s),
            (2, var rank, _) => major * minor + (rank == 0 ? 1 : -1) * Chain(0, 1),
            (_, _, 3) => major * major * (major - 3) - 4 * Chain(s, s, s) + 6 * Chain(s, s),
            (_, 3, _) => major * minor * (major - 1) - Exchange(s),
            _ => 2 * major * minor * (major - 1) + Exchange(s),
        };
    }

    private double Count(int spin) => sector.Electrons / 2.0 + (1 - 2 * spin) * sector.Projection!.Value.Value;

    /// <summary>X_α or X_β.</summary>
    private double Exchange(int s)
    {
        int t = 1 - s;
        double m = sector.Projection!.Value.Value;
        double flips = sector.Total!.Value.Casimir - m * m - sector.Electrons / 2.0;
        double mixed = 0;
        for (int at = 0; at < n * n * n; at++)
        {
            int p = 2 * (at / (n * n));
            int q = 2 * (at / n % n);
            int r = 2 * (at % n);
            mixed += (
                rdms[1][r + s, q + s]
                * (rdms[2][[p + t, q + s], [p + s, r + t]] + rdms[2][[p + s, q + t], [p + t, r + s]])
            ).Real;
        }

        return 2 * (2 * Chain(s, s, t) + mixed - Count(s) * flips - Chain(s, t));
    }

    /// <summary>The trace of a product of two or three spin blocks of the 1-RDM.</summary>
    private double Chain(params int[] spins)
    {
        double sum = 0;
        for (int at = 0, end = (int)Math.Pow(n, spins.Length); at < end; at++)
        {
            Complex product = 1;
            for (int k = 0, rest = at; k < spins.Length; k++, rest /= n)
            {
                product *= rdms[1][
                    2 * (rest % n) + spins[k],
                    2 * ((k + 1 < spins.Length ? rest / n : at) % n) + spins[k]
                ];
            }
            sum += product.Real;
        }

        return sum;
    }
}
