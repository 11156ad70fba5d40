using System.Text.Json.Nodes;
using System.Xml.Linq;

namespace V2RDM.Tests.Cli;

public class BracketTests
{
    [Fact]
    public void ASmallProblemIsClosedByFciAndThreePositivity()
    {
        JsonNode result = Command
            .Run("solve % --bracket --json --threads 1 --time-limit 3600", DataPath("h6_chain"))
            .Lines.Single();
        Assert.Equal(("fci", "3POS"), ((string?)result["upper_bound_method"], (string?)result["conditions"]));
        Near(Exact(Data("h6_chain")).Energy, (double)result["upper_bound"]!, 1e-9);
        Assert.InRange((double)result["upper_bound"]! - (double)result["lower_bound"]!, 0, 5e-5);
        Assert.Matches(
            @"The exact energy lies between -2\.996\d+ and -2\.995\d+ \(0\.4\d+ mEh\)",
            Command.Run("solve % --bracket --conditions DQGT2p --tolerance 1e-6", DataPath("h6_chain")).Output
        );
    }

    [Fact]
    public void CancellingReturnsBothBoundsSoFar()
    {
        using var source = new CancellationTokenSource();
        var observer = new Observer(report =>
        {
            if (report.UpperBound is not null)
                source.Cancel();
        });
        SolveResult result = Calculation.Solve(
            Data("n2_631g"),
            Serial with
            {
                Bracket = true,
                Time = StagedTime.Stopped,
            },
            observer,
            source.Token
        );
        Assert.Equal((Status.Cancelled, UpperBoundMethod.SelectedCi), (result.Status, result.UpperBound!.Method));
        Assert.InRange(-109.102985, result.LowerBound, result.UpperBound.Energy);
    }

    [Theory]
    [InlineData("DQGT2p", "the triplet is the lowest of these, by at least")]
    [InlineData("D", "the order is not decided")]
    public void TheTableSaysWhatIsProvedOfTheOrder(string conditions, string verdict)
    {
        using var scratch = new Scratch();
        Command command = Command.Run(
            $"solve % --spin 0,1 --bracket --conditions {conditions} --tolerance 1e-3 --plot %",
            DataPath("ch2_sto3g"),
            scratch["l.svg"]
        );
        Assert.Equal(0, command.Code);
        Assert.Contains(verdict, command.Output);
        Assert.Matches(@"gap -?[\d.]+ to [\d.]+ mEh", XDocument.Load(scratch["l.svg"]).Root!.Value);
    }

    [Fact]
    public void AGridResumesAndSavesItsBrackets()
    {
        using var scratch = new Scratch();
        const string Words =
            "solve --hubbard 4 --u 2,4 --bracket --threads 1 --json --csv % --resume --save % --plot %";
        string[] paths = [scratch["t.csv"], scratch["r.h5"], scratch["c.svg"]];
        JsonNode[] first = Command.Run(Words, paths).Lines;
        JsonNode[] again = Command.Run(Words, paths).Lines;
        Assert.All(first.Zip(again), pair => Assert.True(JsonNode.DeepEquals(pair.First, pair.Second)));
        Assert.Equal((double?)first[1]["upper_bound"], ResultFile.Read((string)first[1]["saved"]!).UpperBound);
        Assert.Contains("<polygon", File.ReadAllText(scratch["c.svg"]));

        // Conditions that were asked for make another run than those that were chosen.
        Assert.Equal("DQG", (string?)Command.Run(Words + " --conditions DQG", paths).Lines[0]["conditions"]);
    }

    [Fact]
    public void AStoppedLowerSideStillMakesABracket()
    {
        Command command = Command.Run(
            "solve % --bracket --conditions DQG --max-iterations 10 --method boundary-point --json",
            DataPath("h2o_sto3g")
        );
        Assert.Equal((0, "iteration-limit"), (command.Code, (string?)command.Lines[0]["status"]));
        Assert.NotNull(command.Lines[0]["upper_bound"]);
    }

    [Fact]
    public void OptimisedOrbitalsAreThoseOfBothSides()
    {
        Hamiltonian h = Data("h2o_631g");
        SolveResult result = Solved(
            h,
            Serial with
            {
                Bracket = true,
                Time = StagedTime.Stopped,
                ActiveSpace = new(3, 4),
                OptimizeOrbitals = true,
            }
        );
        Near(Exact(result.Hamiltonian).Energy, result.UpperBound!.Energy, 1e-9);
        Assert.NotNull(result.OrbitalRotation);
        Assert.Contains(
            "final orbitals only",
            Command.Run("solve % --bracket --frozen 3 --active 4 --optimize-orbitals", DataPath("h2o_631g")).Output
        );
    }

    [Fact]
    public void ASpinDependentHamiltonianGetsFciOrARefusal()
    {
        SolveOptions options = Serial with { Bracket = true, Conditions = Conditions.DQG };
        Assert.Equal(UpperBoundMethod.Fci, Solved(Data("h4_chain").WithField(0.1, 0, 0), options).UpperBound!.Method);
        Assert.Contains("spin-free", Refusal(() => Calculation.Solve(Data("n2_ccpvdz").WithField(0.1, 0, 0), options)));
    }

    [Fact]
    public void WeakerConditionsAreChosenWhereT2PrimeWouldTakeTooLong() =>
        Assert.Equal(
            Conditions.DQG,
            Calculation
                .Estimate(Data("h30_chain"), Serial with { Bracket = true, TimeLimit = TimeSpan.FromSeconds(0.2) })
                .Conditions
        );

    [Fact]
    public void AnFciThatIsTooLargePointsToTheBracket() =>
        Assert.Contains("--bracket", Command.Run("solve % --fci", DataPath("n2_ccpvdz")).Error);
}
