namespace V2RDM.Tests.Hamiltonians;

public class LatticeTests
{
    /// <summary>The boundaries are given by their first letters.</summary>
    public static Hamiltonian Lattice(string size, string edges, double u, int electrons, double t2 = 0, double v = 0)
    {
        static Boundary Named(char letter) =>
            Enum.GetValues<Boundary>()["pao".IndexOf(letter, StringComparison.Ordinal)];
        int[] lengths = Array.ConvertAll(size.Split('x'), int.Parse);
        return new HubbardLattice(lengths, u)
        {
            T2 = t2,
            V = v,
            Boundaries = [.. edges.Select(Named)],
        }.ToHamiltonian(electrons);
    }

    [Theory]
    [InlineData("8", "a", 8, 4, 0, 0, -4.731046934)]
    [InlineData("8", "p", 6, 4, -0.3, 1, -2.193586045)]
    [InlineData("3x3", "pa", 8, 4, 0, 0, -8.063136214)]
    [InlineData("3x3", "po", 8, 8, -0.25, 0, -6.449174248)]
    [InlineData("3x3", "a", 6, 6, 0.2, 0.5, -6.799947093)]
    public void FciIsPyscfsOverTheSitesAndInWaves(
        string size,
        string edges,
        int electrons,
        double u,
        double t2,
        double v,
        double energy
    )
    {
        Hamiltonian sites = Lattice(size, edges, u, electrons, t2, v);
        var options = new FciOptions { AnySpin = true, Threads = 1 };
        Near(energy, Exact(sites, options).Energy, 1e-8);
        Near(energy, Exact(BlochWaves.Of(sites)!.Transform(sites), options).Energy, 1e-8);
    }

    [Theory]
    [InlineData("5", "p", 4, 5, 1, "DQG")]
    [InlineData("6", "a", -3, 6, 0, "DQGT2p")]
    [InlineData("4", "a", 4, 4, 2, "DQGT1T2p")]
    [InlineData("5", "a", 2, 5, 3, "DQG+D3")]
    [InlineData("6", "p", 4, 4, 0, "DQG+D3")]
    [InlineData("3x3", "p", 4, 7, 1, "DQG")]
    [InlineData("3x3", "a", -4, 8, 0, "DQG")]
    [InlineData("3x3", "pa", 4, 8, 2, "DQG")]
    [InlineData("3x3", "op", 6, 6, 0, "DQG")]
    [InlineData("3x3", "o", 2, 8, 0, "DQG")]
    [InlineData("4x3", "ap", 4, 10, 0, "DQG")]
    [InlineData("2x3x2", "p", 4, 10, 0, "DQG")]
    public void EachSymmetryLeavesTheOptimum(
        string size,
        string edges,
        double u,
        int electrons,
        int twiceSpin,
        string conditions
    )
    {
        Hamiltonian sites = Lattice(size, edges, u, electrons, t2: -0.2, v: 0.3);
        SolveOptions options = Under(conditions) with { Spin = Halves(twiceSpin), Tolerance = 1e-5 };
        SolveResult full = Solved(sites, options);
        SolveResult none = Solved(sites, options with { UseSymmetry = false });
        Near(none.Energy, full.Energy, 2e-5);
        Near(none.Energy, Solved(sites, options with { UsesOnlySignFlips = true }).Energy, 2e-5);
        Near(full.Energy, full.Rdms.Energy(sites), 1e-9);
        Assert.InRange(new RdmAnalysis(full.Rdms, full.Spin, full.Ms).LowestG, -1e-4, 1);
        Assert.True(full.Size.Variables < none.Size.Variables);

        // As arrays the waves have their momenta found, and no point group.
        if (BlochWaves.Of(sites) is { } waves)
            Near(none.Energy, Solved(waves.Transform(sites), options).Energy, 2e-5);
    }

    [Theory]
    [InlineData("3x3x3", "p", 14, "DQG", 48)]
    [InlineData("3x3x3", "aoo", 20, "DQG", 4)]
    [InlineData("4x4", "p", 10, "DQGT2p", 8)]
    public void ThePointGroupLeavesTheOptimumOfLargerLattices(
        string size,
        string edges,
        int electrons,
        string conditions,
        int order
    )
    {
        Hamiltonian sites = Lattice(size, edges, u: 4, electrons);
        BlochWaves waves = BlochWaves.Of(sites)!;
        SolveOptions options = Under(conditions) with { Tolerance = 1e-3 };
        Assert.Equal(order, waves.PointGroup.Length);
        Near(Solved(waves.Transform(sites), options).Energy, Solved(sites, options).Energy, 2e-3);
    }

    [Theory]
    [InlineData("4x6", "pa")]
    [InlineData("5x3", "ao")]
    [InlineData("3x2x4", "p")]
    public void TheLabelsThatAreFoundAreTheMomenta(string size, string edges)
    {
        Hamiltonian sites = Lattice(size, edges, u: 4, electrons: 4, t2: 0.1);
        BlochWaves waves = BlochWaves.Of(sites)!;
        Irrep[] found = Symmetry.Find(waves.Transform(sites), 64, 1e-9, mostOthers: double.PositiveInfinity).Labels;
        static int[][] ClassesOfPairs(Irrep[] labels) =>
            Irrep.Classes([.. AllPairs(labels).Select(pair => pair.Left + pair.Right)]);
        Assert.Equal(ClassesOfPairs(waves.Labels), ClassesOfPairs(found));
    }

    [Fact]
    public void LzIsFoundInArraysAndItsNoiseLowersTheBound()
    {
        // (pq|rs) = Σ L(p,q) L(s,r), where each L moves m by one amount.
        int[] m = [-2, -1, 0, 0, 1, 2];
        var random = new Random(5);
        double[] factor = [.. Enumerable.Range(0, 36).Select(_ => random.NextDouble())];
        double Factor(int p, int q) => factor[6 * Math.Max(p, q) + Math.Min(p, q)] / 2;
        Complex TwoBody(int at)
        {
            (int p, int q, int r, int s) = V2RDM.Numerics.Tensor.Indices(at, 6);
            return m[p] - m[q] == m[s] - m[r] ? Factor(p, q) * Factor(s, r) : 1e-12;
        }

        Complex[] one =
        [
            .. Enumerable.Range(0, 36).Select(at => (Complex)(m[at / 6] == m[at % 6] ? -Factor(at / 6, at % 6) : 0)),
        ];
        Hamiltonian h = Hamiltonian.FromArrays(
            OrbitalKind.Restricted,
            one,
            [.. Enumerable.Range(0, 1296).Select(TwoBody)],
            4
        );
        Symmetry found = Symmetry.Find(h, 64, 1e-7, mostOthers: double.PositiveInfinity);
        Assert.Equal(5, found.Labels.Distinct().Count());
        Assert.InRange(found.Neglected, 1e-11, 1e-8);
        SolveOptions options = Under("DQGT1T2p") with { Tolerance = 1e-5 };
        Near(Solved(h, options with { UseSymmetry = false }).Energy, Solved(h, options).Energy, 2e-5);
        Near(Exact(h, Serial with { UseSymmetry = false }).Energy, Exact(h).Energy, 1e-8);
    }

    [Fact]
    public void FreeElectronsHaveAStepAndTheStructureFactorsOfAFermiSea()
    {
        Hamiltonian ring = Lattice("6", "a", u: 0, electrons: 4);
        foreach (
            LatticeObservables found in new CalculationResult[] { Solved(ring), Exact(ring) }.Select(result =>
                result.Lattice!
            )
        )
        {
            double[] charges = [0, 1 / 3.0, 2 / 3.0, 2 / 3.0, 2 / 3.0, 1 / 3.0];
            Assert.Equal([2, 0, 0, 0, 0, 2], found.MomentumDistribution, (a, b) => Math.Abs(a - b) < 1e-4);
            Assert.Equal(charges, found.ChargeStructureFactor, (a, b) => Math.Abs(a - b) < 1e-4);
            Assert.Equal(charges, found.SpinStructureFactor, (a, b) => Math.Abs(0.75 * a - b) < 1e-4);
            Near(1 / 9.0, found.DoubleOccupancy, 1e-4);
        }
    }

    [Fact]
    public void EachComponentOfAMultipletHasTheObservablesOfItsRdms()
    {
        SolveResult result = Solved(
            Lattice("3x3", "ap", u: 4, electrons: 8),
            Serial with
            {
                Spin = 1,
                Ms = 0,
                Tolerance = 1e-4,
            }
        );
        var analysis = new RdmAnalysis(result.Rdms, result.Spin, result.Ms);
        Near(0, analysis.Projection!.Value, 1e-8);
        Near(2.0 / 9, result.Lattice!.SpinStructureFactor[0], 1e-8);
        Near(9 * analysis.SpinCorrelations![0][0], result.Lattice.SpinStructureFactor.Sum(), 1e-8);
    }

    [Theory]
    [InlineData("--boundary open,open,open", "3 boundaries")]
    [InlineData("--boundary periodic --open", "conflicts")]
    [InlineData("--boundary twisted", "antiperiodic")]
    [InlineData("--t2 x", "--t2")]
    public void AWrongLatticeIsRefused(string words, string named)
    {
        Command run = Command.Run("solve --hubbard 3x3 --u 4 " + words);
        Assert.Equal(2, run.Code);
        Assert.Contains(named, run.Error);
    }

    [Theory]
    [InlineData("60x60", "sites would fit")]
    [InlineData("20x20 --open", "sites would fit")]
    [InlineData("1000x1000", "smaller")]
    public void ALatticeThatCannotFitIsRefusedAtOnce(string size, string named) =>
        Assert.Contains(named, Command.Run($"solve --u 4 --hubbard {size}").Error);

    [Fact]
    public void AGridOverTheFurtherTermsResumesAndIsDrawn()
    {
        using var scratch = new Scratch();
        const string Words = "solve --hubbard 3x2 --u 4 --t2 0,-0.2 --v 0,1 --json --resume --csv % --plot %";
        Command first = Command.Run(Words, scratch["grid.csv"], scratch["grid.svg"]);
        Assert.Equal(4, first.Lines.DistinctBy(line => (double)line["energy"]!).Count());
        Assert.Equal(first.Output, Command.Run(Words, scratch["grid.csv"], scratch["grid.svg"]).Output);
        Assert.Contains("V=1", File.ReadAllText(scratch["grid.svg"]));

        Assert.Contains(
            "Only the energy is bounded",
            Command.Run("solve --hubbard 3x3 --u 4 --plot %", scratch["maps.svg"]).Output
        );
        Assert.Contains("Spin factor S(q)", File.ReadAllText(scratch["maps.svg"]));
    }
}
