using System.Numerics;
using V2RDM.Spin;

namespace V2RDM.Hamiltonians;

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

    /// <summary>Finds the labels of the orbitals whose sum H conserves.</summary>
    /// <param name="hamiltonian">The Hamiltonian.</param>
    /// <param name="flips">The most independent sign flips to use; 0 for no symmetry.</param>
    /// <param name="allowance">The most energy that may be neglected as noise.</param>
    /// <param name="keep">A one-body operator that must conserve them too.</param>
    /// <param name="mostOthers">The most irreps that labels other than sign flips may make; 0 to look for none.</param>
    public static Symmetry Find(
        Hamiltonian hamiltonian,
        int flips,
        double allowance,
        Hop[]? keep = null,
        double mostOthers = 0
    )
    {
        int n = hamiltonian.Integrals.Size;
        bool hasCharges = hamiltonian.Kind != OrbitalKind.Restricted && ConservesProjection(hamiltonian);
        int[] charges = hasCharges ? hamiltonian.Momentum!.TwiceProjections : new int[n];
        if (flips == 0)
        {
            Irrep[] plain = Array.ConvertAll(charges, charge => new Irrep(0, charge));
            return new(plain, hasCharges ? Violation(hamiltonian, plain) : 0);
        }

        // Ever fewer integrals count as noise, until what is neglected is little enough.
        for (double noise = 1e-8; ; noise = noise > 1e-14 ? noise / 100 : 0)
        {
            // The number of electrons splits nothing, and the projection is a label already.
            var search = new ConservedLabels(n, modulus: mostOthers == 0 ? 2 : 0);
            search.SetToZero(0);
            int neighbour = Array.FindIndex(charges, charge => Math.Abs(charge - charges[0]) == 2);
            if (mostOthers > 0 && neighbour >= 0 && keep is null)
                search.SetToZero(neighbour);
            foreach (Hop hop in keep ?? [])
                search.Conserve(hop.To, hop.From);
            Conserve(search, hamiltonian.Integrals, noise);

            Irrep[] labels = search.ToIrreps(flips, mostOthers);
            for (int p = 0; p < n; p++)
                labels[p] = labels[p] with { Charge = charges[p] };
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
                    oneBodySquares += Square(integrals[p, q]);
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
                twoBodySquares += Square(integrals[p, q, r, s]);
        }

        integrals.ForEachSlot(AddIfForbidden);
        double electrons = Math.Max(hamiltonian.Electrons, 2);
        double twoBodyNorm = Math.Sqrt(integrals.IsEightFold ? 8 * twoBodySquares : twoBodySquares);
        return electrons * Math.Sqrt(2 * oneBodySquares) + electrons * (electrons - 1) * twoBodyNorm;
    }

    private static double Square(Complex z) => z.Real * z.Real + z.Imaginary * z.Imaginary;

    private static void Conserve(ConservedLabels search, Integrals integrals, double noise)
    {
        for (int p = 0; p < integrals.Size; p++)
        {
            for (int q = 0; q < p; q++)
            {
                if (Square(integrals[p, q]) > noise * noise)
                    search.Conserve(p, q);
            }
        }

        void ConserveTwoBody(int p, int q, int r, int s)
        {
            if (Square(integrals[p, q, r, s]) <= noise * noise)
                return;
            search.Conserve(p, q, r, s);
            if (integrals.IsEightFold)
                search.Conserve(p, q, s, r);
        }

        integrals.ForEachSlot(ConserveTwoBody);
    }
}
