using System.IO.Compression;
using System.Text.Json.Nodes;

namespace V2RDM.Tests.Cli;

/// <summary>What the files say is tested with the verifier, in <c>tests/python</c>.</summary>
public sealed class CertificateTests : IDisposable
{
    private readonly Scratch scratch = new();

    public void Dispose() => scratch.Dispose();

    [Theory]
    [InlineData(Method.BoundaryPoint, 1000)]
    [InlineData(Method.BoundaryPoint, 8)]
    [InlineData(Method.InteriorPoint, 1000)]
    public void AskingChangesNoBitOfTheResultAndThreadsNoneOfTheFile(Method method, int structuredFrom)
    {
        SolveOptions options = Under("DQGT2p") with
        {
            Spin = 1,
            Tolerance = 1e-3,
            Method = method,
            Solver = Tuned.StructuringFrom(structuredFrom),
        };
        SolveResult plain = Calculation.Solve(Data("h4_chain"), options);
        byte[] Proof(int threads)
        {
            SolveResult kept = Calculation.Solve(
                Data("h4_chain"),
                options with
                {
                    Certificate = true,
                    Threads = threads,
                }
            );
            Assert.Equal(
                (plain.Energy, plain.LowerBound, plain.Iterations),
                (kept.Energy, kept.LowerBound, kept.Iterations)
            );
            CertificateFile.Write(scratch["proof.npz"], kept);
            return File.ReadAllBytes(scratch["proof.npz"]);
        }

        Assert.Equal(Proof(threads: 1), Proof(threads: 3));
        Assert.Throws<InputException>(() => CertificateFile.Write(scratch["proof.npz"], plain));
    }

    [Fact]
    public void EachRunOfAGridHasItsFilesAndIsDoneAgainIfTheyAreLost()
    {
        const string Words = "solve % --spin 0,1 --cas 4,4 --certificate % --save-fcidump % --csv % --resume --json";
        string[] paths = [DataPath("h2o_sto3g"), scratch["proof.npz"], scratch["cas.fcidump"], scratch["runs.csv"]];
        JsonNode[] runs = Command.Run(Words, paths).Lines;
        Assert.Equal([scratch["proof.1.npz"], scratch["proof.2.npz"]], runs.Select(run => (string)run["certificate"]!));
        Assert.Equal(4, Fcidump.Read((string)runs[1]["saved_fcidump"]!).Hamiltonian.Orbitals);

        File.Delete(scratch["proof.2.npz"]);
        Command again = Command.Run(Words, paths);
        Assert.Equal(runs[0].ToJsonString(), again.Lines[0].ToJsonString());
        Assert.Contains("done again", again.Error);
        using ZipArchive archive = ZipFile.OpenRead(scratch["proof.2.npz"]);
        Assert.NotNull(archive.GetEntry("coefficients_0.npy"));
    }

    [Theory]
    [InlineData("h2o_sto3g", "--irrep 2", "of an irrep")]
    [InlineData("h4_chain", "--conditions DQG+D4", "4-RDM")]
    [InlineData("h4_chain", "--field 0,0,0.1", "spin-free")]
    [InlineData("n2_631g", "--conditions 3POS --dry-run", "too large to check")]
    [InlineData(null, "--hubbard 8x8 --u 4 --conditions DQGT2p --tolerance 1e-2", "too large to check")]
    [InlineData(null, "--hubbard 10x10 --u 4", "too large to check")]
    public void WhatIsNotCoveredIsRefusedByName(string? input, string words, string cause)
    {
        string[] paths = input is null ? [scratch["proof.npz"]] : [scratch["proof.npz"], DataPath(input)];
        Command run = Command.Run($"solve --certificate % {(input is null ? "" : "% ")}{words}", paths);
        Assert.Equal(2, run.Code);
        Assert.Contains(cause, run.Error);
        Assert.Contains("--certificate", run.Error);
        Assert.False(File.Exists(scratch["proof.npz"]));
    }
}
