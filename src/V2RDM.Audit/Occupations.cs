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
        Pairs = [.. Enumerable.Range(0, Modes).SelectMany(q => Enumerable.Range(0, q + 1).Select(p => (p, q)))];
        Part[][] inputOrbitals = [.. Enumerable.Range(0, Modes).Select(p => new Part[] { new(p, 1) })];
        Values = Diagonal(rdms, naturalOrbitals ? Natural(rdms) : inputOrbitals);

        // ⟨N⟩, ⟨Nα⟩ and ⟨Nα²⟩. The α modes are the even ones.
        double all = 0;
        double alphas = 0;
        double alphasSquared = 0;
        foreach (((int p, int q), double value) in Pairs.Zip(Values))
        {
            if (p == q)
                all += value;
            if (p % 2 != 0 || q % 2 != 0)
                continue;
            if (p == q)
                alphas += value;
            alphasSquared += p == q ? value : 2 * value;
        }

        bool isWhole = Math.Abs(alphas - Math.Round(alphas)) < 1e-8;
        bool sharp = rdms.Kind != OrbitalKind.Spinors && isWhole && Math.Abs(alphasSquared - alphas * alphas) < 1e-8;
        Counts = sharp ? [(int)Math.Round(alphas), (int)Math.Round(all - alphas)] : [(int)Math.Round(all)];
    }

    /// <summary>⟨n_p⟩, which is the last pair of those that end in p.</summary>
    public double Of(int mode) => Values[mode * (mode + 3) / 2];

    /// <summary>The sum of the values with a weight for each pair.</summary>
    public double Weigh(double[] weights) => weights.Zip(Values, (weight, value) => weight * value).Sum();

    public int Modes { get; }

    public (int P, int Q)[] Pairs { get; }

    public double[] Values { get; }

    /// <summary>The electrons in each class of modes; mode p is of class p modulo the number of classes.</summary>
    public int[] Counts { get; }

    /// <summary>
    /// The natural orbitals, most occupied first: shared by both spins, for each spin, or for spinors.
    /// </summary>
    private static Part[][] Natural(DensityMatrices rdms)
    {
        ReducedDensityMatrix gamma = rdms[1];
        int spins = rdms.Kind == OrbitalKind.Spinors ? 1 : 2;
        int n = gamma.Modes / spins;
        var orbitals = new Part[gamma.Modes][];
        for (int spin = 0; spin < spins; spin++)
        {
            // Eigenvalues come in ascending order, so it is −γ that is diagonalised.
            int[] summed = spins == 1 || rdms.Kind == OrbitalKind.Unrestricted ? [spin] : [0, 1];
            Complex Negated(int p, int q) =>
                summed.Aggregate(Complex.Zero, (sum, s) => sum - gamma[[spins * p + s], [spins * q + s]]);
            Matrix<Complex> vectors = Matrix<Complex>
                .Build.Dense(n, n, Negated)
                .Evd(Symmetricity.Hermitian)
                .EigenVectors;
            for (int k = 0; k < n; k++)
            {
                IEnumerable<Part> parts = vectors.Column(k).Select((weight, p) => new Part(spins * p + spin, weight));
                orbitals[spins * k + spin] = [.. parts.Where(part => part.Weight.Magnitude > 1e-14)];
            }
        }

        return orbitals;
    }

    private static Complex Expect(Part[] orbital, Func<int, int, Complex> element)
    {
        Complex sum = 0;
        foreach (Part a in orbital)
        {
            foreach (Part b in orbital)
                sum += Complex.Conjugate(a.Weight) * b.Weight * element(a.Mode, b.Mode);
        }

        return sum;
    }

    private double[] Diagonal(DensityMatrices rdms, Part[][] orbitals)
    {
        ReducedDensityMatrix one = rdms[1];
        ReducedDensityMatrix two = rdms[2];

        // The 2-RDM with its first electron in orbital p, which serves every partner of p.
        var known = new Complex?[Modes, Modes, Modes];
        Complex WithFirstIn(int p, int c, int d) =>
            known[p, c, d] ??= Expect(orbitals[p], (a, b) => two[[a, c], [b, d]]);
        double Value(int p, int q)
        {
            if (p == q)
                return Expect(orbitals[p], (a, b) => one[[a], [b]]).Real;
            return Expect(orbitals[q], (c, d) => WithFirstIn(p, c, d)).Real;
        }

        return Array.ConvertAll(Pairs, pair => Value(pair.P, pair.Q));
    }

    /// <summary>The share of one of the input's modes in an orbital.</summary>
    private readonly record struct Part(int Mode, Complex Weight);
}
