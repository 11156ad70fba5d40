using V2RDM.Spin;

namespace V2RDM.Hamiltonians;

/// <summary>
/// An irreducible representation of sign flips, which multiply by exclusive or, and of rotations about z, which add.
/// </summary>
internal readonly record struct Irrep(ulong Parity, int Charge)
{
    public static Irrep operator +(Irrep a, Irrep b) => new(a.Parity ^ b.Parity, a.Charge + b.Charge);

    public static Irrep operator -(Irrep a, Irrep b) => new(a.Parity ^ b.Parity, a.Charge - b.Charge);

    /// <summary>The places of each irrep among some labels.</summary>
    public static int[][] Classes(Irrep[] labels)
    {
        var classes = new Dictionary<Irrep, List<int>>();
        for (int p = 0; p < labels.Length; p++)
            classes.ListAt(labels[p]).Add(p);
        return [.. classes.Values.Select(places => places.ToArray())];
    }
}

/// <summary>The symmetry of a Hamiltonian, found from its integrals.</summary>
/// <param name="Labels">The irrep of each index of the integrals.</param>
/// <param name="Neglected">A bound on the energy of the integrals that break it and are treated as noise.</param>
internal sealed record Symmetry(Irrep[] Labels, double Neglected)
{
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
        bool hasCharges = hamiltonian.Kind != OrbitalKind.Restricted && ConservesProjection(hamiltonian);
        int[] charges = hasCharges ? hamiltonian.Momentum!.TwiceProjections : new int[n];

        // Ever fewer integrals count as noise, until what is neglected is little enough.
        for (double noise = 1e-8; ; noise = noise > 1e-14 ? noise / 100 : 0)
        {
            ulong[] parities = SignFlips.Parities(hamiltonian.Integrals, noise, generators, keep ?? []);
            var labels = new Irrep[n];
            for (int p = 0; p < n; p++)
                labels[p] = new(parities[p], charges[p]);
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
        double oneBodySquares = 0;
        for (int p = 0; p < integrals.Size; p++)
        {
            for (int q = 0; q < integrals.Size; q++)
            {
                if (labels[p] != labels[q])
                    oneBodySquares += SignFlips.Square(integrals[p, q]);
            }
        }

        double twoBodySquares = 0;
        void AddIfForbidden(int p, int q, int r, int s)
        {
            // An eight-fold slot also holds (pq|sr).
            Irrep change = labels[p] - labels[q];
            bool forbidden =
                change != labels[s] - labels[r] || (integrals.IsEightFold && change != labels[r] - labels[s]);
            if (forbidden)
                twoBodySquares += SignFlips.Square(integrals[p, q, r, s]);
        }

        integrals.ForEachSlot(AddIfForbidden);
        double electrons = Math.Max(hamiltonian.Electrons, 2);
        double twoBodyNorm = Math.Sqrt(integrals.IsEightFold ? 8 * twoBodySquares : twoBodySquares);
        return electrons * Math.Sqrt(2 * oneBodySquares) + electrons * (electrons - 1) * twoBodyNorm;
    }
}
