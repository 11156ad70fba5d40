using System.Text.Json.Nodes;

namespace V2RDM.Tests.Cli;

public sealed class RefinementOutputTests : IDisposable
{
    private const string Ladder = "solve % --spin 0,1 --tolerance 1e-4 --threads 1 --quiet";

    private readonly Scratch scratch = new();
    private readonly string input = DataPath("h6_chain");

    public void Dispose() => scratch.Dispose();

    [Fact]
    public void ItIsKeptAndResumedWithItsRun()
    {
        const string Words = Ladder + " --refine --inner-orbitals 4 --json --resume --csv % --save % --plot %";
        string[] paths = [input, scratch["runs.csv"], scratch["run.h5"], scratch["ladder.svg"]];
        Command first = Command.Run(Words, paths);
        JsonNode triplet = first.Lines[1];

        Assert.Equal((0, first.Output), (first.Code, Command.Run(Words, paths).Output));
        Assert.Equal(4, (int)triplet["inner_orbitals"]!);
        Near((double)triplet["energy"]! + (double)triplet["refinement"]!, (double)triplet["refined_energy"]!);
        Assert.True((double)triplet["refinement_spread"]! > 0);
        Assert.Equal((double)triplet["refined_energy"]!, ResultFile.Read((string)triplet["saved"]!).RefinedEnergy);
        Assert.Contains("DQG, refined", File.ReadAllText(scratch["ladder.svg"]));
    }

    [Fact]
    public void ARunWithoutItIsNotTakenForOneWithIt()
    {
        Command.Run(Ladder + " --csv %", input, scratch["runs.csv"]);
        Command refined = Command.Run(Ladder + " --refine --json --resume --csv %", input, scratch["runs.csv"]);
        Assert.All(refined.Lines, run => Assert.NotNull(run["refined_energy"]));
    }

    [Fact]
    public void ATableHasItsGapOrSaysWhatAGapIsWorth()
    {
        double[] exact = [.. Command.Run("fci % --spin 0,1 --json", input).Lines.Select(run => (double)run["energy"]!)];
        string gap = FormattableString.Invariant($"{1000 * (exact[1] - exact[0]):F3}");
        string refined = Command.Run(Ladder + " --refine", input).Output;
        string bracketed = Command.Run(Ladder + " --bracket --upper fci --conditions DQG", input).Output;

        Assert.Contains("favour low spin", Command.Run(Ladder, input).Output);
        Assert.DoesNotContain("favour low spin", refined + bracketed);
        Assert.Contains(gap, refined);
        Assert.Contains("an estimate, and no bound", refined);
        Assert.Matches("best estimate", bracketed);
        Assert.Contains(FormattableString.Invariant($" {1000 * (exact[1] - exact[0]):F1}"), bracketed);
    }

    [Fact]
    public void TheSummaryAndTheDryRunNameIt()
    {
        Assert.Matches(@"Refined energy.*\(an estimate, no bound\)", Command.Run("solve % --refine", input).Output);
        Assert.Contains("by FCI in up to 6 orbitals", Command.Run("solve % --refine --dry-run", input).Output);
    }

    [Fact]
    public void AMissingRefinementIsNoSuccess()
    {
        Command stopped = Command.Run("solve % --refine --max-iterations 3 --json", input);
        Assert.Equal(3, stopped.Code);
        Assert.Contains("did not converge", (string)stopped.Lines[0]["refinement_error"]!);
        Assert.Null(stopped.Lines[0]["refined_energy"]);
    }
}
