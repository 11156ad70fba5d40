using System.Numerics;
using V2RDM.Hamiltonians;
using V2RDM.Spin;

namespace V2RDM.Fci;

/// <summary>
/// A real operator Σ One(p, q) a†p aq + ¼ Σ Two(p, q, r, s) a†p a†q as ar over modes. It need not be symmetric.
/// </summary>
internal sealed record TwoBodyOperator(Func<int, int, double> One, Func<int, int, int, int, double> Two)
{
    /// <summary>The real or the imaginary part of the coefficients of a Hamiltonian, without its constant.</summary>
    public static TwoBodyOperator Of(Hamiltonian hamiltonian, bool imaginary)
    {
        double Part(Complex z) => imaginary ? z.Imaginary : z.Real;
        double One(int p, int q) => Part(hamiltonian.OneBody(p, q));
        double Two(int p, int q, int r, int s) => Part(hamiltonian.Antisymmetrised(p, q, r, s));
        return new(One, Two);
    }

    /// <summary>J² = J₋J₊ + J_z² + J_z, whose one-body part is j(j + 1).</summary>
    public static TwoBodyOperator Casimir(AngularMomentum momentum)
    {
        int[] twiceM = momentum.TwiceProjections;
        var raising = new double[twiceM.Length];
        foreach (Hop hop in momentum.Raising)
            raising[hop.From] = hop.Weight;
        double Plus(int to, int from) => to == from - 1 ? raising[from] : 0;
        double Z(int to, int from) => to == from ? twiceM[to] / 2.0 : 0;

        // The counterpart of (pq|rs): 2 j₁·j₂ = j₁₋ j₂₊ + j₁₊ j₂₋ + 2 j₁z j₂z.
        double Pair(int p, int q, int r, int s) =>
            Plus(q, p) * Plus(r, s) + Plus(p, q) * Plus(s, r) + 2 * Z(p, q) * Z(r, s);
        double One(int p, int q) => p == q ? raising[p] * raising[p] + Z(p, p) * (Z(p, p) + 1) : 0;
        double Two(int p, int q, int r, int s) => Pair(p, r, q, s) - Pair(p, s, q, r);
        return new(One, Two);
    }

    public TwoBodyOperator Plus(double weight, TwoBodyOperator other) =>
        new(
            (p, q) => One(p, q) + weight * other.One(p, q),
            (p, q, r, s) => Two(p, q, r, s) + weight * other.Two(p, q, r, s)
        );

    /// <summary>The expectation value in the determinant of some modes.</summary>
    public double InDeterminant(int[] modes)
    {
        double sum = 0;
        foreach (int p in modes)
        {
            sum += One(p, p);
            foreach (int q in modes)
                sum += Two(p, q, p, q) / 2;
        }

        return sum;
    }
}
