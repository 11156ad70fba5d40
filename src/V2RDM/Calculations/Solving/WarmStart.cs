using V2RDM.Hamiltonians;
using V2RDM.Sdp;

namespace V2RDM.Calculations;

/// <summary>Where the boundary-point method ended on one problem, as a start for a neighbouring one.</summary>
internal sealed record WarmStart(string Structure, Integrals Integrals, Dictionary<string, double[]> Arrays)
{
    /// <summary>
    /// The state, if the new problem has the same constraints and its orbitals correspond. Orbitals that changed sign
    /// or order show in the integrals other than Coulomb and exchange ones, which must point much the same way.
    /// </summary>
    public SolverState? For(PreparedProblem problem)
    {
        if (problem.Structure != Structure)
            return null;
        Integrals other = problem.Adapted.Integrals;
        double mixed = 0;
        double left = 0;
        double right = 0;
        Integrals.ForEachSlot(
            (p, q, r, s) =>
            {
                if ((p == q && r == s) || (p == r && q == s) || (p == s && q == r))
                    return;
                double a = Integrals[p, q, r, s].Real;
                double b = other[p, q, r, s].Real;
                mixed = mixed + a * b;
                left = left + a * a;
                right = right + b * b;
            }
        );
        return mixed >= 0.98 * Math.Sqrt(left * right) ? new(Arrays) : null;
    }
}
