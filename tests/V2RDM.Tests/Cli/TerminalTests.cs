using System.Text.Json.Nodes;

namespace V2RDM.Tests.Cli;

public sealed class TerminalTests : IDisposable
{
    private readonly Scratch scratch = new();

    public void Dispose() => scratch.Dispose();

    [Theory]
    [InlineData("solve % % --spin 0,1 --conditions DQ,DQG --fci")]
    [InlineData("solve % % --spin 0,1 --conditions DQG --bracket")]
    [InlineData("solve % --conditions DQG,DQGT2p --dry-run")]
    [InlineData("solve --hubbard 4 --u 0:4:2 --nelec 3,4 --fci")]
    [InlineData("solve --hubbard 6 --u 4 --fci --max-iterations 20")]
    public void EverythingFitsTheScreenAndNoNumberIsLost(string words)
    {
        string[] files = [DataPath("n2_cas66_r1.1"), DataPath("n2_cas66_r2.0")];
        string screen = Command.OnScreen(words, files).Output;
        AssertFits(screen);

        static bool IsEnergy(string word) => word.StartsWith('-') && word.Contains('.') && word.Length > 8;
        string[] energies = [.. Command.Run(words, files).Output.Split(' ', '\n').Where(IsEnergy)];
        Assert.All(energies, energy => Assert.Contains(energy, screen));
    }

    [Theory]
    [InlineData("sovle %", "did you mean solve?")]
    [InlineData("solve % --tolerence 1e-3", "did you mean --tolerance?")]
    [InlineData("solve % --tol=1e-3", "did you mean --tolerance?")]
    [InlineData("analyze % --adit", "did you mean --audit?")]
    [InlineData("fci % --conditions DQG", "an option of solve")]
    [InlineData("solve % --irrep 2", "choose --irrep from 1, 5")]
    [InlineData("solve % --csv --json", "--csv needs a value")]
    [InlineData("solve % --spin 0 --ms 1", "choose --ms 0,")]
    [InlineData("solve --hubbard 4 --u 0:8:-2", "FROM:TO:STEP")]
    [InlineData("solve --hubbard 4 --u 0:8:1e-9", "at most")]
    [InlineData("solve % --cas 3,2", "whole frozen orbitals")]
    [InlineData("solve % --cas 2,4", "from 1 to 3 orbitals")]
    [InlineData("solve % --cas 2,2 --frozen 1", "chooses the orbitals itself")]
    public void AMistakeGetsItsRemedy(string words, string remedy)
    {
        Command command = Command.Run(words, DataPath("h4_chain"));
        Assert.Equal(2, command.Code);
        Assert.Contains(remedy, command.Error);
    }

    [Theory]
    [InlineData("fci --hubbard 4 --u 0:0.3:0.1,8", "u", "0 0.1 0.2 0.3 8")]
    [InlineData("fci --hubbard 4 --u 4 --nelec 2:4", "nelec", "2 3 4")]
    [InlineData("fci --hubbard 4 --u 4 --nelec 3,4,6 --spin all", "spin", "0.5 1.5 0 1 2 0 1")]
    [InlineData("fci % --cas 2,2 --spin all", "spin", "0 1")]
    [InlineData("solve % --conditions PQG,pqg+t2'", "conditions", "DQG DQGT2p")]
    public void WhatPeopleTypeIsTaken(string words, string key, string values)
    {
        JsonNode[] runs = Command.Run(words + " --json", DataPath("h4_chain")).Lines;
        Assert.Equal(values, string.Join(' ', runs.Select(run => run[key])));
        Assert.All(runs, run => Assert.Equal("converged", (string?)run["status"]));
    }

    [Fact]
    public void OneOfSeveralFillingsIsTheSameRunAsAlone()
    {
        JsonNode[] Scan(string counts) =>
            Command.Run($"fci --hubbard 4 --u 4 --nelec {counts} --json --resume --results %", scratch["done"]).Lines;

        JsonNode alone = Scan("4").Single();
        Assert.Equal([false, true], Scan("2,4").Select(run => JsonNode.DeepEquals(run, alone)));
    }

    [Fact]
    public void FciTakesATolerance()
    {
        JsonNode Fci(string more) => Command.Run($"fci --hubbard 8 --u 4 --json {more}").Lines.Single();

        JsonNode loose = Fci("--tolerance 1e-4");
        JsonNode tight = Fci("");
        Near((double)tight["energy"]!, (double)loose["energy"]!, 1e-4);
        Assert.True((int)loose["iterations"]! < (int)tight["iterations"]!);
    }

    [Theory]
    [InlineData("solve --hubbard 2 --u 4 --fci")]
    [InlineData("solve --hubbard 2 --u 4 --spin 0,1")]
    [InlineData("analyze %")]
    public void ALatticeSpeaksOfItsHoppingAndItsSites(string words)
    {
        Command.Run("fci --hubbard 2 --u 4 --save %", scratch["r.h5"]);
        string text = Command.Run(words, scratch["r.h5"]).Output;
        Assert.Matches(@"per site[\s\S]* -0\.414213", text);
        Assert.DoesNotMatch("Eh|kcal|SCF", text);
    }

    [Fact]
    public void AnalyzeLeadsWithItsVerdict()
    {
        Command.Run("solve % --save %", DataPath("h6_chain"), scratch["good.h5"]);
        string good = Command.OnScreen("analyze %", scratch["good.h5"]).Output;
        Assert.Matches("^Verdict +no violation", good);
        Assert.Matches(@"Trace conditions +(\d+) of \1 hold", good);
        Assert.DoesNotMatch("estimate|trace of", good);
        AssertFits(good);
        Assert.Contains("trace of", Command.Run("analyze % --traces", scratch["good.h5"]).Output);

        Command.Run("solve % --conditions D --save %", DataPath("h6_chain"), scratch["bad.h5"]);
        string bad = Command.OnScreen("analyze % --audit", scratch["bad.h5"]).Output;
        Assert.Matches(@"^Verdict +NOT[\s\S]*Q \S+ \(NEGATIVE\)", bad);
        AssertFits(bad);
    }

    /// <summary>Only a path may be too long, since it is never broken.</summary>
    private static void AssertFits(string screen) =>
        Assert.All(screen.Split('\n'), line => Assert.True(line.Length <= 80 || !line.Trim().Contains(' '), line));
}
