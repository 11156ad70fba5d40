using V2RDM.Numerics;
using V2RDM.Sdp;

namespace V2RDM.Tests.Sdp;

public class SolverTests
{
    [Theory]
    [InlineData(Method.BoundaryPoint, "DQG")]
    [InlineData(Method.InteriorPoint, "DQGT1")]
    public void EveryThreadCountGivesTheSameBits(Method method, string conditions)
    {
        SolveResult[] results =
        [
            .. Enumerable
                .Range(1, 3)
                .Select(threads =>
                    Solved(
                        Data("n2_sto3g"),
                        new()
                        {
                            Threads = threads,
                            Method = method,
                            Conditions = Conditions.Parse(conditions),
                        }
                    )
                ),
        ];
        Assert.Single(results.Select(result => (result.Energy, result.LowerBound, result.Iterations)).Distinct());
    }

    [Theory]
    [InlineData(16)]
    [InlineData(40)]
    public void AnUnlikeWarmStartDoesNotEndBelowTheOptimum(double neighbour)
    {
        SolveOptions options = Under("DG") with
        {
            SpinConditions = SpinConditions.Trace,
            Method = Method.BoundaryPoint,
            Tolerance = 1e-2,
        };
        Hamiltonian ring = HubbardModel.Create([4], 1);
        SolveResult start = Solved(HubbardModel.Create([4], neighbour), options);
        SolveResult optimum = Solved(ring, options with { Method = Method.InteriorPoint, Tolerance = 1e-7 });
        Near(optimum.Energy, Solved(ring, options with { StartFrom = start }).Energy, options.Tolerance);
    }

    [Theory]
    [InlineData(1)]
    [InlineData(4)]
    [InlineData(100)]
    public void AnInteriorPointIsTakenUpOnlyIfTheSameVariablesWereFree(int iterations)
    {
        var problem = PreparedProblem.Of(Data("h4_chain"), Under("DQG") with { Spin = 1 });
        SemidefiniteProgram program = new RdmProgram(problem, WorkerTeam.Serial).Build(0, basis: null).Program();
        var limits = new RunLimits(iterations + 1, timeLimit: null, progress: null, CancellationToken.None);
        InteriorPoint Begin() => new(program, new(1e-6, problem.NewBound()), limits, WorkerTeam.Serial);
        using InteriorPoint first = Begin();
        first.Solve();
        InteriorPointState saved = first.Save();
        using InteriorPoint alike = Begin();
        using InteriorPoint unlike = Begin();

        alike.Restore(saved);
        unlike.Restore(saved with { FreeVariables = [.. Enumerable.Reverse(saved.FreeVariables)] });

        Assert.NotEqual(0, Vectors.MaxAbs(saved.FreeVariables));
        Assert.Equal(saved.FreeVariables, alike.Save().FreeVariables);
        Assert.Equal(0, Vectors.MaxAbs(unlike.Save().FreeVariables));
    }

    [Fact]
    public void OnlyAChangeOfMetricAllocates()
    {
        var allocated = new List<long>(10_000);
        Calculation.Solve(
            Data("h10_chain"),
            Serial with
            {
                Method = Method.BoundaryPoint,
            },
            new Observer(_ => allocated.Add(GC.GetAllocatedBytesForCurrentThread()))
        );

        // The proof, which allocates, comes in the second half.
        int iterations = allocated.Count / 2;
        int changes = Enumerable.Range(1, iterations).Count(i => allocated[i] != allocated[i - 1]);
        Assert.InRange(changes, 0, 2 + iterations / Tuned.Dense.Schedule.LeastGap);
    }

    [Theory]
    [InlineData(new[] { 1200, 1200, 600, 600 }, 2, 0)]
    [InlineData(new[] { 1200, 300, 300 }, 2, 1)]
    [InlineData(new[] { 1200, 1200, 100 }, 16, 2)]
    [InlineData(new[] { 90, 10 }, 8, 0)]
    public void ALargeBlockAmongFewGetsAllThreads(int[] sizes, int threads, int shared) =>
        Assert.Equal(shared, Cone.CountShared(sizes, threads));

    [Fact]
    public void TheBoundIsNeverAboveTheOptimum()
    {
        var random = new Random(11);
        string[] sets = ["D", "DQ", "DG", "DQG", "DQGT1", "DQGT2", "DQGT1T2p", "DQG+D3"];
        for (int trial = 0; trial < 24; trial++)
        {
            int orbitals = random.Next(3, 5);
            int electrons = random.Next(2, 2 * orbitals - 1);
            int highest = Math.Min(electrons, 2 * orbitals - electrons);
            Hamiltonian h = RandomHamiltonian(
                orbitals,
                electrons,
                seed: trial,
                complex: trial % 5 == 4 && orbitals == 3
            );
            var options = Under(sets[trial % sets.Length]) with
            {
                Spin = Halves(highest - 2 * random.Next(highest / 2 + 1)),
                SpinConditions = (SpinConditions)(trial / 8 % 2),
            };
            SolveResult optimum = Solved(h, options with { Tolerance = 1e-7 });
            double ceiling = Math.Min(optimum.Energy + 1e-7, Exact(h, options).Energy + 1e-11);
            Assert.InRange(optimum.LowerBound, optimum.Energy - 1e-4, ceiling);
            AssertEarlyStopsHold(h, options with { Method = Method.BoundaryPoint }, optimum.Energy);
            AssertEarlyStopsHold(h, options with { Method = Method.InteriorPoint }, optimum.Energy);
        }
    }

    private static void AssertEarlyStopsHold(Hamiltonian h, SolveOptions options, double optimum)
    {
        foreach (int stop in (int[])[1, 5, 50])
        {
            SolveResult early = Calculation.Solve(h, options with { MaxIterations = stop });
            Assert.InRange(early.LowerBound, -1e4, optimum + 1e-7);
            Assert.InRange(early.Iterations, 1, stop);
            Assert.True(early.Status != Status.Converged || Math.Abs(early.Energy - optimum) < 1.1e-6);
        }
    }
}
