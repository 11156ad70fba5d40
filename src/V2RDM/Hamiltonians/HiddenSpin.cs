namespace V2RDM.Hamiltonians;

/// <summary>
/// Notices integrals over spin orbitals that are taken for something else. Their indices fall into two classes between
/// which the interaction moves no electron, as it would not between distant fragments either; but these classes repel
/// each other as much as themselves.
/// </summary>
internal static class HiddenSpin
{
    /// <summary>The mean repulsion between the spins is at least this share of that within one.</summary>
    private const double LeastShare = 0.9;

    private const double Noise = 1e-10;

    /// <summary>Null if the indices seem to be what the Hamiltonian takes them for.</summary>
    public static Remark? Doubt(Hamiltonian hamiltonian)
    {
        Integrals integrals = hamiltonian.Integrals;
        if (hamiltonian.Kind == OrbitalKind.Spinors || integrals.Size % 2 != 0)
            return null;
        int half = integrals.Size / 2;
        bool isRestricted = hamiltonian.Kind == OrbitalKind.Restricted;
        var mistaken = new Remark(
            $"the integrals look like those of spin orbitals, but are taken for spatial orbitals",
            $"if each holds only one electron, give {Setting.Spinors}"
        );
        if (HasSpin(integrals, (orbital, spin) => 2 * orbital + spin))
            return isRestricted ? mistaken : null;
        if (!HasSpin(integrals, (orbital, spin) => orbital + half * spin))
            return null;
        if (isRestricted)
            return mistaken;
        return new(
            $"the spin orbitals seem to have all alpha before all beta, but are taken to alternate",
            $"put them in the order alpha, beta, alpha, ..., or give {Setting.Spinors}"
        );
    }

    /// <param name="integrals">The integrals.</param>
    /// <param name="index">The index of each orbital with spin 0 or 1.</param>
    private static bool HasSpin(Integrals integrals, Func<int, int, int> index)
    {
        var spins = new int[integrals.Size];
        for (int orbital = 0; orbital < integrals.Size / 2; orbital++)
            spins[index(orbital, 1)] = 1;

        bool hopsBetweenSpins = false;
        double within = 0;
        double between = 0;
        for (int p = 0; p < spins.Length; p++)
        {
            for (int q = 0; q < spins.Length; q++)
            {
                double repulsion = integrals[p, p, q, q].Magnitude;
                if (spins[p] == spins[q])
                {
                    within += repulsion;
                    continue;
                }

                if (integrals[p, q, q, p].Magnitude > Noise)
                    return false;
                between += repulsion;
                hopsBetweenSpins |= integrals[p, q].Magnitude > Noise;
            }
        }

        // The sites of a lattice may pass all this. With spin-orbit coupling it takes more to tell them apart.
        bool areAlike = between > Noise && between >= LeastShare * within;
        return areAlike && (!hopsBetweenSpins || AreTwins(integrals, index)) && KeepsSpins(integrals, spins);
    }

    /// <summary>Whether the repulsion of two orbitals is the same whatever their spins.</summary>
    private static bool AreTwins(Integrals integrals, Func<int, int, int> index)
    {
        double Repulsion(int p, int q) => integrals[p, p, q, q].Real;

        for (int i = 0; i < integrals.Size / 2; i++)
        {
            for (int j = 0; j < i; j++)
            {
                for (int spins = 1; spins < 4; spins++)
                {
                    double other = Repulsion(index(i, spins / 2), index(j, spins % 2));
                    if (Math.Abs(other - Repulsion(index(i, 0), index(j, 0))) > Noise)
                        return false;
                }
            }
        }

        return integrals.Size > 2;
    }

    private static bool KeepsSpins(Integrals integrals, int[] spins)
    {
        bool keeps = true;
        void Check(int p, int q, int r, int s) =>
            keeps &= (spins[p] == spins[q] && spins[r] == spins[s]) || integrals[p, q, r, s].Magnitude <= Noise;

        integrals.ForEachSlot(Check);
        return keeps;
    }
}
