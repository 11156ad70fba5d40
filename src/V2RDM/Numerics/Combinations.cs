using System.Numerics;

namespace V2RDM.Numerics;

/// <summary>Subsets in colexicographic order, which for bit masks is ascending order.</summary>
internal static class Combinations
{
    private const int Side = 65;
    private static readonly long[] Table = MakeTable();

    /// <summary>The binomial coefficient, as a double so that sizes can be estimated without overflow.</summary>
    public static double Count(int n, int k)
    {
        if (k < 0 || k > n)
            return 0;
        double result = 1;
        for (int i = 1; i <= Math.Min(k, n - k); i++)
            result = Math.Round(result * (n - i + 1) / i);
        return result;
    }

    /// <summary>n(n − 1)…(n − k + 1).</summary>
    public static double Arrangements(int n, int k)
    {
        if (k < 0 || k > n)
            return 0;
        return k == 0 ? 1 : n * Arrangements(n - 1, k - 1);
    }

    /// <summary>The set bits of a mask, ascending.</summary>
    public static int[] Bits(ulong mask)
    {
        var bits = new int[BitOperations.PopCount(mask)];
        for (int i = 0; mask != 0; mask &= mask - 1)
            bits[i++] = BitOperations.TrailingZeroCount(mask);
        return bits;
    }

    /// <summary>The place of a mask among those with as many bits.</summary>
    public static int Rank(ulong mask)
    {
        long rank = 0;
        for (int k = 1; mask != 0; mask &= mask - 1, k++)
            rank += Table[BitOperations.TrailingZeroCount(mask) * Side + k];
        return (int)rank;
    }

    /// <summary>The place of an ascending tuple of at most four numbers among those of its length.</summary>
    public static int Rank(ReadOnlySpan<int> ascending)
    {
        // The rank is the sum over k of (the k-th number) choose (k + 1).
        long rank = 0;
        for (int k = 0; k < ascending.Length; k++)
        {
            long n = ascending[k];
            rank += k switch
            {
                0 => n,
                1 => n * (n - 1) / 2,
                2 => n * (n - 1) * (n - 2) / 6,
                _ => n * (n - 1) * (n - 2) * (n - 3) / 24,
            };
        }

        return (int)rank;
    }

    /// <summary>Every mask of k bits among the lowest n, ascending.</summary>
    public static ulong[] Masks(int n, int k)
    {
        var masks = new ulong[(int)Count(n, k)];
        ulong mask = k <= 0 ? 0 : ulong.MaxValue >> (64 - k);
        for (int i = 0; i < masks.Length; i++)
        {
            masks[i] = mask;

            // Gosper's step: the top bit of the lowest run of ones moves up, and the rest of the run drops to bit 0.
            ulong lowestBit = mask & (0 - mask);
            ulong carried = mask + lowestBit;
            ulong restOfRun = (mask ^ carried) >> 2 >> BitOperations.TrailingZeroCount(mask);
            mask = carried | restOfRun;
        }

        return masks;
    }

    /// <summary>Every strictly ascending tuple of k numbers below n, in order of rank.</summary>
    public static int[][] Tuples(int n, int k)
    {
        var tuples = new int[(int)Count(n, k)][];
        var tuple = new int[Math.Max(k, 0)];
        for (int i = 0; i < k; i++)
            tuple[i] = i;
        for (int t = 0; t < tuples.Length; t++)
        {
            tuples[t] = (int[])tuple.Clone();
            int i = 0;
            for (; i < k - 1 && tuple[i] + 1 == tuple[i + 1]; i++)
                tuple[i] = i;
            if (k > 0)
                tuple[i]++;
        }

        return tuples;
    }

    /// <summary>Sorts a short tuple and returns the sign of the permutation, or 0 if two entries are equal.</summary>
    public static int SortWithSign(Span<int> tuple)
    {
        int sign = 1;
        for (int i = 1; i < tuple.Length; i++)
        {
            for (int j = i; j > 0 && tuple[j - 1] >= tuple[j]; j--)
            {
                if (tuple[j - 1] == tuple[j])
                    return 0;
                (tuple[j - 1], tuple[j]) = (tuple[j], tuple[j - 1]);
                sign = -sign;
            }
        }

        return sign;
    }

    private static long[] MakeTable()
    {
        var table = new long[Side * Side];
        for (int n = 0; n < Side; n++)
        {
            table[n * Side] = 1;
            for (int k = 1; k <= n; k++)
                table[n * Side + k] = table[(n - 1) * Side + k - 1] + table[(n - 1) * Side + k];
        }

        return table;
    }
}
