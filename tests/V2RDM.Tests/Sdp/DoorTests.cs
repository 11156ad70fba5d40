using MathNet.Numerics.LinearAlgebra;
using V2RDM.Numerics;
using V2RDM.Sdp;
using static V2RDM.Tests.Sdp.TextbookPrograms;

namespace V2RDM.Tests.Sdp;

/// <summary><see cref="SdpSolver"/> on programs whose optima are known in closed form.</summary>
public class DoorTests
{
    private const double Tolerance = 1e-7;
    private const int Side = 12;

    private static readonly Dictionary<string, (SemidefiniteProgram Program, double Optimum)> Known = new()
    {
        ["theta of the pentagon"] = (Theta(5, Cycle(5)), -Math.Sqrt(5)),
        ["theta of an odd cycle"] = (Theta(11, Cycle(11)), -11 * Math.Cos(Math.PI / 11) / (1 + Math.Cos(Math.PI / 11))),
        ["theta of Petersen's graph"] = (Theta(10, Petersen()), -4),
        ["theta of Paley's graph"] = (Theta(29, Paley(29)), -Math.Sqrt(29)),
        ["cut of an odd cycle"] = (MaxCut(9, Cycle(9)), -9 * (1 + Math.Cos(Math.PI / 9)) / 2),
        ["cut of an even cycle"] = (MaxCut(12, Cycle(12)), -12),
        ["cut of Petersen's graph"] = (MaxCut(10, Petersen()), -12.5),
        ["cut of a complete graph"] = (MaxCut(7, [.. Pairs(7)]), -49.0 / 4),
        ["lowest eigenvalue"] = (LowestEigenvalue(Side, Element), Eigenvalues(Element)[0]),
        ["three lowest eigenvalues"] = (
            WithCeiling(LowestEigenvalue(Side, Element), 3),
            Eigenvalues(Element)[..3].Average()
        ),
    };

    public static IEnumerable<object[]> EveryProgramAndMethod =>
        Known.Keys.SelectMany(_ => Enum.GetValues<Method>(), (name, method) => new object[] { name, method });

    [Theory]
    [MemberData(nameof(EveryProgramAndMethod))]
    public void FindsAndProvesTheOptimum(string name, Method method)
    {
        (SemidefiniteProgram program, double optimum) = Known[name];
        SdpSolution<PlainProgram> solution = Solve(program, Tuned with { Algorithm = method.ToAlgorithm() }).Solution;
        AssertSolved(optimum, solution);
        Near(solution.Reached.Primal, program.Value(solution.Reached.X), 1e-12);
        Assert.True(method == Method.Auto || solution.Algorithm == method.ToAlgorithm());
    }

    [Theory]
    [MemberData(nameof(EveryProgramAndMethod))]
    public void AStoppedRunHasATrueBound(string name, Method method)
    {
        (SemidefiniteProgram program, double optimum) = Known[name];
        SolverSettings settings = Tuned with { Algorithm = method.ToAlgorithm() };
        SdpSolution<PlainProgram> solution = Solve(program, settings, iterations: 3).Solution;
        Assert.Equal(Status.IterationLimit, solution.Reached.Status);
        Assert.InRange(solution.LowerBound, -1e4, optimum);
    }

    /// <summary>
    /// The two lowest eigenvalues differ by 0.002. Rounding decides whether the boundary-point method alone stalls.
    /// </summary>
    [Fact]
    public void NearlyEqualEigenvaluesAreToldApart()
    {
        static double Sine(int i, int j) => Math.Sin((i + 1) * (j + 1));
        SemidefiniteProgram program = LowestEigenvalue(Side, Sine);
        double optimum = Eigenvalues(Sine)[0];
        AssertSolved(optimum, Solve(program, Tuned).Solution);
        Assert.InRange(Solve(program, BoundaryOnly).Solution.LowerBound, optimum - 0.1, optimum);
    }

    [Fact]
    public void AStartFromTheSameProgramSavesIterations()
    {
        (SemidefiniteProgram program, double optimum) = Known["three lowest eigenvalues"];
        var cold = Solve(program, BoundaryOnly);
        var warm = Solve(program, BoundaryOnly, cold.Solution.Start);
        AssertSolved(optimum, warm.Solution);
        Assert.True(warm.Iterations < cold.Iterations);
    }

    /// <summary>The new block comes first, so a match by place would give it the point of the other.</summary>
    [Fact]
    public void AStartIsMatchedBlockByBlock()
    {
        SemidefiniteProgram small = Known["lowest eigenvalue"].Program;
        (SemidefiniteProgram large, double optimum) = Known["three lowest eigenvalues"];
        SdpSolution<PlainProgram> first = Solve(small, BoundaryOnly).Solution;
        double[] point = first.Start!.In(large).Point;

        var ceiling = new double[Packed.Length(Side)];
        large.Blocks[0].Entries.Multiply(first.Reached.X, ceiling);
        Assert.Equal(ceiling, large.Part(point, 0));
        Assert.Equal(small.Part(first.Start.In(small).Point, 0), large.Part(point, 1));
        AssertSolved(optimum, Solve(large, BoundaryOnly, first.Start).Solution);
    }

    [Fact]
    public void AStartFromOtherVariablesIsPassedOver()
    {
        Start other = Solve(Known["cut of an odd cycle"].Program, BoundaryOnly).Solution.Start!;
        SemidefiniteProgram program = Known["theta of Petersen's graph"].Program;
        Assert.Equal(Solve(program, BoundaryOnly).Iterations, Solve(program, BoundaryOnly, other).Iterations);
    }

    /// <summary>Without steps, the boundary-point method is chosen first and gets nowhere.</summary>
    [Fact]
    public void AMethodThatGetsNowhereGivesWayToTheOther()
    {
        SemidefiniteProgram program = MaxCut(61, Cycle(61));
        LoopSettings lame = Tuned.Dense with
        {
            Acceleration = new() { Relaxation = 0 },
            Schedule = new() { FirstUpdate = int.MaxValue },
        };
        Assert.Equal(Algorithm.BoundaryPoint, new SolverCosts(ProgramShape.Of(program), Tolerance, Tuned, 1).Choose());
        SdpSolution<PlainProgram> solution = Solve(program, Tuned with { Dense = lame }).Solution;
        Assert.Equal(Algorithm.InteriorPoint, solution.Algorithm);
        AssertSolved(-61 * (1 + Math.Cos(Math.PI / 61)) / 2, solution);
    }

    /// <summary>
    /// The first attempt has stalled at an objective of 0, and the second has met its limit further off.
    /// </summary>
    [Theory]
    [InlineData(true, -0.5e-6, Status.Converged)]
    [InlineData(true, -2e-6, Status.IterationLimit)]
    [InlineData(true, 1e-6, Status.IterationLimit)]
    [InlineData(false, -0.5e-6, Status.IterationLimit)]
    public void ALaterBoundProvesOnlyAFeasiblePointThatIsNearIt(bool isFeasible, double bound, Status expected)
    {
        var stalled = new Solution(Status.Stalled, [], Primal: 0, Dual: -1e-5, Error: 1e-5)
        {
            AwaitsProof = isFeasible,
        };
        var stopped = new Solution(Status.IterationLimit, [], Primal: 1e-3, Dual: 0, Error: 1e-3);
        var earlier = new SdpSolution<string>("earlier", Algorithm.InteriorPoint, stalled);
        var later = new SdpSolution<string>("later", Algorithm.BoundaryPoint, stopped);
        SdpSolution<string> best = earlier.OrNext(later, new Goal(1e-6, new BestBound(known: bound)));
        Assert.Equal(("earlier", expected), (best.Form, best.Reached.Status));
    }

    private static SolverSettings BoundaryOnly => Tuned with { Algorithm = Algorithm.BoundaryPoint };

    /// <summary>Of a matrix whose four lowest eigenvalues lie well apart.</summary>
    private static double Element(int i, int j) => Math.Sin(Math.Pow((i + 1) * (j + 1), 2));

    private static double[] Eigenvalues(Func<int, int, double> element) =>
        [.. Matrix<double>.Build.Dense(Side, Side, element).Evd().EigenValues.Select(value => value.Real).Order()];

    private static (SdpSolution<PlainProgram> Solution, int Iterations) Solve(
        SemidefiniteProgram program,
        SolverSettings settings,
        Start? start = null,
        int iterations = 100_000
    )
    {
        var context = new RunContext(new(iterations, null, null, default), WorkerTeam.Serial);
        var goal = new Goal(Tolerance, new BestBound());
        return (SdpSolver.Solve(program, goal, settings, context, start), context.Limits.Iterations);
    }

    private static void AssertSolved(double optimum, SdpSolution<PlainProgram> solution)
    {
        Assert.Equal(Status.Converged, solution.Reached.Status);
        Near(optimum, solution.Reached.Primal, Tolerance);
        Assert.InRange(solution.LowerBound, optimum - 2 * Tolerance, optimum);
    }
}
