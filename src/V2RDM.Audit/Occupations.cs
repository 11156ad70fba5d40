using System.Numerics;
using MathNet.Numerics.LinearAlgebra;
using V2RDM.Hamiltonians;
using V2RDM.Rdms;

namespace V2RDM.Audit;

/// <summary>
/// The diagonal of the RDMs in some orbitals: ⟨n_p n_q⟩ for p ≤ q, and the electrons of each spin if those are sharp.
/// </summary>
internal sealed class Occupations
{
    public Occupations(DensityMatrices rdms, bool naturalOrbitals)
    {
        Modes = rdms[1].Modes;
        Pairs = [.. from q in Enumerable.Range(0, Modes) from p in Enumerable.Range(0, q + 1) select (p, q)];
        Values = Diagonal(
            rdms,
            naturalOrbitals ? Natural(rdms) : [.. Enumerable.Range(0, Modes).Select(p => new[] { (p, Complex.One) })]
        );

        // The variance of Nα, from the pairs of even modes.
        double Sum(Func<int, int, double> weight) =>
            Pairs.Zip(Values, (pair, value) => weight(pair.P, pair.Q) * value).Sum();
        double all = Sum((p, q) => p == q ? 1 : 0);
        double alphas = Sum((p, q) => p == q && p % 2 == 0 ? 1 : 0);
        double square = Sum(
            (p, q) =>
                (p | q) % 2 != 0 ? 0
                : p == q ? 1
                : 2
        );
        bool sharp =
            rdms.Kind != OrbitalKind.Spinors
            && Math.Abs(square - alphas * alphas) < 1e-8
            && Math.Abs(alphas - Math.Round(alphas)) < 1e-8;
        Counts = sharp ? [(int)Math.Round(alphas), (int)Math.Round(all - alphas)] : [(int)Math.Round(all)];
    }

    public int Modes { get; }

    public (int P, int Q)[] Pairs { get; }

    public double[] Values { get; }

    /// <summary>The electrons in each class of modes; mode p is of class p modulo the number of classes.</summary>
    public int[] Counts { get; }

    /// <summary>
    /// The natural orbitals, most occupied first: shared by both spins, for each spin, or for spinors.
    /// </summary>
    private static (int Mode, Complex Weight)[][] Natural(DensityMatrices rdms)
    {
        ReducedDensityMatrix gamma = rdms[1];
        int spins = rdms.Kind == OrbitalKind.Spinors ? 1 : 2;
        int n = gamma.Modes / spins;
        var orbitals = new (int, Complex)[gamma.Modes][];
        for (int spin = 0; spin < spins; spin++)
        {
            int[] summed = spins == 1 || rdms.Kind == OrbitalKind.Unrestricted ? [spin] : [0, 1];
            Matrix<Complex> vectors = Matrix<Complex>
                .Build.Dense(n, n, (p, q) =>
                    summed.Aggregate(Complex.Zero, (sum, s) => sum - gamma[[spins * p + s], [spins * q + s]])
                )
                .Evd(Symmetricity.Hermitian)
                .EigenVectors;
            for (int k = 0; k < n; k++)
            {
                orbitals[spins * k + spin] =
                [
                    .. vectors
                        .Column(k)
                        .Select((weight, p) => (Mode: spins * p + spin, weight))
                        .Where(part => part.weight.Magnitude > 1e-14),
                ];
            }
        }

        return orbitals;
    }

    private double[] Diagonal(DensityMatrices rdms, (int Mode, Complex Weight)[][] orbitals)
    {
        static Complex Expect((int Mode, Complex Weight)[] orbital, Func<int, int, Complex> element) =>
            orbital
                .SelectMany(_ => orbital, (a, b) => Complex.Conjugate(a.Weight) * b.Weight * element(a.Mode, b.Mode))
                .Aggregate(Complex.Zero, Complex.Add);

        ReducedDensityMatrix one = rdms[1];
        ReducedDensityMatrix two = rdms[2];
        var partial = new Complex?[Modes, Modes, Modes];
        return Array.ConvertAll(Pairs, pair =>
            pair.P == pair.Q
                ? Expect(orbitals[pair.P], (a, b) => one[[a], [b]]).Real
                : Expect(orbitals[pair.Q], (c, d) =>
                    partial[pair.P, c, d] ??= Expect(orbitals[pair.P], (a, b) => two[[a, c], [b, d]])
                ).Real
        );
    }
}
