using System.Text.Json.Nodes;

namespace V2RDM.Tests.Cli;

/// <summary>What the tool says of lattices that are small, large, or not what they seem.</summary>
public class LatticeEdgeTests
{
    [Theory]
    [InlineData("fci --hubbard 6 --u 4 --nelec 4")]
    [InlineData("solve --hubbard 6 --u 2,4 --nelec 4 --tolerance 1e-3")]
    [InlineData("solve --hubbard 4 --u 2,4 --t2 0.5 --bracket --conditions DQG")]
    public void TheLowestSpinIsTakenWithANotice(string words)
    {
        Assert.Contains("a triplet may lie lower. Choose with --spin", Command.Run(words).Output);
        Assert.True((bool)Command.Run(words + " --json").Lines[0]["spin_assumed"]!);
        Assert.DoesNotContain("lie lower", Command.Run(words + " --spin 0").Output);
    }

    [Fact]
    public void WhereATheoremSparesTheNoticeNoSpinLiesLower()
    {
        var random = new Random(3);
        int[][] shapes =
        [
            [3],
            [4],
            [5],
            [6],
            [2, 2],
            [2, 3],
        ];
        int proved = 0;
        for (int trial = 0; trial < 150; trial++)
        {
            var model = new HubbardLattice(shapes[random.Next(shapes.Length)], 20 * random.NextDouble() - 5)
            {
                T2 = random.Next(3) == 0 ? random.NextDouble() : 0,
                V = random.Next(3) == 0 ? 4 * random.NextDouble() : 0,
                Boundaries = [(Boundary)random.Next(3)],
            };
            int sites = model.Lengths.Aggregate((a, b) => a * b);
            Hamiltonian h = model.ToHamiltonian(random.Next(2) == 0 ? sites : random.Next(1, 2 * sites));
            if (!h.Origin.Lattice!.GroundStateHasLowestSpin(h.Electrons))
                continue;
            Near(Exact(h, Serial with { AnySpin = true }).Energy, Exact(h).Energy, 1e-8);
            proved++;
        }

        Assert.InRange(proved, 40, 120);
    }

    [Theory]
    [InlineData("--hubbard 2x3", "(open (two sites) x periodic, U")]
    [InlineData("--hubbard 3x3 --nelec 2", "(periodic, U")]
    [InlineData("--hubbard 2x3 --open", "(open, U")]
    public void ADirectionOfTwoSitesIsCalledOpen(string lattice, string description) =>
        Assert.Contains(description, Command.Run($"fci {lattice} --u 4").Output);

    [Theory]
    [InlineData("--hubbard 4 --t2 0.3 --boundary antiperiodic", "t2 cancels")]
    [InlineData("--hubbard 2 --t2 0.3", "t2 has no effect")]
    [InlineData("--hubbard 3 --t2 0.3", "t2 only changes t")]
    [InlineData("--hubbard 2x3 --boundary antiperiodic", "antiperiodic boundary has no effect")]
    public void AParameterThatAShortDirectionDefeatsGetsOneWarning(string lattice, string warning)
    {
        string[] said = Command
            .Run($"fci {lattice} --u 2,4 --quiet")
            .Error.Split('\n', StringSplitOptions.RemoveEmptyEntries);
        Assert.Contains(warning, Assert.Single(said));
    }

    [Fact]
    public void AnOrdinarySecondHoppingGetsNoWarning() =>
        Assert.Empty(Command.Run("fci --hubbard 4 --t2 0.3 --u 4 --quiet").Error);

    [Theory]
    [InlineData("fci --hubbard 40x40 --u 4", "past the limit of 64")]
    [InlineData("solve --hubbard 40x40 --u 4 --fci", "past the limit of 64")]
    [InlineData("solve --hubbard 6 --u 0:900:1 --t2 0:900:1 --v 0:900:1 --dry-run", "This grid has")]
    [InlineData("solve --hubbard 6 --u 0:9000:1 --nelec 1:9000:1", "This grid has")]
    public void WhatIsFarTooLargeIsRefused(string words, string reason)
    {
        Command command = Command.Run(words);
        Assert.Equal(2, command.Code);
        Assert.Contains(reason, command.Error);
    }

    /// <summary>The file has five arrays of n⁴ numbers, and the RDM that they are taken from has two more.</summary>
    [Fact]
    public void TheEstimateOfMemoryCountsWhatIsSaved()
    {
        using var scratch = new Scratch();
        const string Words = "solve --hubbard 8x6 --u 4 --dry-run --json";
        JsonNode plain = Command.Run(Words).Lines[0];
        JsonNode saving = Command.Run(Words + " --save %", scratch["r.h5"]).Lines[0];
        double added = (long)saving["memory_bytes"]! - (long)plain["memory_bytes"]!;
        Assert.InRange(added / (sizeof(double) * Math.Pow(48, 4)), 7, 14);
    }
}
