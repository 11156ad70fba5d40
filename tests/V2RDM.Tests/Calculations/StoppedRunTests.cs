using V2RDM.Numerics;
using V2RDM.Sdp;

namespace V2RDM.Tests.Calculations;

/// <summary>What a run still gives when it cannot finish.</summary>
public class StoppedRunTests
{
    private static readonly SolveOptions Boundary = Serial with { Method = Method.BoundaryPoint };

    [Fact]
    public void ACheckpointKeepsTheBoundOfAStoppedRun()
    {
        using var scratch = new Scratch();
        Hamiltonian h = Data("h2o_631g");
        SolveOptions options = Boundary with { Checkpoint = new CheckpointFile(scratch["c.h5"]) };
        SolveResult whole = Solved(h, Boundary);
        SolveResult stopped = Calculation.Solve(h, options with { MaxIterations = whole.Iterations * 3 / 4 });
        Assert.InRange(whole.Energy - stopped.LowerBound, 0, 1e-3);

        var reports = new List<Iterate>();
        SolveResult cancelled = Calculation.Solve(h, options, new Observer(reports.Add), new CancellationToken(true));
        Assert.Equal(Status.Cancelled, cancelled.Status);
        Assert.Equal(stopped.LowerBound, cancelled.LowerBound);
        Assert.Equal(stopped.LowerBound, reports[0].LowerBound);
    }

    [Theory]
    [InlineData("mn2o_cas1010", 8, "DQGT2p", Method.InteriorPoint)]
    [InlineData("h6_chain", 0, "3POS", Method.BoundaryPoint)]
    [InlineData("h2o_sto3g", 0, "DQGT1T2", Method.BoundaryPoint)]
    [InlineData("h2o_631g", 2, "DQGT2p", Method.BoundaryPoint)]
    public void AStopUnderStrongerConditionsHasAboutTheBoundOfDqg(
        string name,
        int twiceSpin,
        string conditions,
        Method method
    )
    {
        SolveOptions options = Serial with { Spin = Halves(twiceSpin), Tolerance = 1e-4 };
        SolveResult weaker = Solved(Data(name), options);
        SolveOptions stronger = options with { Conditions = Conditions.Parse(conditions), Method = method };
        SolveResult stopped = Calculation.Solve(Data(name), stronger with { MaxIterations = 1 });
        Assert.Equal((Status.IterationLimit, 1), (stopped.Status, stopped.Iterations));
        Assert.InRange(stopped.LowerBound, weaker.Energy - 2e-3, weaker.Energy + 0.1);
    }

    [Fact]
    public void ACancelledRunKeepsTheBoundOfItsStart()
    {
        Hamiltonian h = Data("h2o_631g");
        using var source = new CancellationTokenSource();
        double ofDqg = Solved(h).Energy;
        void CancelAboveDqg(Iterate step)
        {
            if (step.LowerBound > ofDqg - 2e-3)
                source.Cancel();
        }

        SolveOptions options = Under("DQGT2p") with { Tolerance = 1e-3 };
        SolveResult cancelled = Calculation.Solve(h, options, new Observer(CancelAboveDqg), source.Token);
        Assert.Equal(Status.Cancelled, cancelled.Status);
        Assert.InRange(cancelled.LowerBound, ofDqg - 2e-3, ofDqg + 1e-6);
    }

    [Fact]
    public void ConditionsWithoutGDoNotTakeTheBoundOfDqg() =>
        Assert.True(Solved(Data("h4_chain"), Under("D+D3")).LowerBound < Solved(Data("h4_chain")).Energy - 1e-3);

    [Fact]
    public void ALongRunRenewsItsBoundEverMoreRarely()
    {
        using var team = new WorkerTeam(1);
        var problem = PreparedProblem.Of(Data("h20_chain"), Boundary);
        var regime = Regime.Of(new RdmModel(problem.Plan, team).Constraints, Tuned);
        var schedule = new ProofSchedule(regime.Settings.Cooling, regime.WorkOfIteration, iteration: 0);
        var renewals = new List<int>();
        for (int iteration = 0; iteration < 100_000; iteration++)
        {
            if (!schedule.IsRenewalDue(iteration))
                continue;
            renewals.Add(iteration);
            schedule.NoteRenewal(iteration);
        }

        Assert.InRange(renewals.Count, 2, 5);
        Assert.All(renewals.Index(), renewal =>
            Assert.True(10 * (renewal.Index + 1) * Tuned.Dense.Cooling.RenewalIterations < renewal.Item)
        );
    }

    [Fact]
    public void ABreakdownEndsStalledWithTheBoundSoFar()
    {
        using var team = new WorkerTeam(1);
        var problem = PreparedProblem.Of(Data("h4_chain"), Boundary);
        SemidefiniteProgram program = new RdmModel(problem.Plan, team).Program(problem.Adapted, team);
        var goal = new Goal(1e-6, new BestBound(known: -5));
        var limits = new RunLimits(1000, null, null, default);
        using var healthy = new BoundaryPoint(program, goal, Tuned, null, null, limits, team);
        BoundaryPointState start = healthy.SaveStart();
        Array.Fill(start.Point, double.MaxValue);
        using var solver = new BoundaryPoint(program, goal, Tuned, null, start, limits, team);
        Solution solution = solver.Finish(solver.Run()!.Value);
        Assert.Equal((Status.Stalled, -5), (solution.Status, goal.Bound.Value));
        Assert.True(double.IsFinite(solution.Primal));
    }

    [Fact]
    public void FciStoppedBeforeItsFirstProductReportsADeterminant()
    {
        Hamiltonian h = Data("h2o_sto3g");
        FciResult result = Calculation.Fci(h, new FciOptions(Serial), null, new CancellationToken(true));
        Assert.Equal((Status.Cancelled, 0), (result.Status, result.Iterations));
        Near(result.Rdms.Energy(h), result.Energy);
    }

    [Fact]
    public void FciStoppedWithinAProductKeepsTheEstimateBefore()
    {
        Hamiltonian h = Data("h6_chain");
        using var source = new CancellationTokenSource();
        var observer = new Observer(report =>
        {
            if (report.Iteration == 3)
                source.Cancel();
        });
        FciResult result = Calculation.Fci(h, new FciOptions(Serial), observer, source.Token);
        Assert.Equal((Status.Cancelled, 3), (result.Status, result.Iterations));
        Near(result.Rdms.Energy(h), result.Energy);
    }

    [Fact]
    public void TheSummaryClaimsNoOrderThatDoesNotHold()
    {
        Command command = Command.Run("solve % --fci --method boundary-point --max-iterations 1", DataPath("h4_chain"));
        Assert.DoesNotContain("v2RDM <= FCI", command.Output);
    }
}
