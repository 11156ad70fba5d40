using PureHDF;

namespace V2RDM.Tests.Formats;

public sealed class ResultFileTests : IDisposable
{
    private readonly Scratch scratch = new();

    public void Dispose() => scratch.Dispose();

    [Theory]
    [InlineData(OrbitalKind.Restricted, false)]
    [InlineData(OrbitalKind.Restricted, true)]
    [InlineData(OrbitalKind.Unrestricted, false)]
    [InlineData(OrbitalKind.SpinOrbitals, true)]
    [InlineData(OrbitalKind.Spinors, true)]
    public void EverythingReadsBack(OrbitalKind kind, bool complex)
    {
        FciResult result = Exact(RandomHamiltonian(kind == OrbitalKind.Spinors ? 6 : 3, 4, 1, kind, complex));
        ResultFile.Write(scratch["r.h5"], result, 4);
        var file = ResultFile.Read(scratch["r.h5"]);
        Assert.Equal(
            (kind, result.Spin, result.Ms, Status.Converged, result.Energy),
            (file.Rdms.Kind, file.Total, file.Projection, file.Status!.Value, file.Energy!.Value)
        );
        Near(result.Energy, file.Rdms.Energy(file.Hamiltonian!));
        for (int order = 1; order <= 4; order++)
        {
            for (int at = 0, side = result.Rdms[order].Side; at < side * side; at++)
                Near(result.Rdms[order][at / side, at % side], file.Rdms[order][at / side, at % side], 1e-15);
        }
    }

    /// <summary>Files as the first release wrote them. They must open in every later one.</summary>
    [Fact]
    public void FormatVersionOneOpens()
    {
        string Kept(string name) => Path.Combine(Root, "tests", "V2RDM.Tests", "Formats", name);
        var file = ResultFile.Read(Kept("result-v1.h5"));
        Assert.Equal((3, (HalfInteger?)1, "fci"), (file.Rdms.HighestOrder, file.Total, file.Method));
        Near(-1.925558514, file.Rdms.Energy(file.Hamiltonian!), 1e-8);

        File.Copy(Kept("checkpoint-v1.h5"), scratch["c.h5"]);
        int first = 0;
        SolveResult resumed = Calculation.Solve(
            Data("h4_chain"),
            Serial with
            {
                Checkpoint = new CheckpointFile(scratch["c.h5"]),
            },
            new Observer(step => first = first == 0 ? step.Iteration : first)
        );
        Assert.InRange(first, 10, 20);
        Near(-2.000592514, resumed.Energy, 1e-6);
    }

    [Fact]
    public void SpinSummedRdmsFollowPyscfsOrder()
    {
        Hamiltonian h = RandomHamiltonian(3, 3, 1, complex: true);
        FciResult result = Exact(h);
        Complex[] one = result.Rdms.SpinSummed(1);
        Complex[] two = result.Rdms.SpinSummed(2);
        Complex energy = h.Constant;
        for (int at = 0; at < 9; at++)
            energy += h.Integrals[at / 3, at % 3] * one[at % 3 * 3 + at / 3];
        for (int at = 0; at < 81; at++)
            energy += h.Integrals[at / 27, at / 9 % 3, at / 3 % 3, at % 3] * two[at] / 2;
        Near(result.Energy, energy);
    }

    [Fact]
    public void AUsersSpinSummedRdmsAreEnoughForASinglet()
    {
        FciResult result = Exact(Data("h4_chain"));
        double[] Real(int order) => Array.ConvertAll(result.Rdms.SpinSummed(order), z => z.Real);
        void Write(double[] two) =>
            new H5File
            {
                ["rdm"] = new H5Group
                {
                    ["dm1"] = new H5Dataset(Real(1), fileDims: [4, 4]),
                    ["dm2"] = new H5Dataset(two, fileDims: [4, 4, 4, 4]),
                },
            }.Write(scratch["own.h5"]);
        Write(Real(2));
        var file = ResultFile.Read(scratch["own.h5"]);
        Assert.True(file is { IsSpinAveraged: true, Hamiltonian: null });
        Near(result.Rdms.Cumulant(2).Norm(), file.Rdms.Cumulant(2).Norm(), 1e-6);

        // Physicists' order has all the symmetries of chemists' in a real state, but not its traces.
        Write([
            .. Enumerable
                .Range(0, 256)
                .Select(at => Real(2)[at / 64 * 64 + at / 4 % 4 * 16 + at / 16 % 4 * 4 + at % 4]),
        ]);
        Assert.Contains(
            "PySCF's order",
            Assert.Throws<InputException>(() => ResultFile.Read(scratch["own.h5"])).Message
        );
    }

    [Fact]
    public void ADamagedOrNewerFileIsRefused()
    {
        string Refusal() => Assert.Throws<InputException>(() => ResultFile.Read(scratch["r.h5"])).Message;
        ResultFile.Write(scratch["r.h5"], Exact(Data("h4_chain")));
        byte[] bytes = File.ReadAllBytes(scratch["r.h5"]);
        File.WriteAllBytes(scratch["r.h5"], bytes[..(bytes.Length / 2)]);
        Assert.Contains("damaged or cut off", Refusal());
        bytes[bytes.Length / 2] ^= 1;
        File.WriteAllBytes(scratch["r.h5"], bytes);
        Assert.Contains("checksum", Refusal());
        Hdf5.Write(scratch["r.h5"], "v2rdm-result", 2, new H5File());
        Assert.Contains("newer v2rdm", Refusal());
    }

    [Theory]
    [InlineData("/rdm")]
    [InlineData("rdm")]
    public void ALinkToItselfIsRefused(string target)
    {
        new H5File { ["rdm"] = new H5SoftLink(target) }.Write(scratch["loop.h5"]);
        Assert.Throws<InputException>(() => ResultFile.Read(scratch["loop.h5"]));
    }

    [Fact]
    public void AFailedWriteLeavesTheEarlierFile()
    {
        File.WriteAllText(scratch["kept"], "earlier");
        string message = Assert
            .Throws<InputException>(() => OutputFile.WriteText(scratch["kept"], writer =>
                {
                    writer.Write(new string('x', 1 << 20));
                    throw new IOException("No space left on device");
                }))
            .Message;
        Assert.Contains("No space left", message);
        Assert.Equal("earlier", File.ReadAllText(Assert.Single(Directory.GetFiles(scratch.Folder))));
    }
}
