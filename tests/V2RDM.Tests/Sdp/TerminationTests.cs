using V2RDM.Numerics;
using V2RDM.Sdp;

namespace V2RDM.Tests.Sdp;

/// <summary>What is read off the course of a run, on made-up courses. The residual has to reach 7e-4.</summary>
public class TerminationTests
{
    private const int Iterations = 400;

    /// <summary>A fall of 1 % for each iteration takes a third off in a tenth of the run.</summary>
    [Theory]
    [InlineData(0, 1e-3, 0.01, true)]
    [InlineData(0, 1.1e-3, 0.01, false)]
    [InlineData(0, 7.1e-4, 0, false)]
    [InlineData(1e-5, 1e-3, 0.01, false)]
    [InlineData(0, 6e-4, 0.01, false)]
    public void ARunIsNearlyDoneOnlyWhileItsResidualIsAboutToArrive(
        double slope,
        double residual,
        double fall,
        bool isNearlyDone
    ) => Assert.Equal(isNearlyDone, Course(slope, residual, fall).IsNearlyDone());

    [Theory]
    [InlineData(7e-3, 0.01, 230.26)]
    [InlineData(7e-2, 0.02, 230.26)]
    [InlineData(6e-4, 0.01, 0)]
    public void TheIterationsToGoFollowFromThePace(double residual, double fall, double expected) =>
        Near(expected, Course(slope: 0, residual, fall).IterationsToGo(), 0.01);

    [Fact]
    public void ALongRunAndAFailureMakeCoolingSlower()
    {
        (Hamiltonian h, SolveOptions options) = LowRankTests.Problem("singlet");
        ModelPlan plan = PreparedProblem.Of(h, options).Plan;
        ProofSchedule ScheduleWith(int structuredBlocks)
        {
            var regime = Regime.Of(new RdmModel(plan, WorkerTeam.Serial, structuredBlocks).Constraints, Tuned);
            return new(regime.Settings.Cooling, regime.WorkOfIteration, iteration: 0);
        }

        ProofSchedule dense = ScheduleWith(0);
        ProofSchedule structured = ScheduleWith(int.MaxValue);
        Assert.Equal(dense.PlanProof(200).StageLength, structured.PlanProof(200).StageLength);

        int late = structured.PlanProof(2000).StageLength;
        Assert.True(late > 2 * dense.PlanProof(2000).StageLength);
        structured.NoteFailure(1500);
        Assert.Equal(2 * late, structured.PlanProof(2000).StageLength);
    }

    /// <param name="slope">Of the Lagrangian, for each iteration.</param>
    /// <param name="residual">The last one.</param>
    /// <param name="fall">Of its logarithm, for each iteration.</param>
    private static Termination Course(double slope, double residual, double fall)
    {
        PastIteration At(int i) => new(slope * i, residual * Math.Exp(fall * (Iterations - i)));
        return new(tolerance: 1e-3, typicalCoefficient: 1, [.. Enumerable.Range(1, Iterations).Select(At)], new());
    }
}
