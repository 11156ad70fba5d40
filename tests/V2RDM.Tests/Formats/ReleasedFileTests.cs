namespace V2RDM.Tests.Formats;

/// <summary>Checkpoints and kept runs as a release wrote them. They must resume in every later one.</summary>
public sealed class ReleasedFileTests : IDisposable
{
    private static readonly string Folder = Path.Combine(Root, "tests", "V2RDM.Tests", "Formats");

    private readonly Scratch scratch = new();

    public void Dispose() => scratch.Dispose();

    [Fact]
    public void ALowRankCheckpointResumes() =>
        AssertResumes("checkpoint-v1-low-rank.h5", Data("h10_chain"), "DQGT2p", 1e-3, (-4.999, -4.99837));

    [Fact]
    public void ALatticeCheckpointResumes() =>
        AssertResumes("checkpoint-v1-lattice.h5", HubbardModel.Create([2, 3], 4), "DQG", 1e-6, (-4.299, -4.2962798));

    [Fact]
    public void ALowRankLatticeCheckpointResumes() =>
        AssertResumes(
            "checkpoint-v1-lattice-low-rank.h5",
            HubbardModel.Create([10], 4),
            "DQGT2p",
            1e-3,
            (-5.810, -5.88768)
        );

    [Theory]
    [InlineData("--csv", "lattice-results.csv")]
    [InlineData("--results", "lattice-results")]
    public void KeptRunsOfALatticeAreNotRepeated(string option, string name)
    {
        Directory.CreateDirectory(scratch["lattice-results"]);
        File.Copy(Path.Combine(Folder, "lattice-results.csv"), scratch["lattice-results.csv"]);
        foreach (string file in Directory.GetFiles(Path.Combine(Folder, "lattice-results")))
            File.Copy(file, Path.Combine(scratch["lattice-results"], Path.GetFileName(file)));

        // One iteration would not converge.
        string words = $"solve --hubbard 2x3 --u 2,4 --max-iterations 1 --resume --json {option} %";
        var resumed = Command.Run(words, scratch[name]);

        Assert.Equal((0, 2), (resumed.Code, resumed.Lines.Length));
        Near(-4.2962798, (double)resumed.Lines[1]["energy"]!, 1e-6);
    }

    private void AssertResumes(
        string name,
        Hamiltonian problem,
        string conditions,
        double tolerance,
        (double Saved, double Optimum) energy
    )
    {
        File.Copy(Path.Combine(Folder, name), scratch["c.h5"]);
        SolveOptions options = Serial with
        {
            Conditions = Conditions.Parse(conditions),
            Tolerance = tolerance,
            Checkpoint = new CheckpointFile(scratch["c.h5"]),
        };
        var reports = new List<Iterate>();

        SolveResult resumed = Calculation.Solve(problem, options, new Observer(reports.Add));

        // A fresh start would count from 1, and be far from the energy that was saved.
        Assert.InRange(reports[0].Iteration, 40, 300);
        Near(energy.Saved, reports[0].Energy, 0.01);
        Assert.Equal(Status.Converged, resumed.Status);
        Near(energy.Optimum, resumed.Energy, tolerance);
    }
}
