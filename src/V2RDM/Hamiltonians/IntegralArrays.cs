using System.Numerics;
using V2RDM.Numerics;

namespace V2RDM.Hamiltonians;

/// <summary>Checks full arrays of integrals and stores them in the most compact form that they allow.</summary>
internal static class IntegralArrays
{
    /// <summary>Integrals that should be equal may differ by this much: programs print as few as nine digits.</summary>
    public const double Agreement = 1e-6;

    /// <summary>Imaginary parts and broken symmetries below this are rounding.</summary>
    public const double Noise = 1e-13;

    public static Hamiltonian ToHamiltonian(
        OrbitalKind kind,
        Complex[] oneBody,
        Complex[] twoBody,
        int electrons,
        double constant
    )
    {
        int n = (int)Math.Round(Math.Sqrt(oneBody.Length));
        if (n == 0 || n * n != oneBody.Length || (long)oneBody.Length * oneBody.Length != twoBody.Length)
        {
            throw new InputException(
                $"The arrays have {oneBody.Length} and {twoBody.Length} entries; n orbitals need n² and n⁴."
            );
        }

        if (kind is OrbitalKind.Unrestricted or OrbitalKind.SpinOrbitals && n % 2 != 0)
        {
            throw new InputException(
                $"Spin orbitals come in α, β pairs, but there are {n}",
                $"give {Setting.Spinors} for functions without spin"
            );
        }

        bool finite = Array.TrueForAll(oneBody, Complex.IsFinite) && Array.TrueForAll(twoBody, Complex.IsFinite);
        if (!finite || !double.IsFinite(constant))
            throw new InputException($"An integral or the constant is not a finite number; check the arrays.");

        Complex Given(int p, int q, int r, int s) => twoBody[((p * n + q) * n + r) * n + s];
        Remark? otherOrder = new IndexOrder(Given, n, kind != OrbitalKind.Restricted).Doubt(claimsPhysicists: false);
        Integrals integrals = FromTwoBody(Given, n, otherOrder);
        FillOneBody(integrals, oneBody);
        var hamiltonian = new Hamiltonian(kind, integrals.Compacted(), constant, electrons);
        if (otherOrder is not null && !hamiltonian.Integrals.IsEightFold)
            hamiltonian.Remarks = [otherOrder];
        if (HiddenSpin.Doubt(hamiltonian) is { } hidden)
            hamiltonian.Remarks = [.. hamiltonian.Remarks, hidden];
        if (kind == OrbitalKind.Unrestricted && !Symmetry.ConservesProjection(hamiltonian))
        {
            throw new InputException(
                $"Unrestricted integrals must conserve Nα and Nβ, and these do not",
                IndexOrder.Remedy(otherOrder ?? new($"let alpha and beta alternate, or give {Setting.Spinors}"))
            );
        }

        return hamiltonian;
    }

    private static Integrals FromTwoBody(TwoBodyElement element, int n, Remark? otherOrder)
    {
        // The two electrons are alike, so only the mean of (pq|rs) and (rs|pq) enters H.
        Complex Mean(int p, int q, int r, int s) => (element(p, q, r, s) + element(r, s, p, q)) / 2;
        Complex Mirror(int p, int q, int r, int s) => Complex.Conjugate(Mean(q, p, s, r));
        bool complex = false;
        for (int at = 0; at < n * n * n * n; at++)
        {
            (int p, int q, int r, int s) = Tensor.Indices(at, n);
            Complex value = Mean(p, q, r, s);
            if ((value - Mirror(p, q, r, s)).Magnitude > Agreement)
            {
                throw new InputException(
                    $"The Hamiltonian is not Hermitian: ({p} {q}|{r} {s}) is not the conjugate of ({q} {p}|{s} {r})",
                    IndexOrder.Remedy(otherOrder)
                );
            }

            complex |= Math.Abs(value.Imaginary) > Noise;
        }

        var integrals = new Integrals(n, eightFold: false, complex);
        integrals.ForEachSlot((p, q, r, s) => integrals[p, q, r, s] = (Mean(p, q, r, s) + Mirror(p, q, r, s)) / 2);
        return integrals;
    }

    public static void FillOneBody(Integrals integrals, Complex[] oneBody)
    {
        int n = integrals.Size;
        for (int p = 0; p < n; p++)
        {
            for (int q = 0; q < n; q++)
            {
                Complex value = oneBody[p * n + q];
                Complex mirror = Complex.Conjugate(oneBody[q * n + p]);
                if ((value - mirror).Magnitude > Agreement)
                {
                    throw new InputException(
                        $"The Hamiltonian is not Hermitian: h({p}, {q}) is not the conjugate of h({q}, {p})",
                        $"check the one-electron array"
                    );
                }

                Complex mean = (value + mirror) / 2;
                integrals[p, q] = Math.Abs(value.Imaginary) > Noise ? mean : mean.Real;
            }
        }
    }
}
