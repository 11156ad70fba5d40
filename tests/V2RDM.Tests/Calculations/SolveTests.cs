namespace V2RDM.Tests.Calculations;

public class SolveTests
{
    /// <summary>With at most two electrons or two holes, or at maximal spin in four orbitals, DQG is exact.</summary>
    public static IEnumerable<object[]> Edges =>
        [
            .. from edge in new (int Orbitals, int Electrons, int TwiceSpin)[]
            {
                (1, 0, 0),
                (1, 1, 1),
                (1, 2, 0),
                (2, 2, 0),
                (2, 3, 1),
                (3, 0, 0),
                (3, 1, 1),
                (3, 2, 0),
                (3, 2, 2),
                (3, 4, 0),
                (3, 4, 2),
                (3, 5, 1),
                (3, 6, 0),
                (3, 3, 3),
                (4, 4, 4),
                (4, 3, 3),
            }
            from method in Enum.GetValues<Method>()
            select new object[] { edge.Orbitals, edge.Electrons, edge.TwiceSpin, method },
        ];

    [Theory]
    [MemberData(nameof(Edges))]
    public void TheEdgesAreExact(int orbitals, int electrons, int twiceSpin, Method method)
    {
        Hamiltonian h = RandomHamiltonian(orbitals, electrons, seed: 7);
        var options = Serial with { Spin = Halves(twiceSpin), Method = method };
        var strongest = options with
        {
            Conditions = Conditions.Parse("DQGT1T2p"),
            SpinConditions = SpinConditions.Trace,
        };
        double exact = Fock.LowestEnergy(h, twiceSpin, twiceSpin);
        Near(exact, Exact(h, options).Energy, 1e-9);
        foreach (SolveResult result in new[] { Solved(h, options), Solved(h, strongest) })
        {
            Near(exact, result.Energy, 1e-6);
            Assert.InRange(result.LowerBound, exact - 1e-4, exact + 1e-12);
            Near(electrons, result.NaturalOccupations.Sum(), 1e-8);
        }
    }

    [Theory]
    [InlineData(SpinConditions.Coupled, 2, 0)]
    [InlineData(SpinConditions.Coupled, 4, -2)]
    [InlineData(SpinConditions.Trace, 2, -2)]
    public void EveryComponentOfAMultipletHasOneEnergyAndItsOwnRdms(
        SpinConditions spinConditions,
        int twiceSpin,
        int twiceProjection
    )
    {
        Hamiltonian h = HubbardModel.Create([6], 4, periodic: false);
        var options = Serial with { Spin = Halves(twiceSpin), SpinConditions = spinConditions };
        SolveResult result = Solved(h, options with { Ms = Halves(twiceProjection) });
        var analysis = new RdmAnalysis(result.Rdms, result.Spin, result.Ms, h);
        Assert.Equal(Solved(h, options).Energy, result.Energy);
        Near(result.Energy, analysis.Energy!.Value, 1e-9);
        Assert.All(analysis.Traces, check => Near(check.Expected, check.Actual, 1e-7));
        Assert.InRange(analysis.LowestG, -1e-4, 1);
    }

    [Fact]
    public void SymmetryChangesNoEnergy()
    {
        foreach (Hamiltonian h in new[] { Data("n2_cas66_r1.1"), HubbardModel.Create([2, 3], 6) })
        {
            SolveResult blocked = Solved(h);
            SolveResult plain = Solved(h, Serial with { UseSymmetry = false });
            Near(blocked.Energy, plain.Energy, 2e-6);
            Assert.True(blocked.Size.Variables < plain.Size.Variables / 2);
        }
    }

    [Theory]
    [InlineData(3, 1, "DQG+D3")]
    [InlineData(3, 3, "DQG+D3")]
    [InlineData(4, 0, "DQG+D4")]
    [InlineData(4, 2, "DQG+D4")]
    [InlineData(4, 4, "DQG+D4")]
    public void AnRdmOfAllTheElectronsIsExact(int electrons, int twiceSpin, string conditions)
    {
        var options = Serial with { Spin = Halves(twiceSpin), Conditions = Conditions.Parse(conditions) };
        Near(
            Exact(Data("h4_chain", electrons), options).Energy,
            Solved(Data("h4_chain", electrons), options).Energy,
            1e-6
        );
    }

    [Fact]
    public void D4ImposesASharpSpinEvenBelowTheHighestWeight()
    {
        SolveResult result = Solved(
            Data("h4_chain"),
            Serial with
            {
                Spin = 1,
                Ms = 0,
                SpinConditions = SpinConditions.Trace,
                Conditions = Conditions.Parse("DQG+D4"),
            }
        );
        var analysis = new RdmAnalysis(result.Rdms, 1, 0);
        Assert.False(analysis.SquareVarianceIsEstimate);
        Near(0, analysis.SquareVariance!.Value, 1e-7);
        Near(Exact(Data("h4_chain"), Serial with { Spin = 1 }).Energy, result.Energy, 1e-6);
    }

    [Fact]
    public void D3LiesBetweenDqgAndFci() =>
        Assert.InRange(Solved(Data("h4_chain"), Under("DQG+D3")).Energy, -2.000592514 + 1e-3, -1.996150325 - 1e-5);

    [Fact]
    public void CancellingReturnsAValidBound()
    {
        using var source = new CancellationTokenSource();
        SolveResult result = Calculation.Solve(Data("h6_chain"), Serial, Observer.Cancelling(source, 10), source.Token);
        Assert.Equal((Status.Cancelled, 10), (result.Status, result.Iterations));
        Assert.InRange(result.LowerBound, -100, -3.008964158);
    }

    [Fact]
    public void ATimeLimitIsReported() =>
        Assert.Equal(
            Status.TimeLimit,
            Calculation.Solve(Data("h6_chain"), Serial with { TimeLimit = TimeSpan.FromTicks(1) }).Status
        );

    [Fact]
    public void AWarmStartSavesIterationsAndChangesNoEnergy()
    {
        SolveResult? last = null;
        var shares = new List<double>();
        var options = Serial with { Method = Method.BoundaryPoint };
        foreach (Hamiltonian h in Enumerable.Range(0, 8).Select(step => HubbardModel.Create([6], 1 + 0.25 * step)))
        {
            SolveResult warm = Solved(h, options with { StartFrom = last });
            SolveResult cold = Solved(h, options);
            Near(cold.Energy, warm.Energy, 2e-6);
            if (last is not null)
                shares.Add((double)warm.Iterations / cold.Iterations);
            last = warm;
        }

        // The last digits of one run take twice as long with one rounding as with another, so the median counts.
        double median = shares.Order().ElementAt(shares.Count / 2);
        Assert.InRange(median, 0, 0.9);
        Assert.Equal(
            Solved(Data("h6_chain"), options).Energy,
            Solved(Data("h6_chain"), options with { StartFrom = last }).Energy
        );
    }

    [Fact]
    public void AutoTakesTheInteriorPointMethodForSmallT2Problems()
    {
        Method Chosen(string name, string conditions, double tolerance = 1e-6) =>
            Calculation
                .Estimate(Data(name), new() { Conditions = Conditions.Parse(conditions), Tolerance = tolerance })
                .Method;
        Assert.Equal(
            [Method.InteriorPoint, Method.InteriorPoint],
            [Chosen("h2o_sto3g", "DQGT2"), Chosen("h2o_sto3g", "DQG", 1e-9)]
        );
        Assert.Equal(
            [Method.BoundaryPoint, Method.BoundaryPoint],
            [Chosen("h2o_631g", "DQG"), Chosen("h30_chain", "DQGT2")]
        );
    }

    [Fact]
    public void AStronglyCoupledLatticeGivesUpSymmetryAndCanResumeThere()
    {
        // An open chain has so little symmetry that this is cheaper than the interior-point method.
        using var scratch = new Scratch();
        Hamiltonian h = HubbardModel.Create([10], 100, periodic: false);
        var options = Serial with { Checkpoint = new CheckpointFile(scratch["c.h5"]) };
        SolveResult first = Solved(h, options);
        SolveResult again = Solved(h, options);
        Near(Solved(h, Serial with { Method = Method.InteriorPoint }).Energy, first.Energy, 2e-6);
        Near(first.Energy, again.Rdms.Energy(h), 1e-6);
        Assert.Equal([101, 100], again.Size.Blocks["G"]);
    }

    [Fact]
    public void AProblemTooLargeIsRefusedWithWhatWouldFit()
    {
        string message = Refusal(() =>
            Calculation.Solve(HubbardModel.Create([91], 4, periodic: false), Under("DQGT1T2"))
        );
        Assert.Matches("needs about .* sites would fit.* weaker conditions", message);
    }
}
