using V2RDM.Hamiltonians;
using V2RDM.Sdp;

namespace V2RDM.Calculations;

/// <summary>What a warm start remembers of its problem.</summary>
/// <param name="Structure">See <see cref="PreparedProblem.Structure"/>.</param>
/// <param name="Integrals">In the adapted orbitals.</param>
internal sealed record ProblemMark(string Structure, Integrals Integrals) : ProgramMark
{
    /// <summary>The least cosine between the integrals of two problems whose orbitals correspond.</summary>
    private const double LeastCosine = 0.98;

    /// <summary>
    /// Whether a problem has the same constraints, and its orbitals correspond. Orbitals that changed sign or order
    /// show in the integrals other than Coulomb and exchange ones, which must point much the same way.
    /// </summary>
    public bool IsLike(PreparedProblem problem)
    {
        if (problem.Structure != Structure)
            return false;
        if (problem.Waves is not null)
            return true;
        Integrals other = problem.Adapted.Integrals;
        double product = 0;
        double ownSquare = 0;
        double otherSquare = 0;
        void Compare(int p, int q, int r, int s)
        {
            bool coulombOrExchange = (p == q && r == s) || (p == r && q == s) || (p == s && q == r);
            if (coulombOrExchange)
                return;
            double a = Integrals[p, q, r, s].Real;
            double b = other[p, q, r, s].Real;
            product += a * b;
            ownSquare += a * a;
            otherSquare += b * b;
        }

        Integrals.ForEachSlot(Compare);
        return product >= LeastCosine * Math.Sqrt(ownSquare * otherSquare);
    }
}
