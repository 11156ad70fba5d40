using V2RDM.Numerics;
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
            throw new InputException(
                $"The {"spdf"[l]} shell takes {l + 1} Slater integrals, not {slater.Count}; give --slater {string.Join(',', Enumerable.Range(0, l + 1).Select(k => "F" + "0246"[k]))}."
            );
        if (!double.IsFinite(slater.Sum() + zeta))
            throw new InputException($"The Slater integrals and ζ must be finite numbers.");

        // Mode p of the uncoupled basis has m_l = p/2 − l, doubled here, and spin α for even p.
        int size = 4 * l + 2;
        int M(int p) => 2 * (p / 2 - l);
        double Gaunt(int k, int p, int q) =>
            ClebschGordan.Coefficient(2 * l, M(q), 4 * k, M(p) - M(q), 2 * l)
            * ClebschGordan.Coefficient(2 * l, 0, 4 * k, 0, 2 * l);
        var uncoupled = new Integrals(size, eightFold: false);
        uncoupled.ForEachSlot(
            (p, q, r, s) =>
            {
                if (p % 2 == q % 2 && r % 2 == s % 2 && M(p) + M(r) == M(q) + M(s))
                    uncoupled[p, q, r, s] = slater.Select((f, k) => f * Gaunt(k, p, q) * Gaunt(k, s, r)).Sum();
            }
        );

        var momentum = AngularMomentum.OfShell(l);
        int J(int spinor) => spinor < 2 * l ? 2 * l - 1 : 2 * l + 1;
        var coupling = new Matrix(size, size);
        for (int at = 0; at < size * size; at++)
        {
            (int spinor, int p) = Math.DivRem(at, size);
            int spin = 1 - 2 * (p % 2);
            if (M(p) + spin == momentum.TwiceProjections[spinor])
                coupling[spinor, p] = ClebschGordan.Coefficient(2 * l, M(p), 1, spin, J(spinor));
        }

        Integrals integrals = uncoupled.Rotate(coupling);
        for (int spinor = 0; spinor < size; spinor++)
            integrals[spinor, spinor] = zeta / 2 * (HalfInteger.FromTwice(J(spinor)).Casimir - l * (l + 1) - 0.75);
        return new(OrbitalKind.Spinors, integrals, 0, electrons) { TotalMomentum = momentum };
    }
}
