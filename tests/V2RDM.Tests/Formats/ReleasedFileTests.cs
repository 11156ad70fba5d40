namespace V2RDM.Tests.Formats;

/// <summary>Results, checkpoints and kept runs as a release wrote them. Every later one must open them.</summary>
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

    [Fact]
    public void ACheckpointInPlaneWavesResumes()
    {
        Hamiltonian lattice = HubbardModel.Create([3, 3], 4, electrons: 8);
        AssertResumes("checkpoint-v1-waves.h5", lattice, "DQG", 1e-6, (-10.066, -10.0653714));
    }

    [Fact]
    public void ALowRankCheckpointInPlaneWavesResumes()
    {
        Hamiltonian lattice = HubbardModel.Create([4, 4], 4, electrons: 10);
        AssertResumes("checkpoint-v1-waves-low-rank.h5", lattice, "DQGT2p", 1e-3, (-19.593, -19.59616));
    }

    /// <summary>3POS is exact for this chain.</summary>
    [Fact]
    public void AThreePositiveCheckpointResumes() =>
        AssertResumes("checkpoint-v1-3pos.h5", Data("h4_chain"), "3POS", 1e-4, (-1.973, -1.9961503));

    [Fact]
    public void ALatticeResultOpens()
    {
        string path = Path.Combine(Folder, "result-v1-lattice.h5");
        var file = ResultFile.Read(path);

        Assert.Equal((-3.85780432516374, -3.8578049293072576), (file.Energy, file.LowerBound));
        Assert.Equal((1, (HalfInteger?)1), (file.Hamiltonian!.Hopping, file.Total));
        Near(file.Energy!.Value, file.Rdms.Energy(file.Hamiltonian));
        var observables = (PureHDF.H5Group)ResultFile.ReadContents(path)["lattice"];
        Assert.Equal(0.03412594982447658, observables.Attributes["double_occupancy"]);
        Assert.Equal(1.8506164755715144, ((StoredArray)observables["momentum_distribution"]).Values[0]);
    }

    [Fact]
    public void AResultWithAc0Opens()
    {
        var file = ResultFile.Read(Path.Combine(Folder, "result-v1-ac0.h5"));

        Assert.Equal((-75.9998587875496, -0.1155250493776947), (file.Energy, file.CorrelationEnergy));
        Assert.Equal(13 * 13, file.OrbitalRotation!.Count);
        Near(file.Energy!.Value, file.Rdms.Energy(file.Hamiltonian!));
    }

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

    /// <summary>The rows of their T2′ are multiplets, where a fresh run has strings.</summary>
    [Theory]
    [InlineData("checkpoint-v1-triplet-low-rank.h5", "h6_chain", Method.BoundaryPoint, -2.943156)]
    [InlineData("checkpoint-v1-triplet-interior.h5", "h4_chain", Method.InteriorPoint, -1.925558)]
    public void ACheckpointOfAnOpenShellResumes(string name, string molecule, Method method, double optimum)
    {
        File.Copy(Path.Combine(Folder, name), scratch["c.h5"]);
        SolveOptions options = Under("DQGT2p") with
        {
            Spin = 1,
            Method = method,
            UseSymmetry = method == Method.InteriorPoint,
            Tolerance = 1e-4,
            Checkpoint = new CheckpointFile(scratch["c.h5"]),
        };
        var reports = new List<Iterate>();

        SolveResult resumed = Calculation.Solve(Data(molecule), options, new Observer(reports.Add));

        Assert.InRange(reports[0].Iteration, 8, 500);
        Assert.Equal(Status.Converged, resumed.Status);
        Near(optimum, resumed.Energy, options.Tolerance);

        // An interior point is only taken up under the rounding of its file, which is that of 512-bit vectors.
        if (method == Method.BoundaryPoint || V2RDM.Numerics.Simd.Width == 8)
            Near(optimum, reports[0].Energy, 1e-3);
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
        Assert.InRange(reports[0].Iteration, 40, 400);
        Near(energy.Saved, reports[0].Energy, 0.01);
        Assert.Equal(Status.Converged, resumed.Status);
        Near(energy.Optimum, resumed.Energy, tolerance);
    }
}
