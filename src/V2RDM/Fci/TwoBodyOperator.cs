using System.Numerics;
using V2RDM.Hamiltonians;
using V2RDM.Spin;

namespace V2RDM.Fci;

/// <summary>A real operator Σ One(p, q) a†p aq + ¼ Σ Two(p, q, r, s) a†p a†q as ar over modes. It need not be symmetric.</summary>
internal sealed record TwoBodyOperator(Func<int, int, double> One, Func<int, int, int, int, double> Two)
{
    /// <summary>The real or the imaginary part of the coefficients of a Hamiltonian, without its constant.</summary>
    public static TwoBodyOperator Of(Hamiltonian hamiltonian, bool imaginary)
    {
        double Part(Complex z) => imaginary ? z.Imaginary : z.Real;
        return new(
            (p, q) => Part(hamiltonian.OneBody(p, q)),
            (p, q, r, s) => Part(hamiltonian.Antisymmetrised(p, q, r, s))
        );
    }

    /// <summary>J² = J₋J₊ + J_z² + J_z, whose one-body part is j(j + 1).</summary>
    public static TwoBodyOperator Casimir(AngularMomentum momentum)
    {
        int[] m = momentum.TwiceProjections;
        var raising = new double[m.Length];
        foreach (Hop hop in momentum.Raising)
            raising[hop.From] = hop.Weight;
        double Plus(int to, int from) => to == from - 1 ? raising[from] : 0;
        double Z(int to, int from) => to == from ? m[to] / 2.0 : 0;
        double Pair(int p, int q, int r, int s) =>
            Plus(q, p) * Plus(r, s) + Plus(p, q) * Plus(s, r) + 2 * Z(p, q) * Z(r, s);
        return new(
            (p, q) => p == q ? raising[p] * raising[p] + Z(p, p) * (Z(p, p) + 1) : 0,
            (p, q, r, s) => Pair(p, r, q, s) - Pair(p, s, q, r)
        );
    }

    public TwoBodyOperator Plus(double weight, TwoBodyOperator other) =>
        new(
            (p, q) => One(p, q) + weight * other.One(p, q),
            (p, q, r, s) => Two(p, q, r, s) + weight * other.Two(p, q, r, s)
        );
}
