using System.Numerics;
using V2RDM.Spin;

namespace V2RDM.Hamiltonians;

/// <summary>
/// An irreducible representation of sign flips, which multiply by exclusive or, and of rotations about z, which add.
/// </summary>
internal readonly record struct Irrep(ulong Parity, int Charge)
{
    public static Irrep operator +(Irrep a, Irrep b) => new(a.Parity ^ b.Parity, a.Charge + b.Charge);

    public static Irrep operator -(Irrep a, Irrep b) => new(a.Parity ^ b.Parity, a.Charge - b.Charge);
}

/// <summary>The symmetry of a Hamiltonian, found from its integrals.</summary>
/// <param name="Labels">The irrep of each index of the integrals.</param>
/// <param name="Neglected">A bound on the energy of the integrals that break it and are treated as noise.</param>
internal sealed record Symmetry(Irrep[] Labels, double Neglected)
{
    private const int MostOrbitals = 128;

    /// <summary>Whether H commutes with S_z, or with J_z for an atomic shell.</summary>
    public static bool ConservesProjection(Hamiltonian hamiltonian)
    {
        if (hamiltonian.Kind == OrbitalKind.Restricted)
            return true;
        return hamiltonian.Momentum is { } momentum
            && Violation(hamiltonian, Array.ConvertAll(momentum.TwiceProjections, m => new Irrep(0, m))) < 1e-9;
    }

    /// <summary>Finds the sign flips of orbitals that leave H unchanged: a null space over GF(2).</summary>
    /// <param name="hamiltonian">The Hamiltonian.</param>
    /// <param name="generators">The most independent flips to use; 0 for none.</param>
    /// <param name="allowance">The most energy that may be neglected as noise.</param>
    /// <param name="keep">A one-body operator that the flips must also leave unchanged.</param>
    public static Symmetry Find(Hamiltonian hamiltonian, int generators, double allowance, Hop[]? keep = null)
    {
        int n = hamiltonian.Integrals.Size;
        int[]? charges =
            hamiltonian.Kind != OrbitalKind.Restricted && ConservesProjection(hamiltonian)
                ? hamiltonian.Momentum!.TwiceProjections
                : null;
        for (double noise = 1e-8; ; noise = noise > 1e-14 ? noise / 100 : 0)
        {
            ulong[] parities =
                generators > 0 && n <= MostOrbitals
                    ? Parities(hamiltonian.Integrals, noise, generators, keep ?? [])
                    : new ulong[n];
            var labels = new Irrep[n];
            for (int p = 0; p < n; p++)
                labels[p] = new(parities[p], charges?[p] ?? 0);
            double neglected = Violation(hamiltonian, labels);
            if (neglected <= allowance || noise == 0)
                return new(labels, neglected);
        }
    }

    /// <summary>
    /// Bounds the energy of the integrals that the labels forbid, by their norm times the trace of the RDM.
    /// </summary>
    public static double Violation(Hamiltonian hamiltonian, Irrep[] labels)
    {
        Integrals integrals = hamiltonian.Integrals;
        double one = 0;
        double two = 0;
        double electrons = Math.Max(hamiltonian.Electrons, 2);
        for (int p = 0; p < integrals.Size; p++)
        {
            for (int q = 0; q < integrals.Size; q++)
                one += labels[p] == labels[q] ? 0 : Square(integrals[p, q]);
        }

        integrals.ForEachSlot(
            (p, q, r, s) =>
            {
                Irrep left = labels[p] - labels[q];
                if (left != labels[s] - labels[r] || (integrals.IsEightFold && left != labels[r] - labels[s]))
                    two += Square(integrals[p, q, r, s]);
            }
        );
        return electrons * Math.Sqrt(2 * one)
            + electrons * (electrons - 1) * Math.Sqrt(integrals.IsEightFold ? 8 * two : two);
    }

    private static double Square(Complex z) => z.Real * z.Real + z.Imaginary * z.Imaginary;

    private static ulong[] Parities(Integrals integrals, double noise, int generators, Hop[] keep)
    {
        // Every orbital starts with a flip of its own. A term that some flips change eliminates one of them.
        int n = integrals.Size;
        var flips = new FlipSet[n];
        for (int p = 0; p < n; p++)
            flips[p] = p < 64 ? new(1UL << p, 0) : new(0, 1UL << p);
        void Impose(FlipSet changed)
        {
            if (changed == default)
                return;
            int lowest =
                changed.Low != 0
                    ? BitOperations.TrailingZeroCount(changed.Low)
                    : 64 + BitOperations.TrailingZeroCount(changed.High);
            for (int p = 0; p < n; p++)
                flips[p] ^= flips[p][lowest] != 0 ? changed : default;
        }

        Impose(flips[0]); // Flipping every orbital changes nothing, so the first may be left alone.
        foreach (Hop hop in keep)
            Impose(flips[hop.To] ^ flips[hop.From]);
        for (int p = 0; p < n; p++)
        {
            for (int q = 0; q < p; q++)
                Impose(Square(integrals[p, q]) > noise * noise ? flips[p] ^ flips[q] : default);
        }

        integrals.ForEachSlot(
            (p, q, r, s) =>
            {
                if (Square(integrals[p, q, r, s]) > noise * noise)
                    Impose(flips[p] ^ flips[q] ^ flips[r] ^ flips[s]);
            }
        );

        // A flip that survives is still the one of its own orbital.
        var parities = new ulong[n];
        for (int flip = 0, bit = 0; flip < n && bit < generators; flip++)
        {
            if (flips[flip][flip] == 0)
                continue;
            for (int p = 0; p < n; p++)
                parities[p] |= flips[p][flip] << bit;
            bit++;
        }

        return parities;
    }

    /// <summary>The flips, of at most 128, that change an orbital's sign.</summary>
    private readonly record struct FlipSet(ulong Low, ulong High)
    {
        public ulong this[int flip] => ((flip < 64 ? Low : High) >> flip) & 1;

        public static FlipSet operator ^(FlipSet a, FlipSet b) => new(a.Low ^ b.Low, a.High ^ b.High);
    }
}
