using V2RDM.Hamiltonians;
using V2RDM.Numerics;
using V2RDM.Rdms;
using V2RDM.Representability;
using V2RDM.Sdp;

namespace V2RDM.Calculations;

/// <summary>Where one strategy ended.</summary>
/// <param name="Problem">The form of the problem that it solved.</param>
/// <param name="Model">Its constraints.</param>
/// <param name="Method">Its solver.</param>
/// <param name="Solution">Its variables and objectives.</param>
/// <param name="Orbitals">The orbitals of those, as rows over the problem's adapted ones.</param>
/// <param name="WarmStart">Its state, if that could start a neighbouring problem.</param>
internal sealed record Attempt(
    PreparedProblem Problem,
    RdmModel Model,
    Method Method,
    Solution Solution,
    Matrix Orbitals,
    WarmStart? WarmStart
)
{
    /// <summary>
    /// The later attempt, unless it was cut short and either got less far or has proved the earlier one. Without such a
    /// proof, the status is the later one's.
    /// </summary>
    /// <param name="earlier">One that has stalled.</param>
    /// <param name="later">The next.</param>
    /// <param name="goal">With the best bound of both.</param>
    public static Attempt Better(Attempt earlier, Attempt later, Goal goal)
    {
        if (later.Solution.Status == Status.Converged)
            return later;
        if (earlier.Solution.AwaitsProof && goal.IsProved(earlier.Solution.Primal))
            return earlier.With(Status.Converged);
        return later.Solution.Error <= earlier.Solution.Error ? later : earlier.With(later.Solution.Status);
    }

    /// <summary>Reads the result off the variables.</summary>
    /// <param name="bound">The best bound of all attempts.</param>
    public SolveResult ToResult(double bound)
    {
        Hamiltonian input = Problem.Input;
        Matrix overInput = Product.Of(Orbitals, Problem.Adaptation);
        var readout = new RdmReadout(Model, Solution.X, overInput, Problem.Sector.Projection);
        DensityMatrices rdms = Problem.Waves is { } waves
            ? DensityMatrices.Of(readout.InWaves(waves), waves.Count)
            : new(input.Kind, input.Momentum, Problem.Options.Conditions.Order, readout.Matrix);
        double? casimir = input.SquarableMomentum is { } momentum ? readout.Casimir(momentum) : null;
        return new(input, Problem.Sector, rdms, casimir, Problem.Size)
        {
            Status = Solution.Status,
            Energy = Solution.Primal,
            DualEnergy = Solution.Dual,
            LowerBound = bound,
            Method = Method,
            WarmStart = WarmStart,
        };
    }

    private Attempt With(Status status) => this with { Solution = Solution with { Status = status } };
}
