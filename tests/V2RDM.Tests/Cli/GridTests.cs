using System.Text.Json.Nodes;
using System.Xml.Linq;
using V2RDM.Cli;

namespace V2RDM.Tests.Cli;

public sealed class GridTests : IDisposable
{
    private readonly Scratch scratch = new();

    public void Dispose() => scratch.Dispose();

    [Fact]
    public void ALadderShowsGapsInThreeUnitsWithItsCaveat()
    {
        // The triplet of the Hubbard dimer, here read as a molecule, lies at 0, and its singlet at 2 − √8.
        string table = Command.Run("solve % --spin 0,1", DataPath("dialects/commas")).Output;
        Assert.Matches(@"828\.427 \| +22\.5427 \| +519\.85", table);
        Assert.Contains("not itself a bound", table);
    }

    [Fact]
    public void ACurveShowsItsNonParallelityError() =>
        Assert.Contains(
            "DQG S = 0: 13.239 mEh",
            Command.Run("solve % % --fci", DataPath("n2_cas66_r1.1"), DataPath("n2_cas66_r2.0")).Output
        );

    [Fact]
    public void OneFailedRunDoesNotStopTheOthers()
    {
        Command command = Command.Run("fci missing % --spin 5,0 --json", DataPath("h4_chain"));
        Assert.Equal(2, command.Code);
        Assert.Equal(
            ["failed", "failed", "failed", "converged"],
            command.Lines.Select(line => (string)line["status"]!)
        );
    }

    [Fact]
    public void ResumingSkipsOnlyWhatIsDone()
    {
        JsonNode[] Scan(string more) => Command.Run($"solve --hubbard 4 --json --csv % {more}", scratch["t.csv"]).Lines;
        JsonNode[] first = Scan("--u 1,2");
        JsonNode[] cut = Scan("--u 3 --resume --max-iterations 2");
        JsonNode[] second = Scan("--u 1,2,3 --resume");
        Assert.True(JsonNode.DeepEquals(first[1], second[1]));
        Assert.Equal(("iteration-limit", "converged"), ((string?)cut[0]["status"], (string?)second[2]["status"]));
        Assert.NotEqual((string?)first[0]["key"], (string?)Scan("--u 1 --resume --t 2")[0]["key"]);
        Assert.Equal(1 + 4, File.ReadAllLines(scratch["t.csv"]).Length);
    }

    [Fact]
    public void AChangedInputIsRunAgain()
    {
        double Energy(string name)
        {
            File.Copy(DataPath(name), scratch["in"], overwrite: true);
            return (double)
                Command.Run("fci % --json --resume --results %", scratch["in"], scratch["done"]).Lines.Single()[
                    "energy"
                ]!;
        }

        Assert.NotEqual(Energy("n2_cas66_r1.1"), Energy("n2_cas66_r2.0"));
    }

    [Fact]
    public void ShardsCoverTheGridOnceAndAFinalCallMergesThem()
    {
        const string Words = "fci --hubbard 4 --u 1,2,3,4,5 --spin 0,1 --json --results %";
        JsonNode[] RunRank(char rank)
        {
            var variables = new Dictionary<string, string> { ["PMI_RANK"] = rank.ToString(), ["PMI_SIZE"] = "3" };
            return Command.RunWith(variables, [], Words + " --shard auto", scratch["done"]).Lines;
        }

        JsonNode[] shards = [.. "012".SelectMany(RunRank)];
        JsonNode[] merged = Command.Run(Words + " --resume", scratch["done"]).Lines;
        Assert.Equal(10, merged.Length);
        Assert.Equal(shards, merged, JsonNode.DeepEquals);
    }

    [Theory]
    [InlineData("OMPI_COMM_WORLD_RANK=1 OMPI_COMM_WORLD_SIZE=4", 1, 4)]
    [InlineData("SLURM_PROCID=2 SLURM_STEP_NUM_TASKS=3", 2, 3)]
    [InlineData(
        "SLURM_PROCID=0 SLURM_NTASKS=8 SLURM_ARRAY_TASK_ID=5 SLURM_ARRAY_TASK_MIN=1 SLURM_ARRAY_TASK_MAX=7 "
            + "SLURM_ARRAY_TASK_STEP=2",
        2,
        4
    )]
    [InlineData("PMI_RANK=1 PMI_SIZE=2 SLURM_ARRAY_TASK_ID=2 SLURM_ARRAY_TASK_MIN=0 SLURM_ARRAY_TASK_MAX=2", 5, 6)]
    public void TheShardComesFromTheLauncher(string variables, int index, int count)
    {
        IEnumerable<string[]> pairs = variables.Split(' ').Select(pair => pair.Split('='));
        Dictionary<string, string> environment = pairs.ToDictionary(pair => pair[0], pair => pair[1]);
        Assert.Equal(new Shard(index, count), Shard.Parse("auto", environment.GetValueOrDefault));
    }

    [Fact]
    public void AFileNameStaysTextEverywhere()
    {
        const string Name = "=[red]a,'b' &_{c}.fcidump";
        File.Copy(DataPath("h4_chain"), scratch[Name]);
        Command command = Command.Run("fci % --spin 0,1 --plot %", scratch[Name], scratch["p.svg"]);
        Assert.Contains(Name, command.Output);
        Assert.Contains(XElement.Load(scratch["p.svg"]).Descendants(), element =>
            !element.HasElements && element.Value.Replace("\u200B", "").EndsWith(Name, StringComparison.Ordinal)
        );

        Command.Run("fci % % --csv %", "=1+\"2\"", "@x", scratch["t.csv"]);
        Assert.Equal(
            ["\"'=1+\"\"2\"\"\"", "'@x"],
            File.ReadLines(scratch["t.csv"]).Skip(1).Select(line => line.Split(',')[0])
        );
        Assert.Equal("=1+\"2\"", (string?)CsvTable.Read(scratch["t.csv"])[0]["input"]);
    }

    [Theory]
    [InlineData("--u 4", "natural occupation")]
    [InlineData("--u 2,4,8 --fci", "error against FCI (t)")]
    [InlineData("--u 4 --spin 0,1,2", "S = 2")]
    public void ThePictureFitsTheRun(string words, string label)
    {
        Assert.Equal(0, Command.Run($"solve --hubbard 4 {words} --plot %", scratch["p.svg"]).Code);
        Assert.Contains(XElement.Load(scratch["p.svg"]).Descendants(), element => element.Value == label);
    }
}
