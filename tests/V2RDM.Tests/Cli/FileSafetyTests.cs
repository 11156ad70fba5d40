using System.Text.Json.Nodes;
using V2RDM.Cli;

namespace V2RDM.Tests.Cli;

public sealed class FileSafetyTests : IDisposable
{
    private const string Dimer = "--hubbard 2 --u 4";

    private readonly Scratch scratch = new();

    public void Dispose() => scratch.Dispose();

    [Theory]
    [InlineData("--results")]
    [InlineData("--csv")]
    public void ASavedFileStaysThatOfItsRun(string store)
    {
        JsonNode[] Scan(string u) =>
            Command
                .Run($"fci --hubbard 4 --u {u} --json --resume {store} % --save %", scratch["done"], scratch["r.h5"])
                .Lines;

        JsonNode[] first = Scan("2,4");
        JsonNode[] second = Scan("1,2,4");
        Assert.Equal(first, second[1..], JsonNode.DeepEquals);
        Assert.All(second, run => Assert.Equal((double)run["energy"]!, ResultFile.Read((string)run["saved"]!).Energy));
    }

    [Fact]
    public void ARunWhoseFileWasReplacedIsDoneAgain()
    {
        Command Save(int u) =>
            Command.Run(
                $"fci --hubbard 4 --u {u} --json --resume --results % --save %",
                scratch["done"],
                scratch["r.h5"]
            );

        double energy = (double)Save(2).Lines.Single()["energy"]!;
        Save(4);
        Assert.Contains("no longer holds", Save(2).Error);
        Assert.Equal(energy, ResultFile.Read(scratch["r.h5"]).Energy);
    }

    [LinuxFact]
    public void AnInputIsKnownUnderAnyName()
    {
        File.Copy(DataPath("h4_chain"), scratch["real"]);
        Shell("ln -s real soft; ln real hard; ln -s . here");
        foreach ((string input, string output) in AllPairs<string>(["real", "soft", "hard", "here/real"]))
            Assert.Contains("would overwrite", Command.Run("fci % --csv %", scratch[input], scratch[output]).Error);
        Assert.Contains(
            "would overwrite",
            Command.Run($"fci {Dimer} --csv % --save %", scratch["new"], scratch["here/new"]).Error
        );
        Assert.Equal(File.ReadAllText(DataPath("h4_chain")), File.ReadAllText(scratch["real"]));
    }

    [LinuxFact]
    public void ALogIsAddedTo()
    {
        string dump = Command.Run($"convert {Dimer}").Output;
        string convert = $"v2rdm convert {Dimer} --output";
        Shell($"echo a > log; {convert} /dev/stdout >> log; {convert} /dev/fd/3 3>> log");
        Shell($"(echo a; {convert} /dev/stdout; echo b) > fresh");
        Assert.Equal($"a\n{dump}{dump}", File.ReadAllText(scratch["log"]));
        Assert.Equal($"a\n{dump}b\n", File.ReadAllText(scratch["fresh"]));
    }

    [LinuxFact]
    public void PipesAndDevicesAreWrittenTo()
    {
        Command command = Shell(
            $"mkfifo pipe; timeout 60 cat pipe > copy.h5 & v2rdm fci {Dimer} --save pipe; wait; test -p pipe"
        );
        Assert.Equal(0, command.Code);
        Near(2 - Math.Sqrt(8), ResultFile.Read(scratch["copy.h5"]).Energy!.Value);
        Assert.Equal(0, Shell($"v2rdm fci {Dimer} --save /dev/null").Code);
        Assert.Contains("regular file", Command.Run($"solve {Dimer} --checkpoint %", scratch["pipe"]).Error);

        string[] lines = Shell("v2rdm fci --hubbard 2 --u 1,2,3 --csv /dev/stdout").Output.Split('\n');
        Assert.Single(lines, line => line.StartsWith("input,", StringComparison.Ordinal));
        Assert.Equal(3, lines.Count(line => line.StartsWith("hubbard 2,", StringComparison.Ordinal)));
    }

    [LinuxFact]
    public void PermissionsAreKept()
    {
        Shell("touch private; chmod 600 private");
        OutputFile.WriteText(scratch["private"], writer => writer.Write("new"));
        Assert.Equal("600\nnew", Shell("stat -c %a private; cat private").Output);
    }

    [LinuxFact]
    public void APipeIsReadOnce() =>
        Near(
            -1.996150325,
            (double)Shell($"v2rdm fci <(cat '{DataPath("h4_chain")}') --csv t.csv --json").Lines.Single()["energy"]!,
            1e-9
        );

    [Fact]
    public void TwoWritersOfOneFileDoNotMeet()
    {
        void WriteMeanwhile(TextWriter writer)
        {
            writer.Write("last");
            OutputFile.Check(scratch["shared"]);
            OutputFile.WriteText(scratch["shared"], other => other.Write("first"));
        }

        OutputFile.WriteText(scratch["shared"], WriteMeanwhile);
        Assert.Equal("last", File.ReadAllText(Assert.Single(Directory.GetFiles(scratch.Folder))));
    }

    [Fact]
    public void WhatAKilledWriterLeftIsRemovedLater()
    {
        File.WriteAllText(scratch[".c.h5.0123.partial"], "");
        File.SetLastWriteTimeUtc(scratch[".c.h5.0123.partial"], DateTime.UtcNow.AddDays(-1));
        OutputFile.Check(scratch["c.h5"]);
        Assert.Empty(Directory.GetFiles(scratch.Folder));
    }

    [Fact]
    public void OnlyThePartialFilesOfDeadWritersAreCleared()
    {
        using var own = new Scratch();
        string mine = "";
        OutputFile.WriteText(own["c.h5"], _ => mine = Path.GetFileName(Directory.GetFiles(own.Folder).Single()));
        string machine = mine.Split('-')[0];
        const int DeadProcess = int.MaxValue;
        string[] dead = [$"{machine}-{DeadProcess}-a.partial", $".c.h5.{Guid.NewGuid():N}.partial"];
        string[] kept = [$".c.h5.elsewhere-{DeadProcess}-a.partial", $".other.{Guid.NewGuid():N}.partial"];
        foreach (string name in dead.Concat(kept))
            File.WriteAllText(own[name], "");

        // The outer one is being written while the inner one clears the folder.
        OutputFile.WriteText(own["c.h5"], _ => OutputFile.WriteText(own["c.h5"], _ => { }));

        Assert.Equal(kept.Append("c.h5").Order(), Directory.GetFiles(own.Folder).Select(Path.GetFileName).Order());
    }

    [Fact]
    public void ARankOfOpenMpiLeavesTheExitCodeToTheFinalCall()
    {
        const string Words = "solve --hubbard 6 --u 1,2 --max-iterations 3 --results %";
        var rank = new Dictionary<string, string> { ["OMPI_COMM_WORLD_RANK"] = "0", ["OMPI_COMM_WORLD_SIZE"] = "2" };
        Assert.Equal(0, Command.RunWith(rank, [], Words + " --shard auto", scratch["done"]).Code);
        Assert.Equal(3, Command.Run(Words + " --resume", scratch["done"]).Code);
    }

    [Theory]
    [InlineData("1,5,9")]
    [InlineData("1,2,9")]
    [InlineData("0,10,20,30")]
    [InlineData("7")]
    public void AListOfArrayTasksCoversEveryShard(string list)
    {
        string[] ids = list.Split(',');
        Shard ShardOf(string id)
        {
            var task = new Dictionary<string, string>
            {
                ["ID"] = id,
                ["MIN"] = ids[0],
                ["MAX"] = ids[^1],
                ["STEP"] = "1",
                ["COUNT"] = $"{ids.Length}",
            };
            return Shard.Parse("auto", name => task.GetValueOrDefault(name.Replace("SLURM_ARRAY_TASK_", "")));
        }

        Assert.Equal(ids.Select((_, index) => new Shard(index, ids.Length)), ids.Select(ShardOf));
    }

    private Command Shell(string line) => Command.Shell(scratch.Folder, line);
}
