using System.Collections.Concurrent;
using System.Numerics;

namespace V2RDM.Spin;

/// <summary>
/// Clebsch-Gordan coefficients in the Condon-Shortley convention. Every argument is twice its quantum number.
/// </summary>
internal static class ClebschGordan
{
    private static readonly ConcurrentDictionary<Arguments, double> Known = new();

    /// <summary>⟨j1 m1; j2 m2 | j, m1 + m2⟩, from Racah's sum in exact integers.</summary>
    public static double Coefficient(int j1, int m1, int j2, int m2, int j)
    {
        if (!IsComponent(j1, m1) || !IsComponent(j2, m2) || Math.Abs(m1 + m2) > j || !Couple(j1, j2, j))
            return 0;
        return Known.GetOrAdd(new(j1, m1, j2, m2, j), Racah);
    }

    /// <summary>The expectation value of a tensor operator of that rank in |j m⟩, over its value in |j j⟩.</summary>
    public static double ComponentRatio(int j, int m, int rank) =>
        m == -j ? Phase(rank, 0) : Coefficient(j, m, rank, 0, j) / Coefficient(j, j, rank, 0, j);

    /// <summary>Whether j1 and j2 can couple to j.</summary>
    public static bool Couple(int j1, int j2, int j) =>
        j >= Math.Abs(j1 - j2) && j <= j1 + j2 && ((j1 + j2 + j) & 1) == 0;

    /// <summary>⟨j, m + 1 | J₊ | j m⟩.</summary>
    public static double Raising(int j, int m) => Math.Sqrt(Math.Max(0, j * (j + 2) - m * (m + 2))) / 2;

    /// <summary>(−1)^(j − m).</summary>
    public static int Phase(int j, int m) => 1 - ((j - m) & 2);

    private static BigInteger Binomial(int n, int k)
    {
        BigInteger result = k < 0 || k > n ? 0 : 1;
        for (int i = 1; i <= k; i++)
            result = result * (n - i + 1) / i;
        return result;
    }

    private static bool IsComponent(int j, int m) => Math.Abs(m) <= j && ((j + m) & 1) == 0;

    private static double Racah(Arguments arguments)
    {
        (int j1, int m1, int j2, int m2, int j) = arguments;
        int a = (j1 + j2 - j) / 2;
        int b = (j1 - j2 + j) / 2;
        int c = (j2 - j1 + j) / 2;
        int down1 = (j1 - m1) / 2;
        int up2 = (j2 + m2) / 2;
        int down = (j - m1 - m2) / 2;
        BigInteger sum = 0;
        for (int k = 0; k <= a; k++)
        {
            BigInteger term = Binomial(a, k) * Binomial(b, down1 - k) * Binomial(c, up2 - k);
            sum += k % 2 == 0 ? term : -term;
        }

        // The square is a ratio of whole numbers, which is divided with 512 binary places.
        BigInteger above = sum * sum * Binomial(j1, a) * Binomial(j2, a);
        BigInteger below = Binomial(a + b + c + 1, a) * Binomial(j1, down1) * Binomial(j2, up2) * Binomial(j, down);
        double square = Math.ScaleB((double)((above << 512) / below), -512);
        return sum.Sign * Math.Sqrt(square);
    }

    private readonly record struct Arguments(int J1, int M1, int J2, int M2, int J);
}
