using System.Text.Json.Nodes;

namespace V2RDM.Tests.Cli;

public sealed class IrrepOutputTests : IDisposable
{
    private static readonly string Water = DataPath("h2o_sto3g");

    private readonly Scratch scratch = new();

    public void Dispose() => scratch.Dispose();

    [Fact]
    public void AllIrrepsMakeATableOfExcitationsAndALevelDiagram()
    {
        const string Words = "solve % --spin 0,1 --irrep all --point-group c2v --tolerance 1e-3 --fci --threads 1";
        Command run = Command.Run(Words + " --plot % --csv %", Water, scratch["levels.svg"], scratch["levels.csv"]);
        Assert.Equal(0, run.Code);
        Assert.Contains("S = 1, irrep 2 (B1)", run.Output);
        Assert.Contains("eV", run.Output);
        string picture = File.ReadAllText(scratch["levels.svg"]);
        Assert.All(["excitation energy (eV)", "irrep 4 (A2)", "DQG S = 1"], words => Assert.Contains(words, picture));

        // A run that is kept serves whoever names its irrep, in any way.
        JsonNode[] all = Command.Run(Words + " --csv % --resume --json", Water, scratch["levels.csv"]).Lines;
        Assert.Equal([1, 2, 3, 4, 1, 2, 3, 4], all.Select(line => (int)line["irrep"]!));
        Assert.All(all, line => Assert.True((double)line["lower_bound"]! <= (double)line["fci_energy"]!));
        JsonNode[] named = Command
            .Run(Words.Replace("all", "b2") + " --csv % --resume --json", Water, scratch["levels.csv"])
            .Lines;
        Assert.Equal([all[2].ToJsonString(), all[6].ToJsonString()], named.Select(line => line.ToJsonString()));
    }

    [Fact]
    public void BracketsOfIrrepsAreDrawnAsLevels()
    {
        const string Words = "solve % --spin 0,1 --irrep all --bracket --conditions DQG --plot %";
        Assert.Equal(0, Command.Run(Words, DataPath("h4_chain"), scratch["levels.svg"]).Code);
        string picture = File.ReadAllText(scratch["levels.svg"]);
        string[] expected = ["bounds on the excitation energy (eV)", "irrep 5", "S = 1", "best estimate, no bound"];
        Assert.All(expected, words => Assert.Contains(words, picture));
    }

    [Fact]
    public void AHeaderNamesThePointGroup()
    {
        File.WriteAllText(scratch["water"], File.ReadAllText(Water).Replace("ISYM=", "PNTGRP=C2V, ISYM="));
        JsonNode result = Assert.Single(
            Command.Run("fci % --irrep A2 --json --save %", scratch["water"], scratch["a2.h5"]).Lines
        );
        Assert.Equal((4, "A2"), ((int)result["irrep"]!, (string)result["irrep_name"]!));
    }

    [Theory]
    [InlineData("solve % --irrep B1", "--point-group")]
    [InlineData("solve % --irrep B7 --point-group C2v", "choose from A1, B1, B2, A2")]
    [InlineData("solve % --irrep 2 --point-group Oh", "choose from D2h")]
    [InlineData("solve % --irrep 1.5", "whole number")]
    [InlineData("solve % --irrep 7 --dry-run", "choose --irrep from 1, 2, 3, 4")]
    [InlineData("solve % --irrep 2 --conditions 3POS", "3-RDM")]
    [InlineData("fci % --roots 0", "--roots from 1")]
    [InlineData("fci % --roots 2 --cas 2,2 --optimize-orbitals", "only the lowest state")]
    public void ARefusalNamesItsRemedy(string words, string remedy)
    {
        Command run = Command.Run(words, Water);
        Assert.Equal(2, run.Code);
        Assert.Contains(remedy, run.Error);
    }

    [Fact]
    public void EachRootIsARunAndAMissingOneFails()
    {
        Command run = Command.Run("fci % --cas 2,2 --roots 4 --json --results %", Water, scratch["kept"]);
        Assert.Equal([0, 1, 2, 3], run.Lines.Select(line => (int)line["root"]!));
        double[] energies = [.. run.Lines[..3].Select(line => (double)line["energy"]!)];
        Assert.Equal(energies.Distinct().Order(), energies);
        Assert.Equal(2, run.Code);
        Assert.Contains("have only 3", run.Error);
        Assert.Equal(4, Directory.GetFiles(scratch["kept"]).Length);
    }

    [Fact]
    public void ALooseBoundIsMarked()
    {
        Command run = Command.Run("solve % --irrep 1,5 --tolerance 1e-3", DataPath("h6_chain"));
        Assert.Equal(2, run.Output.Split("LOOSE").Length - 1);
        Assert.Contains("--refine", run.Error);
        Assert.DoesNotContain("favour low spin", run.Output);
    }
}
