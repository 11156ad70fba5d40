using V2RDM.Hamiltonians;
using V2RDM.Sdp;

namespace V2RDM.Calculations;

/// <summary>Where the boundary-point method ended on one problem, as a start for a neighbouring one.</summary>
internal sealed record WarmStart(string Structure, Integrals Integrals, Dictionary<string, double[]> Arrays)
{
    /// <summary>
    /// The state, if the new problem has the same constraints and its orbitals correspond. Orbitals that changed sign or
    /// order show in the integrals other than Coulomb and exchange ones, which must point much the same way.
    /// </summary>
    public SolverState? For(PreparedProblem problem)
    {
        if (problem.Structure != Structure)
            return null;
        (Integrals other, double mixed, double left, double right) = (problem.Adapted.Integrals, 0, 0, 0);
        Integrals.ForEachSlot(
            (p, q, r, s) =>
            {
                if ((p == q && r == s) || (p == r && q == s) || (p == s && q == r))
                    return;
                (double a, double b) = (Integrals[p, q, r, s].Real, other[p, q, r, s].Real);
                (mixed, left, right) = (mixed + a * b, left + a * a, right + b * b);
            }
        );
        return mixed >= 0.98 * Math.Sqrt(left * right) ? new(Arrays) : null;
    }
}
