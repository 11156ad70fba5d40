using V2RDM.Spin;

namespace V2RDM.Hamiltonians;

/// <summary>The electrons of one atomic shell, with their Coulomb repulsion and spin-orbit coupling.</summary>
public static class AtomicShell
{
    /// <summary>
    /// Builds H = Σ 1/r₁₂ + ζ Σ l·s over the spinors |j m⟩: first j = l − 1/2, then j = l + 1/2, each from m = j down.
    /// </summary>
    /// <param name="l">The orbital angular momentum: 0 to 3 for s, p, d and f.</param>
    /// <param name="slater">Slater's unreduced integrals F⁰, F², …, F^(2l), in hartree.</param>
    /// <param name="zeta">The spin-orbit constant ζ, in hartree.</param>
    /// <param name="electrons">The electrons in the shell.</param>
    /// <exception cref="InputException">The numbers do not fit the shell.</exception>
    public static Hamiltonian Create(int l, IReadOnlyList<double> slater, double zeta, int electrons)
    {
        ArgumentNullException.ThrowIfNull(slater);
        if (l is < 0 or > 3)
            throw new InputException($"There is no shell with l = {l} here; choose s, p, d or f.");
        if (slater.Count != l + 1)
        {
            string names = string.Join(',', Enumerable.Range(0, l + 1).Select(k => "F" + "0246"[k]));
            throw new InputException(
                $"The {"spdf"[l]} shell takes {l + 1} Slater integrals, not {slater.Count}; give {Setting.Slater} {names}."
            );
        }

        if (!double.IsFinite(slater.Sum() + zeta))
            throw new InputException($"The Slater integrals and ζ must be finite numbers.");

        var momentum = AngularMomentum.OfShell(l);
        Integrals integrals = Repulsion(l, slater).Rotate(Spinors(l, momentum));

        // l·s = (j² − l² − s²)/2.
        for (int spinor = 0; spinor < integrals.Size; spinor++)
        {
            integrals[spinor, spinor] =
                zeta / 2 * (HalfInteger.FromTwice(TwiceJ(l, spinor)).Casimir - l * (l + 1) - 0.75);
        }

        return new(OrbitalKind.Spinors, integrals, 0, electrons) { Origin = new() { ShellMomentum = momentum } };
    }

    /// <summary>Twice the m_l of a mode of the uncoupled basis, in which even modes have spin α.</summary>
    private static int TwiceM(int l, int mode) => 2 * (mode / 2 - l);

    private static int TwiceJ(int l, int spinor) => spinor < 2 * l ? 2 * l - 1 : 2 * l + 1;

    /// <summary>(pq|rs) = Σ F^k c^k(p, q) c^k(s, r) in the uncoupled basis, with Gaunt's coefficients c.</summary>
    private static Integrals Repulsion(int l, IReadOnlyList<double> slater)
    {
        int M(int mode) => TwiceM(l, mode);
        double Gaunt(int k, int p, int q)
        {
            double reduced = ClebschGordan.Coefficient(2 * l, 0, 4 * k, 0, 2 * l);
            return ClebschGordan.Coefficient(2 * l, M(q), 4 * k, M(p) - M(q), 2 * l) * reduced;
        }

        var integrals = new Integrals(4 * l + 2, eightFold: false);
        void Fill(int p, int q, int r, int s)
        {
            if (p % 2 != q % 2 || r % 2 != s % 2 || M(p) + M(r) != M(q) + M(s))
                return;
            integrals[p, q, r, s] = slater.Select((f, k) => f * Gaunt(k, p, q) * Gaunt(k, s, r)).Sum();
        }

        integrals.ForEachSlot(Fill);
        return integrals;
    }

    /// <summary>The spinors |j m⟩, as rows over the uncoupled basis.</summary>
    private static Matrix Spinors(int l, AngularMomentum momentum)
    {
        int size = 4 * l + 2;
        var spinors = new Matrix(size, size);
        for (int spinor = 0; spinor < size; spinor++)
        {
            for (int mode = 0; mode < size; mode++)
            {
                int twiceSpin = 1 - 2 * (mode % 2);
                int twiceM = TwiceM(l, mode);
                if (twiceM + twiceSpin != momentum.TwiceProjections[spinor])
                    continue;
                spinors[spinor, mode] = ClebschGordan.Coefficient(2 * l, twiceM, 1, twiceSpin, TwiceJ(l, spinor));
            }
        }

        return spinors;
    }
}
