using V2RDM.Hamiltonians;

namespace V2RDM.Calculations;

/// <summary>Where the boundary-point method ended on one problem, as a start for a neighbouring one.</summary>
internal sealed record WarmStart(string Structure, Integrals Integrals, BoundaryPointStage Stage)
{
    /// <summary>The least cosine between the integrals of two problems whose orbitals correspond.</summary>
    private const double LeastCosine = 0.98;

    /// <summary>
    /// The state, if the new problem has the same constraints and its orbitals correspond. Orbitals that changed sign
    /// or order show in the integrals other than Coulomb and exchange ones, which must point much the same way.
    /// </summary>
    public BoundaryPointStage? For(PreparedProblem problem)
    {
        if (problem.Structure != Structure)
            return null;
        if (problem.Waves is not null)
            return Stage;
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
        return product >= LeastCosine * Math.Sqrt(ownSquare * otherSquare) ? Stage : null;
    }
}
