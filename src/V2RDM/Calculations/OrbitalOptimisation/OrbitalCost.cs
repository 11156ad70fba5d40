using V2RDM.Hamiltonians;
using V2RDM.Representability;

namespace V2RDM.Calculations;

/// <summary>
/// What optimising the orbitals adds to one solve. The search for a saddle turns them out of their symmetry, so its few
/// solves are far larger than the many of the descent.
/// </summary>
internal static class OrbitalCost
{
    /// <summary>Each part takes about as long as so many cold solves.</summary>
    private const double DescentSolves = 6;
    private const double SearchSolves = 45;

    /// <summary>The search is done under DQG. Stronger conditions only check its result.</summary>
    private const double CheckSolves = 1.3;

    /// <summary>The sets of orbitals for which the integrals are transformed, and the rate of that.</summary>
    private const double Transformations = 60;
    private const double OperationsPerSecond = 1e10;

    /// <summary>What the many solves leave to the collector, beside the whole of the one before.</summary>
    private const double GarbageBytes = 40e6;

    /// <param name="whole">Over all orbitals.</param>
    /// <param name="problem">Its active space.</param>
    public static AddedCost Of(Hamiltonian whole, PreparedProblem problem)
    {
        SolveSpec spec = problem.Spec;
        ProblemSize own = problem.Size;
        ProblemSize turned = SizeWhenTurned(problem, spec.Conditions) ?? own;
        double largest = Math.Max(own.MemoryBytes, turned.MemoryBytes);
        double leftOver = largest - MemoryBudget.RuntimeBytes + GarbageBytes;
        int occupied = problem.Input.Orbitals + (whole.Electrons - problem.Input.Electrons) / 2;
        double bytes = largest - own.MemoryBytes + leftOver + PairIntegrals.Bytes(whole.Orbitals, occupied);

        double descent = DescentSolves * own.TypicalTime.TotalSeconds;
        bool hasModel = spec.Conditions.IsBeyondDqg;
        ProblemSize searched = hasModel ? SizeWhenTurned(problem, Conditions.DQG) ?? own : turned;
        double search = SearchSolves * searched.TypicalTime.TotalSeconds;
        double check = hasModel ? CheckSolves * turned.TypicalTime.TotalSeconds : 0;
        double operations = Transformations * occupied * Math.Pow(whole.Orbitals, 4);
        double transforming = operations / (OperationsPerSecond * spec.Threads);
        return new(bytes, descent + search + check + transforming);
    }

    /// <summary>Null if it does not fit, for the search then keeps the symmetry.</summary>
    private static ProblemSize? SizeWhenTurned(PreparedProblem problem, Conditions conditions)
    {
        SolveSpec spec = problem.Spec with { UseSymmetry = false, Conditions = conditions };
        return PreparedProblem.Try(problem.Input, spec) is { Fits: true } turned ? turned.Size : null;
    }
}
