using System.Numerics;
using V2RDM.Spin;

namespace V2RDM.Hamiltonians;

/// <summary>
/// Finds the sign flips of orbitals that leave a Hamiltonian unchanged, by elimination over GF(2). Every orbital starts
/// with a flip of its own, and a term that some flips change eliminates one of them.
/// </summary>
internal sealed class SignFlips
{
    private const int MostOrbitals = 128;

    /// <summary>For each orbital, the flips that change its sign.</summary>
    private readonly FlipSet[] flips;

    private SignFlips(int orbitals)
    {
        flips = new FlipSet[orbitals];
        for (int p = 0; p < orbitals; p++)
            flips[p] = FlipSet.Only(p);

        // Flipping every orbital changes nothing, so the first may be left alone.
        Impose(flips[0]);
    }

    /// <summary>For each orbital, one bit for each flip that changes its sign.</summary>
    /// <param name="integrals">The integrals.</param>
    /// <param name="noise">Those up to this size need not be left unchanged.</param>
    /// <param name="generators">The most flips to use.</param>
    /// <param name="keep">A one-body operator that must also be left unchanged.</param>
    public static ulong[] Parities(Integrals integrals, double noise, int generators, Hop[] keep)
    {
        if (generators <= 0 || integrals.Size > MostOrbitals)
            return new ulong[integrals.Size];
        var search = new SignFlips(integrals.Size);
        search.Impose(integrals, noise, keep);
        return search.Survivors(generators);
    }

    /// <summary>|z|².</summary>
    public static double Square(Complex z) => z.Real * z.Real + z.Imaginary * z.Imaginary;

    private void Impose(Integrals integrals, double noise, Hop[] keep)
    {
        foreach (Hop hop in keep)
            Impose(flips[hop.To] ^ flips[hop.From]);
        for (int p = 0; p < flips.Length; p++)
        {
            for (int q = 0; q < p; q++)
            {
                if (Square(integrals[p, q]) > noise * noise)
                    Impose(flips[p] ^ flips[q]);
            }
        }

        void ImposeTwoBody(int p, int q, int r, int s)
        {
            if (Square(integrals[p, q, r, s]) > noise * noise)
                Impose(flips[p] ^ flips[q] ^ flips[r] ^ flips[s]);
        }

        integrals.ForEachSlot(ImposeTwoBody);
    }

    /// <summary>
    /// Drops the first of the flips that change a term, and combines the others with it, so that they do not.
    /// </summary>
    private void Impose(FlipSet changing)
    {
        if (changing == default)
            return;
        int dropped = changing.First;
        for (int p = 0; p < flips.Length; p++)
        {
            if (flips[p].Contains(dropped))
                flips[p] ^= changing;
        }
    }

    private ulong[] Survivors(int generators)
    {
        var parities = new ulong[flips.Length];
        for (int flip = 0, bit = 0; flip < flips.Length && bit < generators; flip++)
        {
            // A flip that survives still changes the orbital that it began with.
            if (!flips[flip].Contains(flip))
                continue;
            for (int p = 0; p < flips.Length; p++)
            {
                if (flips[p].Contains(flip))
                    parities[p] |= 1UL << bit;
            }

            bit++;
        }

        return parities;
    }

    /// <summary>A set of at most 128 flips.</summary>
    private readonly record struct FlipSet(ulong Low, ulong High)
    {
        public int First =>
            Low != 0 ? BitOperations.TrailingZeroCount(Low) : 64 + BitOperations.TrailingZeroCount(High);

        public static FlipSet operator ^(FlipSet a, FlipSet b) => new(a.Low ^ b.Low, a.High ^ b.High);

        public static FlipSet Only(int flip) => flip < 64 ? new(1UL << flip, 0) : new(0, 1UL << (flip - 64));

        public bool Contains(int flip) => ((flip < 64 ? Low >> flip : High >> (flip - 64)) & 1) != 0;
    }
}
