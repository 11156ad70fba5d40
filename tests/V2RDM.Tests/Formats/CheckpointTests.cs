using System.Diagnostics;
using System.Globalization;
using System.Text.Json.Nodes;

namespace V2RDM.Tests.Formats;

public sealed class CheckpointTests : IDisposable
{
    private readonly Scratch scratch = new();

    public void Dispose() => scratch.Dispose();

    [Theory]
    [InlineData(Method.BoundaryPoint)]
    [InlineData(Method.InteriorPoint)]
    public void ARunInPiecesGoesOnFromEachStop(Method method)
    {
        Hamiltonian h = Data("h2o_631g");
        SolveOptions options = Serial with { Method = method, ActiveSpace = new(1, 8) };
        SolveResult whole = Solved(h, options);
        options = options with { Checkpoint = new CheckpointFile(scratch["c.h5"]) };
        Iterate? stop = null;
        for (int piece = 0; piece < 3; piece++)
        {
            using var source = new CancellationTokenSource();
            List<Iterate> steps = [];
            void Watch(Iterate step)
            {
                steps.Add(step);
                if (steps.Count > whole.Iterations / 6)
                    source.Cancel();
            }

            Assert.Equal(Status.Cancelled, Calculation.Solve(h, options, new Observer(Watch), source.Token).Status);
            Assert.Equal((stop?.Iteration ?? 0) + 1, steps[0].Iteration);
            Near(stop?.Energy ?? steps[0].Energy, steps[0].Energy, 1e-7);
            stop = steps[^1];
        }

        Near(whole.Energy, Solved(h, options).Energy, 1e-6);
    }

    [Fact]
    public void AKilledProcessResumesAndItsPartialFilesAreCleared()
    {
        const string Words =
            "solve % --quiet --threads 1 --method boundary-point --checkpoint % --checkpoint-interval 0";
        string[] Partial() => Directory.GetFiles(scratch.Folder, "*.partial");
        for (int writes = 3; writes < 20; writes *= 2)
        {
            // Saving after every iteration, the process is nearly always in the middle of a write.
            using Process process = Command.Start(Words, DataPath("h2o_631g"), scratch["c.h5"]);
            HashSet<string> seen = [.. Partial()];
            int enough = seen.Count + writes;
            Patience.Until(() => process.HasExited || (Partial().Any(seen.Add) && seen.Count >= enough));
            process.Kill();
            process.WaitForExit();
            Assert.InRange(Partial().Length, 0, 1);
        }

        List<Iterate> steps = [];
        SolveOptions options = Serial with { Checkpoint = new CheckpointFile(scratch["c.h5"]) };
        SolveResult resumed = Calculation.Solve(Data("h2o_631g"), options, new Observer(steps.Add));
        Assert.True(steps[0].Iteration > 1);
        Near(-76.137687865, resumed.Energy, 1e-6);
        Assert.Empty(Partial());
    }

    [Theory]
    [InlineData("-TERM")]
    [InlineData("-INT")]
    public void ASignalStillGivesAStatusAndABound(string signal)
    {
        if (OperatingSystem.IsWindows())
            return;
        using Process process = Command.Start(
            "solve % --json --quiet --threads 1 --tolerance 1e-10 --checkpoint % --checkpoint-interval 0.2",
            DataPath("h20_chain"),
            scratch["c.h5"]
        );
        Patience.Until(() => File.Exists(scratch["c.h5"]));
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
