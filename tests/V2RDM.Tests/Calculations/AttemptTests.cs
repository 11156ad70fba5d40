using V2RDM.Numerics;
using V2RDM.Sdp;

namespace V2RDM.Tests.Calculations;

public class AttemptTests
{
    /// <summary>The first attempt has stalled at an objective of 0, and the second has met its limit further off.</summary>
    [Theory]
    [InlineData(true, -0.5e-6, Status.Converged)]
    [InlineData(true, -2e-6, Status.IterationLimit)]
    [InlineData(true, 1e-6, Status.IterationLimit)]
    [InlineData(false, -0.5e-6, Status.IterationLimit)]
    public void ALaterBoundProvesOnlyAFeasiblePointThatIsNearIt(bool isFeasible, double bound, Status expected)
    {
        var problem = new PreparedProblem(Data("h4_chain"), Serial);
        var model = new RdmModel(problem.Plan, WorkerTeam.Serial);
        var stalled = new Solution(Status.Stalled, [], Primal: 0, Dual: -1e-5, Error: 1e-5)
        {
            AwaitsProof = isFeasible,
        };
        var stopped = new Solution(Status.IterationLimit, [], Primal: 1e-3, Dual: 0, Error: 1e-3);
        var earlier = new Attempt(problem, model, Method.InteriorPoint, stalled, Matrix.Identity(4), null);
        Attempt later = earlier with { Method = Method.BoundaryPoint, Solution = stopped };

        Attempt best = Attempt.Better(earlier, later, new Goal(1e-6, new BestBound(known: bound)));
        Assert.Equal((Method.InteriorPoint, expected), (best.Method, best.Solution.Status));
    }
}
