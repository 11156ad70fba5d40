using V2RDM.Numerics;

namespace V2RDM.Tests.Calculations;

public sealed class IrrepTests : IDisposable
{
    private static readonly SolveOptions T2Prime = Under("DQGT2p") with { Tolerance = 1e-3 };

    private readonly Scratch scratch = new();

    public void Dispose() => scratch.Dispose();

    /// <summary>With two electrons or two holes, DQG is exact in each sector, and so for each irrep.</summary>
    [Theory]
    [InlineData(2, 0)]
    [InlineData(2, 2)]
    [InlineData(8, 0)]
    public void TwoParticlesAreExactInEveryIrrep(int electrons, int twiceSpin)
    {
        Hamiltonian h = Labelled.Hamiltonian([0, 1, 2, 3, 1], electrons, seed: 4);
        foreach (int irrep in Enumerable.Range(1, 4))
        {
            SolveOptions options = Serial with { Spin = Halves(twiceSpin), Irrep = irrep };
            SolveResult result = Solved(h, options);
            Assert.InRange(Exact(h, options).Energy - result.LowerBound, 0, 2e-6);
            Assert.Equal(irrep, result.Irrep);
        }
    }

    /// <summary>The exact energies are PySCF's.</summary>
    [Theory]
    [InlineData("h2co_cas1010", 4, -113.72104406, 2e-3)]
    [InlineData("n2_cas108", 6, -108.61441821, 3e-3)]
    public void AnExcitedSingletIsBoundedClosely(string name, int irrep, double exact, double mostError)
    {
        SolveResult result = Solved(Data(name), T2Prime with { Irrep = irrep });
        Assert.InRange(exact - result.LowerBound, 0, mostError);
        Assert.False(result.IsIrrepLoose);
        Assert.Empty(result.Warnings);
    }

    [Fact]
    public void ADelocalisedSingletIsBoundedAndSaidToBeLoose()
    {
        Hamiltonian chain = Data("h6_chain");
        SolveOptions options = T2Prime with { Irrep = 5, Refine = true };
        SolveResult result = Solved(chain, options);
        double exact = Exact(chain, options).Energy;
        Assert.InRange(exact - result.LowerBound, 0.02, 0.06);
        Assert.True(result.IsIrrepLoose);
        Assert.Contains("not those of this state", Assert.Single(result.Warnings));
        Near(exact, result.RefinedEnergy!.Value, 1e-7);
    }

    /// <summary>
    /// The model splits by a broad count here, and the sharp one that shows the ground state is free.
    /// </summary>
    [Fact]
    public void ACountThatIsNotImposedCanShowALooseBound()
    {
        Hamiltonian naphthalene = Data("naphthalene_pi");
        SolveOptions options = T2Prime with { Irrep = 2 };
        SolveResult result = Solved(naphthalene, options);
        Assert.InRange(Exact(naphthalene, options).Energy - result.LowerBound, 0.02, 0.07);
        Assert.True(result.IsIrrepLoose);
    }

    [Fact]
    public void WhatBuildsOnLooseRdmsSaysSo()
    {
        SolveOptions options = Serial with
        {
            Irrep = 2,
            Tolerance = 1e-3,
            ActiveSpace = new(1, 8),
            OptimizeOrbitals = true,
            Correlation = CorrelationMethod.Ac0,
        };
        SolveResult result = Solved(Data("naphthalene_pi"), options);
        Assert.Contains(result.Warnings, warning =>
            warning.StartsWith("the optimised orbitals rest on RDMs", StringComparison.Ordinal)
        );
        Assert.True(
            result.CorrelationRefusal is not null
                || result.Warnings.Any(warning => warning.Contains("AC0 rests on RDMs"))
        );
    }

    [Fact]
    public void TheLowestStateOfItsSpinHasTheModelWithoutAnIrrep()
    {
        Hamiltonian water = Data("h2o_sto3g");
        SolveResult free = Solved(water);
        SolveResult labelled = Solved(water, Serial with { Irrep = 1 });
        Assert.Equal(free.Size.Variables, labelled.Size.Variables);
        Near(free.Energy, labelled.Energy, 1e-6);
    }

    /// <summary>The survey is overruled here, so that the first solve finds the ground state.</summary>
    [Fact]
    public void AnotherStateThatASolveFindsIsShutOut()
    {
        Hamiltonian water = Data("h2o_sto3g");
        SolveOptions options = T2Prime with { Irrep = 2 };
        var misled = new PreparedProblem(water, options.SpecFor(water) with { Windows = [] });
        RelaxedState state = RdmSolve.OneState(misled, new(RunLimits.None(), WorkerTeam.Serial));
        Assert.NotEmpty(state.Verdict!.Windows);
        Assert.InRange(Exact(water, options).Energy - state.LowerBound, 0, 5e-3);
    }

    [Fact]
    public void StructuredAndDenseBlocksAgree()
    {
        Hamiltonian water = Data("h2o_sto3g");
        SolveOptions dense = T2Prime with { Irrep = 4, Tolerance = 1e-4, Method = Method.BoundaryPoint };
        SolveOptions structured = dense with { Solver = Tuned.StructuringFrom(20) };
        Assert.NotEqual(0, PreparedProblem.Of(water, structured).Costs.StructuredBlocks);
        Near(Solved(water, dense).Energy, Solved(water, structured).Energy, 2e-4);
    }

    [Fact]
    public void ACheckpointKeepsItsSectorsAndItsIrrep()
    {
        Hamiltonian water = Data("h2o_sto3g");
        var checkpoint = new CheckpointFile(scratch["run.h5"]);
        SolveOptions options = Serial with { Irrep = 2, Method = Method.BoundaryPoint, Tolerance = 1e-4 };

        // Another machine's rounding may choose other sectors.
        CountWindow[] others = [new(Character: 3, Lowest: 3, Main: 5, Highest: 5)];
        var limits = new RunLimits(40, timeLimit: null, progress: null, CancellationToken.None);
        SolveSpec spec = options.SpecFor(water) with { Windows = others };
        new FixedOrbitals(water).Solve(spec, checkpoint, new(limits, WorkerTeam.Serial));

        SolveResult resumed = Solved(water, options with { Checkpoint = checkpoint });
        Assert.Equal(others, resumed.State.Verdict!.Windows);
        Assert.InRange(Exact(water, options).Energy - resumed.LowerBound, 0, 0.05);
        foreach (int? irrep in (int?[])[null, 1])
            Refusal(() => Calculation.Solve(water, options with { Checkpoint = checkpoint, Irrep = irrep }));
    }

    [Fact]
    public void OptimisedOrbitalsAndAc0FollowFci()
    {
        Hamiltonian water = Data("h2o_631g");
        SolveOptions options = Serial with
        {
            Irrep = 2,
            ActiveSpace = new(4, 2),
            OptimizeOrbitals = true,
            Correlation = CorrelationMethod.Ac0,
        };
        SolveResult result = Solved(water, options);
        FciResult exact = Exact(water, options);
        Assert.InRange(exact.Energy - water.LowDeterminantEnergy(), 0.2, 0.4);
        Near(exact.Energy, result.Energy, 1e-5);
        Near(exact.CorrelatedEnergy!.Value, result.CorrelatedEnergy!.Value, 2e-4);
    }

    [Fact]
    public void TheRefinementAndSelectedCiStayInTheIrrep()
    {
        const double ExactEnergy = -113.52877134;
        SolveOptions options = Serial with
        {
            Irrep = 2,
            Conditions = Conditions.DQG,
            Tolerance = 1e-3,
            Refine = true,
            InnerOrbitals = 8,
            Bracket = true,
            Upper = UpperBoundChoice.SelectedCi,
            Time = new StagedTime(() => 0),
        };
        SolveResult result = Solved(Data("h2co_cas1010"), options);
        Assert.InRange(result.UpperBound!.Energy - ExactEnergy, -1e-8, 1e-3);
        Assert.InRange(result.RefinedEnergy!.Value, result.Energy + 1e-3, ExactEnergy);
    }

    /// <summary>No single or double move from the Fermi level reaches the last orbital's irrep.</summary>
    [Fact]
    public void AnIrrepFarFromTheFermiLevelIsFound()
    {
        Hamiltonian plain = Labelled.Hamiltonian([0, 0, 0, 0, 0, 0, 0, 1], electrons: 2, seed: 5);
        plain.Integrals[7, 7] += 30;
        SolveOptions options = Serial with { Irrep = 2, Tolerance = 1e-4 };
        Near(Exact(plain, options).Energy, Solved(plain, options).Energy, 2e-4);
    }

    [Fact]
    public void WhatCannotBeDoneIsRefusedByName()
    {
        Hamiltonian water = Data("h2o_sto3g");
        string Refused(Hamiltonian h, SolveOptions options) => Refusal(() => Calculation.Estimate(h, options));
        SolveOptions options = Serial with { Irrep = 2 };
        Assert.Contains("no valid ORBSYM", Refused(RandomHamiltonian(3, 2, seed: 1), options));
        Assert.Contains("no valid ORBSYM", Refused(HubbardModel.Create([4], 4), options));
        Assert.Contains("no irrep 9", Refused(water, options with { Irrep = 9 }));
        Assert.Contains("from 1, 2, 3, 4", Refused(water, options with { Irrep = 5 }));
        Assert.Contains("from 1,", Refused(water, options with { ActiveSpace = new(0, 5) }));
        Assert.Contains("3-RDM", Refused(water, options with { Conditions = Conditions.Parse("3POS") }));
        Assert.Contains("real restricted", Refused(water.WithField(0, 0, 0.01), options));
        Assert.Contains("break the symmetry", Refusal(() => water.WithIrreps([1, 2, 1, 2, 1, 2, 1])));
        Assert.Contains("7 orbitals", Refusal(() => water.WithIrreps([1, 1])));
        Assert.Contains("Cs has no irrep", Refusal(() => water.WithIrreps([1, 1, 3, 1, 2, 1, 3], "cs")));
    }

    /// <summary>Against every determinant of a few orbitals.</summary>
    [Fact]
    public void AnIrrepHasAStateExactlyIfAConfigurationHasIt()
    {
        var random = new Random(6);
        for (int trial = 0; trial < 40; trial++)
        {
            int[] parities = [.. Enumerable.Range(0, 4).Select(_ => random.Next(8))];
            int electrons = random.Next(9);
            int unpaired =
                Math.Min(electrons, 8 - electrons) - 2 * random.Next(Math.Min(electrons, 8 - electrons) / 2 + 1);
            bool Belongs(int d) =>
                BitOperations.PopCount((uint)d) == electrons
                && 2 * BitOperations.PopCount((uint)d & 0x55) - electrons == unpaired;
            int Label(int d) => 1 + Enumerable.Range(0, 3).Sum(bit => Labelled.Count(d, parities, 1 << bit) % 2 << bit);
            int[] expected = [.. Enumerable.Range(0, 256).Where(Belongs).Select(Label).Distinct().Order()];
            var sector = new Sector(electrons, Halves(unpaired), Halves(unpaired));
            Assert.Equal(expected, new IrrepLabels(parities, Origin: 1).WithStates(sector));
        }
    }

    /// <summary>The energies are PySCF's. The second and third are one level, of two irreps.</summary>
    [Fact]
    public void RootsAscendThroughADegenerateLevelWithTheirOwnRdms()
    {
        Hamiltonian nitrogen = Data("n2_cas108");
        double[] expected = [-108.96020589, -108.61441821, -108.61441821, -108.57286636, -108.5641256];
        foreach (bool useSymmetry in (bool[])[true, false])
        {
            IReadOnlyList<FciResult> roots = Calculation.FciRoots(
                nitrogen,
                5,
                new() { Threads = 1, UseSymmetry = useSymmetry }
            );
            Assert.Equal([0, 1, 2, 3, 4], roots.Select(root => root.Root));
            foreach ((double energy, FciResult root) in expected.Zip(roots))
            {
                Near(energy, root.Energy, 1e-7);
                Near(energy, root.Rdms.Energy(nitrogen), 1e-7);
                Near(0, root.SpinSquared!.Value, 1e-7);
            }
        }
    }

    [Fact]
    public void ThereAreNoMoreRootsThanStates()
    {
        Hamiltonian pair = RandomHamiltonian(2, 2, seed: 1);
        Assert.Equal(3, Calculation.FciRoots(pair, 5).Count);
        Assert.Contains("from 1 to", Refusal(() => Calculation.FciRoots(pair, 0)));
        Assert.Contains(
            "only the lowest",
            Refusal(() => Calculation.FciRoots(pair, 2, new() { OptimizeOrbitals = true }))
        );
    }
}
