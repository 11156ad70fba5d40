namespace V2RDM.Tests.Representability;

public class ThreePositivityTests
{
    [Theory]
    [InlineData(4, 4, 0, false, Method.InteriorPoint)]
    [InlineData(5, 4, 2, false, Method.BoundaryPoint)]
    [InlineData(5, 5, 1, false, Method.BoundaryPoint)]
    [InlineData(4, 4, 0, true, Method.BoundaryPoint)]
    public void ItLiesBetweenT1T2AndFci(int orbitals, int electrons, int twiceSpin, bool complex, Method method)
    {
        Hamiltonian h = RandomHamiltonian(orbitals, electrons, seed: 7, complex: complex);
        SolveOptions options = Under("3pos") with { Spin = Halves(twiceSpin), Tolerance = 1e-4, Method = method };
        SolveResult full = Solved(h, options);
        double weaker = Solved(h, options with { Conditions = Conditions.Parse("DQGT1T2p") }).LowerBound;
        Assert.InRange(full.LowerBound, weaker - 2e-4, Exact(h, options).Energy);
    }

    [Theory]
    [InlineData(3, OrbitalKind.Restricted, 5)]
    [InlineData(7, OrbitalKind.Restricted, 5)]
    [InlineData(5, OrbitalKind.Unrestricted, 4)]
    [InlineData(3, OrbitalKind.Spinors, 7)]
    public void ItIsExactForThreeElectronsAndThreeHoles(int electrons, OrbitalKind kind, int orbitals)
    {
        Hamiltonian h = RandomHamiltonian(orbitals, electrons, seed: 2, kind, complex: kind == OrbitalKind.Spinors);
        Near(Exact(h).Energy, Solved(h, Under("3POS") with { Tolerance = 1e-5 }).Energy, 1e-5);
    }

    [Theory]
    [InlineData(0, 0)]
    [InlineData(2, 2)]
    [InlineData(2, 0)]
    public void ItsThreeRdmMeetsEveryTraceCondition(int twiceSpin, int twiceMs)
    {
        SolveOptions options = Under("3POS") with { Spin = Halves(twiceSpin), Ms = Halves(twiceMs), Tolerance = 1e-4 };
        SolveResult result = Solved(Data("h6_chain"), options);
        IReadOnlyList<TraceCheck> traces = new RdmAnalysis(result.Rdms, result.Spin, result.Ms).Traces;
        Assert.Contains(traces, check => check.Order == 3);
        Assert.All(traces, check => Near(check.Expected, check.Actual, 1e-7));
    }

    [Theory]
    [InlineData("6", "a", 6, 0)]
    [InlineData("5", "p", 5, 1)]
    [InlineData("3x2", "p", 4, 2)]
    public void TheSymmetryOfALatticeLeavesItsOptimum(string size, string edges, int electrons, int twiceSpin)
    {
        Hamiltonian sites = Hamiltonians.LatticeTests.Lattice(size, edges, u: 4, electrons);
        SolveOptions options = Under("3POS") with { Spin = Halves(twiceSpin), Tolerance = 1e-4 };
        SolveResult result = Solved(sites, options);
        Near(Solved(sites, options with { UsesOnlySignFlips = true }).Energy, result.Energy, 2e-4);
        Assert.All(new RdmAnalysis(result.Rdms, result.Spin, result.Ms).Traces, check =>
            Near(check.Expected, check.Actual, 1e-7)
        );
    }

    [Fact]
    public void ItResumesFromACheckpoint()
    {
        using var scratch = new Scratch();
        SolveOptions options = Under("3POS") with { Tolerance = 1e-4, Method = Method.BoundaryPoint };
        SolveResult whole = Solved(Data("h6_chain"), options);
        options = options with { Checkpoint = new CheckpointFile(scratch["state.h5"]) };
        Assert.Equal(
            Status.IterationLimit,
            Calculation.Solve(Data("h6_chain"), options with { MaxIterations = whole.Iterations / 2 }).Status
        );
        List<int> seen = [];
        SolveResult resumed = Calculation.Solve(
            Data("h6_chain"),
            options,
            new Observer(step => seen.Add(step.Iteration))
        );
        Near(whole.Energy, resumed.Energy, 1e-4);
        Assert.True(seen[0] > whole.Iterations / 5);
    }

    [Fact]
    public void ABracketTakesItWhereThereIsTimeAndWhatCannotFitIsRefused()
    {
        SolveResult result = Calculation.Solve(
            Data("h6_chain"),
            Serial with
            {
                Bracket = true,
                Time = StagedTime.Stopped,
            }
        );
        Assert.Equal("3POS", result.Size.Conditions.ToString());
        Assert.InRange(result.UpperBound!.Energy - result.LowerBound, 0, 1e-4);
        Assert.Matches(
            "3POS for 50 orbitals needs .* would fit",
            Refusal(() => Calculation.Solve(Data("h50_chain"), Under("3POS")))
        );
    }
}
