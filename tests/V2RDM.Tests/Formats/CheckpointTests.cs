using System.Diagnostics;
using System.Globalization;
using System.Text.Json.Nodes;

namespace V2RDM.Tests.Formats;

public sealed class CheckpointTests : IDisposable
{
    private readonly Scratch scratch = new();

    public void Dispose() => scratch.Dispose();

    [Theory]
    [InlineData(Method.BoundaryPoint, 37)]
    [InlineData(Method.InteriorPoint, 5)]
    public void ARunInPiecesEndsWhereAWholeOneDoes(Method method, int piece)
    {
        SolveResult whole = Solved(Data("h2o_631g").InActiveSpace(new(1, 8)), Serial with { Method = method });
        var options = Serial with
        {
            Method = method,
            ActiveSpace = new(1, 8),
            Checkpoint = new CheckpointFile(scratch["c.h5"]),
        };
        for (int pieces = 0; pieces < 3; pieces++)
        {
            using var source = new CancellationTokenSource();
            SolveResult part = Calculation.Solve(
                Data("h2o_631g"),
                options,
                Observer.Cancelling(source, piece),
                source.Token
            );
            Assert.Equal(Status.Cancelled, part.Status);
        }

        SolveResult last = Solved(Data("h2o_631g"), options);
        Near(whole.Energy, last.Energy, 1e-6);
        Assert.InRange(last.Iterations, whole.Iterations * 0.8, whole.Iterations * 1.2);
    }

    [Fact]
    public void AKilledProcessResumes()
    {
        const string Words = "solve % --json --quiet --threads 1 --method boundary-point";
        JsonNode whole = Command.Run(Words, DataPath("h2o_631g")).Lines.Single();
        var random = new Random(1);
        for (int kill = 0; kill < 5; kill++)
        {
            // Saving after every iteration, the process is nearly always in the middle of a write.
            DateTime before = File.GetLastWriteTimeUtc(scratch["c.h5"]);
            using Process process = Command.Start(
                Words + " --checkpoint % --checkpoint-interval 0",
                DataPath("h2o_631g"),
                scratch["c.h5"]
            );
            Assert.True(
                SpinWait.SpinUntil(() => File.GetLastWriteTimeUtc(scratch["c.h5"]) != before, TimeSpan.FromMinutes(2))
            );
            Thread.Sleep(random.Next(600));
            if (kill % 2 == 0)
            {
                SpinWait.SpinUntil(
                    () => File.Exists(scratch[".c.h5.partial"]) || process.HasExited,
                    TimeSpan.FromMinutes(2)
                );
            }

            process.Kill();
            process.WaitForExit();
        }

        JsonNode resumed = Command.Run(Words + " --checkpoint %", DataPath("h2o_631g"), scratch["c.h5"]).Lines.Single();
        Near((double)whole["energy"]!, (double)resumed["energy"]!, 1e-6);
        Assert.InRange((int)resumed["iterations"]!, 1, 1.2 * (int)whole["iterations"]!);
    }

    [Theory]
    [InlineData("-TERM")]
    [InlineData("-INT")]
    public void ASignalStillGivesAStatusAndABound(string signal)
    {
        if (OperatingSystem.IsWindows())
            return;
        using Process process = Command.Start(
            "solve % --json --quiet --threads 1 --checkpoint % --checkpoint-interval 0.2",
            DataPath("h20_chain"),
            scratch["c.h5"]
        );
        Assert.True(SpinWait.SpinUntil(() => File.Exists(scratch["c.h5"]), TimeSpan.FromMinutes(2)));
        Process.Start("sh", ["-c", $"kill {signal} {process.Id.ToString(CultureInfo.InvariantCulture)}"]).WaitForExit();
        JsonNode result = JsonNode.Parse(process.StandardOutput.ReadToEnd())!;
        process.WaitForExit();
        Assert.Equal((130, "cancelled"), (process.ExitCode, (string?)result["status"]));
        Assert.InRange((double)result["lower_bound"]!, -1e4, -10.0923);
    }

    [Fact]
    public void AnotherProblemsCheckpointIsRefusedAndLeftIntact()
    {
        var options = Serial with { Checkpoint = new CheckpointFile(scratch["c.h5"]) };
        Solved(Data("n2_cas66_r1.1"), options);
        byte[] before = File.ReadAllBytes(scratch["c.h5"]);
        Assert.Contains("another problem", Refusal(() => Calculation.Solve(Data("n2_cas66_r2.0"), options)));
        Assert.Throws<InputException>(() => Calculation.Solve(Data("n2_cas66_r1.1"), options with { Spin = 1 }));
        Assert.Equal(before, File.ReadAllBytes(scratch["c.h5"]));
    }

    [Fact]
    public void AFailedSaveCostsNoResult()
    {
        var warnings = new List<string>();
        SolveOptions options = Serial with { Checkpoint = new CheckpointFile(scratch["c.h5"], warnings.Add) };

        // A folder takes the file's name after that was checked.
        var obstacle = new Observer(_ => Directory.CreateDirectory(scratch["c.h5"]));
        Near(-2.000592514, Calculation.Solve(Data("h4_chain"), options, obstacle).Energy, 1e-6);
        Assert.Contains("The calculation goes on", warnings[0]);
    }
}
