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
                    double expected = left == right ? Expected(left) : 0;
                    double actual = moments.Trace(left, right, nonCumulant: true);
                    yield return new(order, TraceChecks.Name("kappa", left, right), expected, actual);
                }
            }
        }

        for (int s = 0; s < 2; s++)
        {
            double actual = -2 * moments.Trace([s, 1 - s, s], [1 - s, s, s], nonCumulant: true).Real;
            yield return new(3, s == 0 ? "X_alpha" : "X_beta", Exchange(s), actual);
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

        // p, q and r are the α modes of three orbitals, so that adding a spin gives a mode.
        for (int p = 0; p < 2 * n; p += 2)
        {
            for (int q = 0; q < 2 * n; q += 2)
            {
                for (int r = 0; r < 2 * n; r += 2)
                {
                    Complex exchanged =
                        rdms[2][[p + t, q + s], [p + s, r + t]] + rdms[2][[p + s, q + t], [p + t, r + s]];
                    mixed += (rdms[1][r + s, q + s] * exchanged).Real;
                }
            }
        }

        return 2 * (2 * Chain(s, s, t) + mixed - Count(s) * flips - Chain(s, t));
    }

    /// <summary>The trace of a product of two or three spin blocks of the 1-RDM.</summary>
    private double Chain(params int[] spins)
    {
        int tuples = (int)Math.Pow(n, spins.Length);
        double sum = 0;
        for (int tuple = 0; tuple < tuples; tuple++)
        {
            // The orbitals are the digits of the tuple in base n, and the last factor leads back to the first.
            Complex product = 1;
            for (int k = 0, digits = tuple; k < spins.Length; k++, digits /= n)
            {
                int row = digits % n;
                int column = (k + 1 < spins.Length ? digits / n : tuple) % n;
                product *= rdms[1][2 * row + spins[k], 2 * column + spins[k]];
            }

            sum += product.Real;
        }

        return sum;
    }
}
