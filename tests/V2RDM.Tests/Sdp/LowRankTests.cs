using V2RDM.Numerics;
using V2RDM.Sdp;

namespace V2RDM.Tests.Sdp;

/// <summary>The blocks of T1 and T2 that are never formed, against the same blocks held in full.</summary>
public class LowRankTests
{
    private static readonly SolveOptions LowRank = Under("DQGT2p") with
    {
        Method = Method.BoundaryPoint,
        Solver = Tuned.StructuringFrom(12),
        Tolerance = 1e-4,
        MaxIterations = 20_000,
    };

    public static TheoryData<string> Kinds =>
        ["singlet", "doublet", "triplet", "highest spin", "trace", "any spin", "symmetric", "complex", "field"];

    [Theory]
    [MemberData(nameof(Kinds))]
    public void ProductsImagesAndTheNormalMatrixAreThoseOfTheFullBlocks(string kind)
    {
        (Hamiltonian h, SolveOptions options) = Problem(kind);
        ModelPlan plan = PreparedProblem.Of(h, options with { Conditions = Conditions.Parse("DQGT1T2p") }).Plan;
        SemidefiniteProgram full = new RdmModel(plan, WorkerTeam.Serial).Constraints;
        StructuredBlocks structure = new RdmModel(plan, WorkerTeam.Serial, int.MaxValue).Constraints.Structured!;
        Block[] twins = [.. full.Blocks.Where((_, k) => plan.Layouts[k].Condition.Anticommutator)];
        var random = new Random(5);
        double[] x = RandomMatrix(1, full.VariableCount, random).Data;
        var cone = new LowRankCone<double>(structure, Tuned, WorkerTeam.Serial);
        var workspace = new Workspace<double>(WorkerTeam.Serial);
        Elements elements = structure.Elements;
        cone.MoveTo(elements.At(x, WorkerTeam.Serial));

        var image = new double[x.Length];
        var gradient = new double[x.Length];
        double withDual = 0;
        foreach ((Block twin, LowRankBlock<double> block) in twins.Zip(cone.Blocks))
        {
            int n = twin.Size;
            double[] scales = Array.ConvertAll(RandomMatrix(1, n, random).Data, Math.Exp);
            double[] means = Array.ConvertAll(twin.Centring, partner => partner < 0 ? 0 : random.NextDouble());
            var metric = new MetricState(scales, means, new double[n]);
            Matrix factor = RandomMatrix(n, Math.Min(n, 3), random);
            block.Restore(new(factor.Data, [], metric), workspace);
            block.Scaled.Refresh();

            SparseRows entries = InMetric(twin, metric);
            var packed = new double[entries.Count];
            entries.Multiply(x, packed);
            AssertActsAs(Packed.ToMatrix(packed, n), block.Scaled, RandomMatrix(n, Simd.Line, random));
            var dual = new double[entries.Count];
            Packed.FromMatrix(Product.Of(factor, factor.Transposed), dual);
            entries.AddTransposed(1, dual, image);
            entries.AddTransposed(1, packed, gradient);
            withDual += Vectors.Dot(dual, entries.Constants);
        }

        DualImage found = cone.Image();
        AssertClose(image, elements.ToVariables(found.Gradient, WorkerTeam.Serial));
        Near(withDual, found.Constant, 1e-9);
        RowMetric[] metrics = Array.ConvertAll(cone.Blocks, block => block.Scaled.Metric);
        SparseRows normal = new NormalMatrix(structure, WorkerTeam.Serial).Sum(metrics);
        double[] product = elements.ToVariables(normal.Constants, WorkerTeam.Serial);
        int[] all = [.. Enumerable.Range(0, x.Length)];
        SparseRows triangle = new Stiffness(normal, elements).Triangle(all, all);
        foreach (int row in all)
        {
            for (int at = triangle.Starts[row]; at < triangle.Starts[row + 1]; at++)
            {
                int column = triangle.Columns[at];
                product[row] += triangle.Values[at] * x[column];
                product[column] += column < row ? triangle.Values[at] * x[row] : 0;
            }
        }

        AssertClose(gradient, product);
    }

    [Fact]
    public void ADualInSinglePrecisionHasAnImageWithAllItsDigits()
    {
        ModelPlan plan = PreparedProblem.Of(Data("h6_chain"), LowRank).Plan;
        StructuredBlocks structure = new RdmModel(plan, WorkerTeam.Serial, int.MaxValue).Constraints.Structured!;
        var single = new LowRankCone<float>(structure, Tuned, WorkerTeam.Serial);
        var twin = new LowRankCone<double>(structure, Tuned, WorkerTeam.Serial);
        var random = new Random(6);
        foreach ((int k, StructuredBlock block) in structure.Blocks.Index())
        {
            double[] scales = Array.ConvertAll(RandomMatrix(1, block.Size, random).Data, Math.Exp);
            double[] means = Array.ConvertAll(block.Centring, partner => partner < 0 ? 0 : random.NextDouble());
            var metric = new MetricState(scales, means, new double[block.Size]);
            double[] factor = Array.ConvertAll(RandomMatrix(block.Size, 5, random).Data, value => (double)(float)value);
            single.Blocks[k].Restore(new(factor, [], metric), new(WorkerTeam.Serial));
            twin.Blocks[k].Restore(new(factor, [], metric), new(WorkerTeam.Serial));
        }

        DualImage exact = twin.Image();
        AssertClose(exact.Gradient, single.PreciseImage().Gradient);
        Near(exact.Constant, single.PreciseImage().Constant, 1e-11);
        double allowed = 1e-5 * Vectors.MaxAbs(exact.Gradient);
        Assert.All(exact.Gradient.Zip(single.Image().Gradient), pair => Near(pair.First, pair.Second, allowed));
    }

    [Theory]
    [MemberData(nameof(Kinds))]
    public void TheEnergyIsThatOfTheDenseAndTheInteriorPointMethods(string kind)
    {
        (Hamiltonian h, SolveOptions options) = Problem(kind);
        SolveResult optimum = Solved(h, options with { Method = Method.InteriorPoint, Tolerance = 1e-7 });
        SolveResult dense = Solved(h, options with { Solver = Tuned.StructuringFrom(int.MaxValue) });
        SolveResult lowRank = Solved(h, options);
        Assert.NotEqual(0, lowRank.State.Start!.StructuredBlocks);
        Near(optimum.Energy, lowRank.Energy, options.Tolerance);
        Near(dense.Energy, lowRank.Energy, 2 * options.Tolerance);
        Assert.InRange(lowRank.LowerBound, lowRank.Energy - options.Tolerance, optimum.Energy + 1e-7);
        Near(lowRank.Energy, lowRank.Rdms.Energy(h), 1e-8);
    }

    [Theory]
    [InlineData("DQGT1")]
    [InlineData("DQGT2")]
    [InlineData("DQGT1T2p")]
    public void EveryStopGivesABound(string conditions)
    {
        Hamiltonian h = Data("h6_chain");
        SolveOptions options = LowRank with { Conditions = Conditions.Parse(conditions) };
        double optimum = Solved(h, options with { Method = Method.InteriorPoint, Tolerance = 1e-7 }).Energy;
        foreach ((int limit, double loss) in ((int, double)[])[(1, 0.02), (4, 0.02), (40, 0.02), (1000, 2e-3)])
        {
            SolveResult early = Calculation.Solve(h, options with { MaxIterations = limit });
            Assert.InRange(early.LowerBound, optimum - loss, optimum + 1e-7);
        }
    }

    [Theory]
    [InlineData(1e-8, true)]
    [InlineData(1e-6, false)]
    public void WhatTheLimitOnTheRankLeavesOutCountsAsResidual(double omittedSquare, bool looksConverged)
    {
        var still = new Objectives(Primal: -1, Dual: -1, Lagrangian: -1, Residual: 1e-4);
        PastIteration[] history = [.. Enumerable.Repeat(new PastIteration(still.Lagrangian, still.Residual), 100)];
        var termination = new Termination(tolerance: 1e-3, typicalCoefficient: 1, history, new());
        Assert.Equal(looksConverged, termination.LooksConverged(still, omittedSquare));
    }

    [Theory]
    [InlineData(-3.5e-4, 1, true)]
    [InlineData(3.5e-4, 1, false)]
    [InlineData(0, 5, false)]
    public void ARiseOrAWeakPenaltyHoldsBackConvergence(double change, double dualNorm, bool looksConverged)
    {
        var earlier = new PastIteration(Lagrangian: -1 - change, Residual: 6e-4);
        var now = new Objectives(Primal: -1, Dual: -1, Lagrangian: -1, earlier.Residual);
        PastIteration[] history = [.. Enumerable.Repeat(earlier, 100)];
        var termination = new Termination(1e-3, typicalCoefficient: 1, history, Tuned.Structured.Termination);
        termination.Record(now, dualNorm);
        Assert.Equal(looksConverged, termination.LooksConverged(now, omittedSquare: 0));
    }

    [Theory]
    [InlineData(9e-4, 0.1, false)]
    [InlineData(9e-4, 0.6, true)]
    [InlineData(11e-4, 0.9, false)]
    public void OnlyAResidualThatIsPartlyAMoveMayBeLarger(double residual, double movingShare, bool looksConverged)
    {
        var now = new Objectives(Primal: -1, Dual: -1, Lagrangian: -1, residual) { MovingShare = movingShare };
        var termination = new Termination(1e-3, typicalCoefficient: 1, [], Tuned.Structured.Termination);
        for (int iteration = 0; iteration < 100; iteration++)
            termination.Record(now, dualNorm: 1);
        Assert.Equal(looksConverged, termination.LooksConverged(now, omittedSquare: 0));
    }

    [Fact]
    public void AnAimFollowsTheTrendOfItsRowsMovements()
    {
        var rule = new BalanceRule(Start: 1, Power: 1, Range: 9) { Anticipation = 0.5, MovementFloor = 0 };
        var metric = new RowMetric(rows: 1, rule);
        metric.ObserveMovement([Math.Exp(2)], [1]);
        Near(-2, metric.Save().Biases[0]);

        // The movements have become equal, so the next are expected to pass that by half the way.
        metric.ObserveMovement([1], [1]);
        Near(-1, metric.Save().Biases[0]);
    }

    [Fact]
    public void AnExactProblemConvergesThoughItsNullSpacesPassTheLimitOnTheRank()
    {
        // Electrons of one spin do not meet, so they fill the levels −2 cos k of k = 0 and ±π/4.
        Hamiltonian ring = HubbardModel.Create([8], u: 4, electrons: 3);
        SolverSettings neverWidened = LowRank.Solver with { Trackers = new() { RankPatience = int.MaxValue } };
        SolveResult result = Solved(ring, LowRank with { Spin = Halves(3), Solver = neverWidened });
        Near(-2 - 2 * Math.Sqrt(2), result.Energy, LowRank.Tolerance);
    }

    [Fact]
    public void EveryThreadCountGivesTheSameBits()
    {
        SolveOptions options = LowRank with { MaxIterations = 240, UseSymmetry = false };
        SolveResult Run(int threads) =>
            Calculation.Solve(Data("h2o_sto3g", electrons: 9), options with { Threads = threads, Spin = Halves(1) });
        SolveResult one = Run(1);
        SolveResult three = Run(3);
        Assert.Equal((one.Energy, one.LowerBound), (three.Energy, three.LowerBound));
    }

    [Fact]
    public void ACheckpointResumesInTheFormInWhichItWasSaved()
    {
        using var scratch = new Scratch();
        Hamiltonian h = Data("h6_chain");
        foreach (int savedFrom in (int[])[12, int.MaxValue])
        {
            SolveOptions options = LowRank with { Checkpoint = new CheckpointFile(scratch[$"{savedFrom}.h5"]) };
            SolveResult whole = Solved(h, LowRank with { Solver = Tuned.StructuringFrom(savedFrom) });
            SolveResult stopped = Calculation.Solve(
                h,
                options with
                {
                    Solver = Tuned.StructuringFrom(savedFrom),
                    MaxIterations = whole.Iterations / 2,
                }
            );
            var reports = new List<Iterate>();
            SolveResult resumed = Calculation.Solve(h, options, new Observer(reports.Add));
            Assert.Equal((Status.IterationLimit, Status.Converged), (stopped.Status, resumed.Status));
            Near(stopped.Energy, reports[0].Energy, 1e-3);
            Near(whole.Energy, resumed.Energy, 2e-4);
        }
    }

    [Fact]
    public void AT2CheckpointOfTheFirstReleaseResumes()
    {
        using var scratch = new Scratch();
        File.Copy(Path.Combine(Root, "tests", "V2RDM.Tests", "Formats", "checkpoint-v1-t2.h5"), scratch["c.h5"]);
        var reports = new List<Iterate>();
        SolveOptions options = LowRank with { Checkpoint = new CheckpointFile(scratch["c.h5"]) };
        SolveResult resumed = Calculation.Solve(Data("h4_chain"), options, new Observer(reports.Add));
        // The file was saved after 24 iterations.
        Assert.Equal((25, Status.Converged), (reports[0].Iteration, resumed.Status));
        Near(Exact(Data("h4_chain")).Energy, resumed.Energy, 1e-4);
    }

    [Fact]
    public void AWarmStartIsTakenUp()
    {
        SolveResult first = Solved(HubbardModel.Create([6], 4, periodic: false), LowRank);
        Hamiltonian next = HubbardModel.Create([6], 4.05, periodic: false);
        SolveResult cold = Solved(next, LowRank);
        List<Iterate> steps = [];
        SolveResult warm = Calculation.Solve(next, LowRank with { StartFrom = first }, new Observer(steps.Add));
        Assert.Equal(Status.Converged, warm.Status);
        Near(cold.Energy, warm.Energy, 2e-4);

        // The first iterate of a cold start is off by more than 1.
        Near(cold.Energy, steps[0].Energy, 0.02);
    }

    [Fact]
    public void OrbitalsAreOptimisedAsWithTheInteriorPointMethod()
    {
        Hamiltonian h = Data("h2o_631g");
        SolveOptions options = LowRank with
        {
            ActiveSpace = new(3, 4),
            OptimizeOrbitals = true,
            Tolerance = 1e-3,
            MaxIterations = 200_000,
        };
        Near(Solved(h, options with { Method = Method.InteriorPoint }).Energy, Solved(h, options).Energy, 2e-3);
    }

    [Fact]
    public void AnOrbitalOptimisationIsEstimatedWithoutItsSymmetry()
    {
        Hamiltonian h = Data("n2_ccpvdz_all");
        SolveOptions options = Under("DQGT2p") with { ActiveSpace = new ActiveSpace(2, 20), Tolerance = 1e-3 };
        ProblemSize unblocked = Calculation.Estimate(h, options with { UseSymmetry = false });
        ProblemSize optimised = Calculation.Estimate(h, options with { OptimizeOrbitals = true });
        Assert.True(unblocked.MemoryBytes > 1.5 * Calculation.Estimate(h, options).MemoryBytes);
        Assert.True(optimised.MemoryBytes > unblocked.MemoryBytes);
        Assert.True(optimised.TypicalTime > unblocked.TypicalTime);
    }

    [Fact]
    public void ALargeProblemIsEstimatedSmallAndAdvisedOnItsTolerance()
    {
        Command dry = Command.Run("solve % --conditions DQGT2p --dry-run --json --threads 1", DataPath("n2_ccpvdz"));
        Assert.InRange((long)dry.Lines[0]["memory_bytes"]!, 1L << 28, 1L << 30);
        Assert.True((double)dry.Lines[0]["typical_seconds"]! > 180);
        Assert.Contains("--tolerance 1e-3", dry.Error);
        Assert.Empty(
            Command.Run("solve % --conditions DQGT2p --dry-run --tolerance 1e-6", DataPath("n2_ccpvdz")).Error
        );
    }

    /// <summary>Symmetry makes small kernels, whose copies of unlike ladders share most of their rows.</summary>
    [Theory]
    [InlineData("h2o_631g", 2)]
    [InlineData("o2_cas128", 2)]
    [InlineData("h2o_631g", 0)]
    public void TheNormalMatrixTakesLittleMoreRoomThanItsElements(string name, int twiceSpin)
    {
        var problem = PreparedProblem.Of(Data(name), LowRank with { Spin = Halves(twiceSpin) });
        SemidefiniteProgram program = new RdmModel(
            problem.Plan,
            WorkerTeam.Serial,
            problem.Costs.StructuredBlocks
        ).Constraints;
        var normal = new NormalMatrix(program.Structured!, WorkerTeam.Serial);
        var random = new Random(1);
        RowMetric RandomMetric(StructuredBlock block)
        {
            var metric = new RowMetric(block.Size, Tuned.Dense.Balance);
            double[] Numbers() => [.. metric.Scales.Select(_ => 0.5 + random.NextDouble())];
            metric.Restore(new(Numbers(), Numbers(), Numbers()));
            return metric;
        }

        SparseRows sum = normal.Sum(Array.ConvertAll(program.Structured!.Blocks, RandomMetric));
        Assert.InRange(normal.Length, 1, 3 * sum.EntryCount);
    }

    internal static (Hamiltonian, SolveOptions) Problem(string kind) =>
        kind switch
        {
            "singlet" => (RandomHamiltonian(5, 4, seed: 1), LowRank),
            "doublet" => (Data("h6_chain", electrons: 5), LowRank with { Spin = Halves(1) }),
            "triplet" => (Data("h6_chain"), LowRank with { Spin = 1 }),
            "highest spin" => (RandomHamiltonian(6, 9, seed: 4), LowRank with { Spin = Halves(3) }),
            "trace" => (Data("h4_chain"), LowRank with { SpinConditions = SpinConditions.Trace }),
            "any spin" => (Data("h4_chain"), LowRank with { AnySpin = true }),
            "symmetric" => (Data("n2_cas66_r2.0"), LowRank with { Conditions = Conditions.Parse("DQGT1T2p") }),
            "complex" => (RandomHamiltonian(4, 4, seed: 2, complex: true), LowRank),
            _ => (Data("h4_chain").WithField(0.1, 0.2, 0.05), LowRank with { AnySpin = true }),
        };

    private static SparseRows InMetric(Block block, MetricState state)
    {
        var metric = new BlockMetric(block, Tuned.Dense.Balance);
        metric.Restore(state);
        SparseRows centred = metric.CentredEntries();
        var factors = new double[centred.Count];
        Packed.OuterProduct(state.Scales, factors);
        var scaled = new SparseRowsBuilder();
        foreach ((int row, double factor) in factors.Index())
        {
            scaled.AddRow(factor, centred, row);
            scaled.EndRow();
        }

        return scaled.Build();
    }

    private static void AssertActsAs(Matrix expected, ScaledBlock<double> block, Matrix columns)
    {
        var workspace = new Workspace<double>(WorkerTeam.Serial);
        var product = new Matrix(columns.Rows, columns.Columns);
        block.Multiply(columns, product, workspace);
        AssertClose(Product.Of(expected, columns).Data, product.Data);
        var diagonal = new double[expected.Rows];
        block.WriteDiagonal(diagonal, workspace);
        AssertClose([.. Enumerable.Range(0, expected.Rows).Select(i => expected[i, i])], diagonal);
    }

    private static void AssertClose(double[] expected, double[] actual)
    {
        var difference = new double[expected.Length];
        Vectors.Subtract(expected, actual, difference);
        Assert.InRange(Vectors.MaxAbs(difference), 0, 1e-12 * Vectors.MaxAbs(expected));
    }
}
