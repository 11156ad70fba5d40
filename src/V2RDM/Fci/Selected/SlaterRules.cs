using System.Numerics;
using System.Runtime.CompilerServices;
using V2RDM.Hamiltonians;
using V2RDM.Numerics;
using V2RDM.Spin;

namespace V2RDM.Fci;

/// <summary>The elements of a real, spin-free Hamiltonian between determinants. Its constant is left out.</summary>
internal sealed class SlaterRules
{
    private readonly int n;
    private readonly double[] one;
    private readonly double[] two;
    private readonly double[] coulomb;
    private readonly double[] exchange;

    /// <param name="integrals">Real, with 8-fold symmetry.</param>
    /// <param name="parities">The irrep of each orbital, as bits that multiply by exclusive or.</param>
    /// <param name="team">The threads.</param>
    public SlaterRules(Integrals integrals, int[] parities, WorkerTeam team)
    {
        n = integrals.Size;
        Parities = parities;
        Irreps = (int)BitOperations.RoundUpToPowerOf2((uint)parities.Max() + 1);
        two = integrals.TwoBodyTensor(team);
        double[] OverPairs(Func<int, int, double> value) =>
            [.. Enumerable.Range(0, n * n).Select(pq => value(pq / n, pq % n))];
        one = OverPairs((p, q) => integrals[p, q].Real);
        coulomb = OverPairs((p, q) => Two(p, p, q, q));
        exchange = OverPairs((p, q) => Two(p, q, q, p));
    }

    public int Orbitals => n;

    public int[] Parities { get; }

    /// <summary>The parity of the one irrep to search, if there is one.</summary>
    public int? Wanted { get; init; }

    /// <summary>Every parity is below this.</summary>
    public int Irreps { get; }

    /// <summary>(pq|rs).</summary>
    [MethodImpl(Simd.Inline)]
    public double Two(int p, int q, int r, int s) => two[((p * n + q) * n + r) * n + s];

    /// <summary>(pq|rs) at r·n + s, for the pair p·n + q.</summary>
    public ReadOnlySpan<double> TwoWith(int pair) => two.AsSpan(pair * n * n, n * n);

    public int ParityOf(ulong orbitals)
    {
        int parity = 0;
        for (; orbitals != 0; orbitals &= orbitals - 1)
            parity ^= Parities[BitOperations.TrailingZeroCount(orbitals)];
        return parity;
    }

    /// <summary>The energy of one string by itself.</summary>
    public double Own(ulong occupied)
    {
        double sum = 0;
        for (ulong rest = occupied; rest != 0; rest &= rest - 1)
        {
            int p = BitOperations.TrailingZeroCount(rest);
            sum += one[p * n + p];
            for (ulong higher = rest & (rest - 1); higher != 0; higher &= higher - 1)
            {
                int pq = p * n + BitOperations.TrailingZeroCount(higher);
                sum += coulomb[pq] - exchange[pq];
            }
        }

        return sum;
    }

    /// <summary>The part that one string gives to the move of one of its electrons, without the sign.</summary>
    public double OwnSingle(ulong occupied, int from, int to)
    {
        double sum = one[from * n + to];
        for (; occupied != 0; occupied &= occupied - 1)
        {
            int k = BitOperations.TrailingZeroCount(occupied);
            sum += Two(from, to, k, k) - Two(from, k, k, to);
        }

        return sum;
    }

    /// <summary>The part that the string of the other spin gives to it.</summary>
    public double OtherSingle(ulong occupied, int from, int to)
    {
        double sum = 0;
        for (; occupied != 0; occupied &= occupied - 1)
            sum += two[(from * n + to) * n * n + BitOperations.TrailingZeroCount(occupied) * (n + 1)];
        return sum;
    }

    /// <summary>The element between two strings that differ in two electrons.</summary>
    [MethodImpl(Simd.Inline)]
    public double DoubleElement(ulong source, ulong target)
    {
        ulong removed = source & ~target;
        ulong added = target & ~source;
        int p = BitOperations.TrailingZeroCount(removed);
        int q = BitOperations.Log2(removed);
        int r = BitOperations.TrailingZeroCount(added);
        int s = BitOperations.Log2(added);
        ulong common = source & target;
        int sign = StringSpace.Sign(common, p, q) * StringSpace.Sign(common, r, s);
        return sign * (Two(p, r, q, s) - Two(p, s, q, r));
    }

    /// <summary>The mean energy of the states of one spin in a configuration.</summary>
    public double Mean(Configuration configuration, HalfInteger spin)
    {
        // The exchanges of all pairs of k open spins add up to S(S + 1) + k(k − 4)/4.
        int k = configuration.OpenCount;
        double meanExchange = k < 2 ? 0 : (spin.Casimir + k * (k - 4) / 4.0) / (k * (k - 1) / 2.0);
        double sum = 0;
        for (ulong rest = configuration.Closed | configuration.Open; rest != 0; rest &= rest - 1)
        {
            int p = BitOperations.TrailingZeroCount(rest);
            int own = configuration.Occupation(p);
            sum += own * one[p * n + p] + (own - 1) * coulomb[p * n + p];
            for (ulong higher = rest & (rest - 1); higher != 0; higher &= higher - 1)
            {
                int q = BitOperations.TrailingZeroCount(higher);
                int pairs = own * configuration.Occupation(q);
                sum += pairs * coulomb[p * n + q] - (pairs == 1 ? meanExchange : pairs / 2.0) * exchange[p * n + q];
            }
        }

        return sum;
    }
}
