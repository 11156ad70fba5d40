using System.Text.Json.Nodes;
using V2RDM.Numerics;

namespace V2RDM.Tests.Correlation;

public class Ac0Tests
{
    private static FciOptions Correlated(int frozen, int active) =>
        new()
        {
            ActiveSpace = new(frozen, active),
            Correlation = CorrelationMethod.Ac0,
            Threads = 1,
        };

    private static double Correlation(Hamiltonian h, FciOptions options) => Exact(h, options).CorrelationEnergy!.Value;

    [Theory]
    [InlineData(3, 2, 0)]
    [InlineData(5, 3, 0)]
    [InlineData(4, 1, 2)]
    public void AFullOrEmptyActiveSpaceGivesMp2(int frozen, int active, int uncorrelated)
    {
        Hamiltonian water = Data("h2o_631g");
        Integrals g = water.Integrals;
        double Level(int p) =>
            (g[p, p] + Enumerable.Range(0, 5).Select(i => 2 * g[p, p, i, i] - g[p, i, i, p]).Sum()).Real;
        double expected = 0;
        foreach ((int i, int j) in AllPairs([.. Enumerable.Range(uncorrelated, 5 - uncorrelated)]))
        {
            foreach ((int a, int b) in AllPairs([.. Enumerable.Range(5, 8)]))
                expected +=
                    (g[a, i, b, j] * (2 * g[a, i, b, j] - g[a, j, b, i])).Real
                    / (Level(i) + Level(j) - Level(a) - Level(b));
        }

        FciResult result = Exact(water, Correlated(frozen, active) with { Uncorrelated = uncorrelated });
        Near(expected, result.CorrelationEnergy!.Value, 1e-8);
        Assert.Empty(result.Warnings);
    }

    [Theory]
    [InlineData("h6_chain", 1, 4, 0)]
    [InlineData("h6_chain", 1, 4, 2)]
    [InlineData("nh2_sto3g", 2, 4, 1)]
    public void ItIsTheSlopeOfTheAdiabaticConnection(string name, int frozen, int active, int twiceSpin)
    {
        FciResult result = Exact(Data(name), Correlated(frozen, active) with { Spin = Halves(twiceSpin) });
        Near(new SlowAc0(Data(name), frozen, result.Rdms).Energy(), result.CorrelationEnergy!.Value, 1e-7);
    }

    [Fact]
    public void NitrogenHasTheValueOfAnIndependentProgram()
    {
        FciOptions options = Correlated(0, 1) with
        {
            ActiveSpace = ActiveSpace.AroundFermiLevel(6, 6),
            OptimizeOrbitals = true,
        };
        FciResult result = Exact(Data("n2_ccpvdz_all"), options);
        Near(-0.15553, result.CorrelationEnergy!.Value, 1e-4);
        Assert.Empty(result.Warnings);
    }

    [Fact]
    public void TwoFragmentsHaveTheSumOfTheirEnergies()
    {
        (Integrals left, Integrals right) = (Data("h2o_sto3g").Integrals, Data("h4_chain").Integrals);
        Complex OneBody(int p, int q) =>
            Math.Max(p, q) < 7 ? left[p, q]
            : Math.Min(p, q) >= 7 ? right[p - 7, q - 7]
            : 0;
        Complex TwoBody(int p, int q, int r, int s)
        {
            int[] all = [p, q, r, s];
            return all.Max() < 7 ? left[p, q, r, s]
                : all.Min() >= 7 ? right[p - 7, q - 7, r - 7, s - 7]
                : 0;
        }

        var both = new Hamiltonian(OrbitalKind.Restricted, left.Derive(11, OneBody, TwoBody), 0, 14);
        double together = Correlation(both, Correlated(0, 1) with { ActiveSpace = new([0, 1, 2, 7], [3, 4, 5, 8, 9]) });
        Near(
            Correlation(Data("h2o_sto3g"), Correlated(3, 3)) + Correlation(Data("h4_chain"), Correlated(1, 2)),
            together,
            1e-7
        );
    }

    [Fact]
    public void RotationsWithinEachSpaceAndThreadsChangeNothing()
    {
        Hamiltonian water = Data("h2o_631g_stretched");
        var random = new Random(3);
        Matrix mixing = Matrix
            .Over([.. Enumerable.Range(0, 169).Select(_ => random.NextDouble())], 13, 13)
            .Symmetrised();
        Matrix rotation = Eigensolver
            .DecomposeByBlocks(
                mixing,
                [
                    [0, 1, 2],
                    [3, 4, 5, 6],
                    [7, 8, 9, 10, 11, 12],
                ]
            )
            .Vectors;
        FciOptions options = Correlated(3, 4) with { Uncorrelated = 1 };
        double plain = Correlation(water, options);
        Near(plain, Correlation(water.Rotate(rotation), options), 1e-8);
        Assert.Equal(plain, Correlation(water, options with { Threads = 3 }));
    }

    [Fact]
    public void CancellingItKeepsTheSolve()
    {
        using var source = new CancellationTokenSource();
        void StopAtCorrelation(Iterate step)
        {
            if (step.CorrelatedShare is not null)
                source.Cancel();
        }

        FciResult result = Calculation.Fci(
            Data("h2o_631g"),
            Correlated(3, 4),
            new Observer(StopAtCorrelation),
            source.Token
        );
        Assert.Equal((Status.Converged, null), (result.Status, result.CorrelatedEnergy));
        Assert.Contains("interrupted", result.CorrelationRefusal!.ToString());
    }

    [Theory]
    [InlineData("--correlation ac0", "there are none")]
    [InlineData("--frozen 0 --correlation ac0", "there are none")]
    [InlineData("--cas 4,4 --correlation ac0 --uncorrelated 4", "--uncorrelated from 0 to 3")]
    [InlineData("--cas 4,4 --uncorrelated 1", "--correlation")]
    [InlineData("--cas 4,4 --correlation pt2", "ac0")]
    [InlineData("--cas 4,4 --correlation ac0 --field 0,0,1 --dry-run", "real restricted")]
    public void WhatIsImpossibleIsRefusedBeforeTheSolve(string words, string named)
    {
        Command run = Command.Run("solve % " + words, DataPath("h2o_sto3g"));
        Assert.Equal((2, ""), (run.Code, run.Output));
        Assert.Contains(named, run.Error);
    }

    [Fact]
    public void ABadCoreIsRefusedAndTheSolveIsKept()
    {
        using var scratch = new Scratch();
        Command run = Command.Run(
            "solve % --frozen 1,2,3,6 --active 4,5 --correlation ac0 --json --save %",
            DataPath("h2o_sto3g"),
            scratch["kept.h5"]
        );
        JsonNode line = Assert.Single(run.Lines);
        Assert.Equal((2, "converged", null), (run.Code, (string?)line["status"], line["correlated_energy"]));
        Assert.Contains("negative", (string?)line["correlation_error"]);
        Assert.Equal((double)line["energy"]!, ResultFile.Read(scratch["kept.h5"]).Energy);
    }

    [Fact]
    public void AGridShowsItAsNoBoundAndResumes()
    {
        using var scratch = new Scratch();
        const string Words = "solve % --cas 4,4 --spin 0,1 --correlation ac0 --fci --resume --csv % --plot % --save %";
        string[] paths = [DataPath("h2o_631g"), scratch["runs.csv"], scratch["gap.svg"], scratch["run.h5"]];
        Command first = Command.Run(Words, paths);
        Assert.Contains("not optimised", first.Error);
        Assert.Matches("AC0 gap[^$]*no bound[^$]*DQGT2p", first.Output);
        Assert.Contains("DQG + AC0", File.ReadAllText(paths[2]));

        Command again = Command.Run(Words + " --json", paths);
        Assert.DoesNotContain("not optimised", again.Error);
        JsonNode line = again.Lines[0];
        Assert.Equal((double)line["energy"]! + (double)line["correlation_energy"]!, (double)line["correlated_energy"]!);
        Assert.Equal((double)line["correlation_energy"]!, ResultFile.Read((string)line["saved"]!).CorrelationEnergy);
    }

    [Fact]
    public void ADryRunCountsIt()
    {
        SolveOptions plain = Serial with { ActiveSpace = new(4, 6) };
        ProblemSize without = Calculation.Estimate(Data("n2_ccpvdz_all"), plain);
        ProblemSize with = Calculation.Estimate(
            Data("n2_ccpvdz_all"),
            plain with
            {
                Correlation = CorrelationMethod.Ac0,
            }
        );
        Assert.True(with.MemoryBytes > without.MemoryBytes && with.TypicalTime > without.TypicalTime);
    }

    [Fact]
    public void TheEntropyOfTheDimerFollowsFromItsDoubleOccupancy()
    {
        double pairs = (1 - 1 / Math.Sqrt(2)) / 4;
        double expected = -2 * pairs * Math.Log(pairs) - 2 * (0.5 - pairs) * Math.Log(0.5 - pairs);
        Hamiltonian dimer = HubbardModel.Create([2], u: 4);
        Assert.All(Exact(dimer).Rdms.OrbitalEntropies(), entropy => Near(expected, entropy, 1e-8));

        // Spins that a field has turned along x are not entangled.
        Assert.All(Exact(dimer.WithField(9, 0, 0)).Rdms.OrbitalEntropies(), entropy => Near(0, entropy, 1e-6));
    }
}
