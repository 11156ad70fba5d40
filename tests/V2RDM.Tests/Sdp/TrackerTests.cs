using V2RDM.Numerics;
using V2RDM.Sdp;

namespace V2RDM.Tests.Sdp;

/// <summary>The tracker of a structured block, by itself.</summary>
public class TrackerTests
{
    /// <summary>Once the vectors have converged, their residuals and changes are all rounding.</summary>
    [Fact]
    public void ATrackerInSinglePrecisionRestsAtTheTrueValues()
    {
        (LowRankCone<float> cone, double[] x, _) = FreshCone("singlet");
        (Hamiltonian h, SolveOptions options) = LowRankTests.Problem("singlet");
        ModelPlan plan = PreparedProblem.Of(h, options).Plan;
        SemidefiniteProgram full = new RdmModel(plan, WorkerTeam.Serial).Constraints;
        Block twin = full.Blocks.Where((_, k) => plan.Layouts[k].Condition.Anticommutator).First();
        var packed = new double[twin.Entries.Count];
        twin.Entries.Multiply(x, packed);
        var whole = new Matrix(twin.Size, twin.Size);
        Packed.Unpack(packed, whole);
        double[] exact = Eigensolver.Decompose(whole).Values;

        cone.MoveTo(x);
        for (int step = 0; step < 200; step++)
            cone.Track([0]);
        EigenTracker<float> tracker = cone.Blocks[0].Tracker;
        Assert.InRange(tracker.Rank, 5, twin.Size);
        Assert.All(Enumerable.Range(0, tracker.Rank), k => Near(exact[k], tracker.Values[k], 1e-4));
    }

    [Fact]
    public void TheProductsOfDualsThatATrackerCarriesAreThoseOfItsFactors()
    {
        (LowRankCone<float> cone, double[] x, Random random) = FreshCone("singlet");
        LowRankBlock<float> block = cone.Blocks[0];
        var workspace = new Workspace<float>(WorkerTeam.Serial);
        List<Matrix> factors = [new(block.Factor.Rows, 0)];
        for (int step = 1; step <= Tuned.Structured.Acceleration.Memory; step++)
        {
            Vectors.AddScaled(0.01, RandomMatrix(1, x.Length, random).Data, x);
            cone.MoveTo(x);
            cone.Track([.. Enumerable.Repeat(0.1, step)]);
            Array.ForEach(cone.Blocks, each => each.AppendDual(workspace));
            factors.Add(Precision.Widened(block.Factor));
        }

        double[] exact = [.. factors.Select(factor => Product.Of(factor.Transposed, factors[^1]).Data).Select(Square)];
        Assert.True(exact[^2] > 0.1 * exact[^1]);
        Assert.All(exact.Index(), product => Near(product.Item, block.DualProducts[product.Index], 1e-5 * exact[^1]));

        static double Square(double[] numbers) => Vectors.Dot(numbers, numbers);
    }

    [Fact]
    public void APositiveBlockHasNoDualUntilItLeavesTheCone()
    {
        (LowRankCone<float> cone, double[] x, _) = FreshCone("any spin");
        LowRankBlock<float> block = cone.Blocks[^1];
        var workspace = new Workspace<float>(WorkerTeam.Serial);
        void ProjectAt(double[] variables)
        {
            cone.MoveTo(variables);
            for (int step = 0; step < 20; step++)
                cone.Track([0]);
            block.AppendDual(workspace);
        }

        // A fixed spin would give every block null vectors.
        double[] centre = InsideTheCone("any spin");
        ProjectAt(centre);
        block.Restart();
        ProjectAt(centre);
        Assert.Equal(0, block.Factor.Columns);
        block.Restart();
        ProjectAt(x);
        Assert.InRange(block.Factor.Columns, 5, Tuned.Trackers.FirstRankLimit);
    }

    /// <summary>The trace of Z is minus the sum of the negative Ritz values, which each step lowers.</summary>
    [Fact]
    public void ASharpenedProjectionFindsMoreOfTheNegativePart()
    {
        double[] x = FreshCone("singlet").X;
        double FoundWith(int sharpenings)
        {
            LowRankIterate<double> iterate = FreshIterate("singlet", x);
            for (int k = 0; k < sharpenings; k++)
                iterate.SharpenNextProjection();
            iterate.Project();
            LowRankState state = iterate.SaveInto(new([], [])).RequireLowRank();
            return state.Blocks.Sum(block => Vectors.Dot(block.Factor, block.Factor));
        }

        Assert.True(FoundWith(1) > (1 + 1e-9) * FoundWith(0));
    }

    [Fact]
    public void EqualScalesMagnifyEachNegativeValueByTheirSquare()
    {
        const double Scale = 30;
        LowRankIterate<double> iterate = FreshIterate("singlet", FreshCone("singlet").X);
        iterate.Rescale(metric => metric.Narrow(0));
        iterate.Project();
        double plain = iterate.Magnification();
        iterate.Rescale(metric => metric.RaiseScales(Scale));
        Assert.True(plain >= 1);
        Near(Scale * Scale, iterate.Magnification() / plain, 1e-9);
    }

    [Theory]
    [InlineData(10, new[] { 1, 0.1, 1e-3, 1e-5 })]
    [InlineData(5e4, new[] { 1, 0.1, 5e-3 })]
    [InlineData(10, new[] { 1, 0.1, 0.2, 0.05, 0.2, 0.2, 0.2, 0.2, 0.2, 0.2, 0.2, 0.2, 0.2, 0.2, 0.2, 0.2, 0.2, 0.15 })]
    public void SinglePrecisionEndsAtASmallOrAStandingResidual(double magnification, double[] residuals)
    {
        var phase = new SinglePrecisionPhase(Tuned.Trackers.LeastSingleResidual);
        Assert.Equal(residuals.Length - 1, Array.FindIndex(residuals, now => phase.EndsAt(now, magnification)));
    }

    /// <summary>With nothing to minimise, the interior-point method ends in the middle of the feasible set.</summary>
    private static double[] InsideTheCone(string kind)
    {
        (Hamiltonian h, SolveOptions options) = LowRankTests.Problem(kind);
        SemidefiniteProgram full = new RdmModel(PreparedProblem.Of(h, options).Plan, WorkerTeam.Serial).Constraints;
        SemidefiniteProgram flat = full with { Objective = new double[full.VariableCount] };
        var limits = new RunLimits(100, null, null, CancellationToken.None);
        using var solver = new InteriorPoint(flat, new Goal(1e-6, new BestBound()), limits, WorkerTeam.Serial);
        return solver.Solve().X;
    }

    private static StructuredBlocks StructureOf(string kind)
    {
        (Hamiltonian h, SolveOptions options) = LowRankTests.Problem(kind);
        ModelPlan plan = PreparedProblem.Of(h, options).Plan;
        return new RdmModel(plan, WorkerTeam.Serial, int.MaxValue).Constraints.Structured!;
    }

    private static LowRankIterate<double> FreshIterate(string kind, double[] x) =>
        new(new NormalMatrix(StructureOf(kind), WorkerTeam.Serial), new(x, []), Tuned, WorkerTeam.Serial);

    /// <summary>
    /// The blocks of a problem with no dual and no metric yet, and an x at which they are far from positive.
    /// </summary>
    private static (LowRankCone<float> Cone, double[] X, Random Random) FreshCone(string kind)
    {
        StructuredBlocks structure = StructureOf(kind);
        var cone = new LowRankCone<float>(structure, Tuned, WorkerTeam.Serial);
        var random = new Random(5);
        return (cone, RandomMatrix(1, structure.Elements.Count, random).Data, random);
    }
}
