using System.Text;
using System.Text.Json.Nodes;
using static V2RDM.Tests.Formats.FcidumpDialectTests;

namespace V2RDM.Tests.Formats;

/// <summary>The energies come from an independent dense diagonalisation, and from Psi4.</summary>
public class MisleadingInputTests
{
    [Theory]
    [InlineData("uhf_flag_on_restricted", "", -1.62472049)]
    [InlineData("uhf_alphas_first", "", -1.93375723)]
    [InlineData("iuhf_interleaved", "", -1.56835186)]
    [InlineData("iuhf_offset", "", -1.56835186)]
    [InlineData("physicist_order", "--physicist-order", -1.13728383)]
    [InlineData("float_indices", "", -0.82842712)]
    [InlineData("commas", "", -0.82842712)]
    [InlineData("water_by_irrep", "--cas 2,2", -74.9645679)]
    public void TheEnergyIsRight(string name, string options, double energy) =>
        Near(energy, (double)Fci(name, options).Lines.Single()["energy"]!, 1e-7);

    [Theory]
    [InlineData("physicist_order", "", "pass --physicist-order")]
    [InlineData("water_by_irrep", "--physicist-order", "leave out --physicist-order")]
    [InlineData("antisymmetrised_blocks", "", "antisymmetrised")]
    [InlineData("norb_too_large", "", "orbital 3 has no integrals")]
    [InlineData("uhf_flag_on_restricted", "", "one set for both spins")]
    [InlineData("water_by_irrep", "--frozen 4 --active 2", "does not fill some frozen orbitals (4)")]
    public void WhatIsDoubtfulIsNamed(string name, string options, string warning) =>
        Assert.Contains(warning, Fci(name, options).Error);

    [Fact]
    public void SoundFilesAndLatticesRaiseNoAlarm()
    {
        IEnumerable<string> files = Directory
            .GetFiles(Path.Combine(Root, "data"), "*.fcidump")
            .Concat(Directory.GetFiles(Path.Combine(Root, "data", "hard"), "*.fcidump"));
        Assert.All(files, file => Assert.Empty(Fcidump.Read(file).Warnings));

        string[] models =
        [
            "--hubbard 2 --u -4",
            "--hubbard 3 --u 0 --t 0",
            "--hubbard 4 --u 4 --field 1,1,1",
            "--shell d --slater 1,1,1 --nelec 2",
        ];
        Assert.All(models, model => Assert.Empty(ReadText(Command.Run("convert " + model).Output).Warnings));

        // Exchange and pair hopping, with no repulsion between the sites.
        Assert.Empty(
            ReadText("&FCI NORB=2,NELEC=2/\n4 1 1 1 1\n4 2 2 2 2\n1 2 1 2 1\n-1 2 1 0 0\n0 0 0 0 0\n").Warnings
        );
    }

    [Fact]
    public void OneWrongLineDoesNotChangeTheLayout()
    {
        string text = File.ReadAllText(DataPath("dialects/uhf_alphas_first")) + "0.1 5 1 0 0\n";
        Assert.Contains("h(5 1) joins an alpha and a beta orbital", Refusal(() => ReadText(text)));
    }

    [Fact]
    public void BlocksThatAreCutOffAreNotTakenForRestricted()
    {
        string text = Header.Replace("ISYM=1", "IUHF=1") + Body[..Body.IndexOf("-1.253", StringComparison.Ordinal)];
        Assert.Contains("cut off", Refusal(() => ReadText(text)));
        Assert.Contains("cut off", Refusal(() => ReadText(text + "0 0 0 0 0\n")));
    }

    [Theory]
    [InlineData("0,664 2 2 1 1")]
    [InlineData("0,664,2,2,1,1")]
    [InlineData("0,664, 2, 2, 1, 1")]
    [InlineData("0,1 2 2 1")]
    public void ADecimalCommaIsRefusedEvenOnTheFirstLine(string line) =>
        Assert.Contains("decimal point", Refusal(() => ReadText($"{Header}{line}\n{Body}")));

    [Fact]
    public void GzipDataIsReadJustIfItIsWhole()
    {
        static Fcidump Read(byte[] bytes) => Fcidump.ReadStream(new MemoryStream(bytes), "test");

        int middle = Body.IndexOf("-1.253", StringComparison.Ordinal);
        byte[] first = Compress(Encoding.UTF8.GetBytes(Header + Body[..middle]));
        byte[] both = [.. first, .. Compress(Encoding.UTF8.GetBytes(Body[middle..]))];
        Assert.All(["", "\n", "\r\n", new string('\0', 100_000)], padding =>
            Assert.Equal(0.714, Read([.. both, .. Encoding.UTF8.GetBytes(padding)]).Hamiltonian.Constant)
        );
        foreach (int length in Enumerable.Range(2, both.Length - 2).Except([first.Length]))
            Assert.Contains("gzip data is cut off", Refusal(() => Read(both[..length])));
        Assert.Contains("damaged", Refusal(() => Read([.. first, 0, .. both[(first.Length + 1)..]])));
    }

    [Fact]
    public void CasFindsTheOrbitalsInAnyOrderAndTellsOfASplitSet()
    {
        Hamiltonian sorted = Data("n2_sto3g");
        Hamiltonian shuffled = sorted.InActiveSpace(new ActiveSpace(0, [9, 3, 0, 7, 5, 1, 8, 2, 6, 4]));
        var space = ActiveSpace.AroundFermiLevel(6, 6);
        Near(Exact(sorted.InActiveSpace(space)).Energy, Exact(shuffled.InActiveSpace(space)).Energy, 1e-9);
        Assert.Empty(space.Select(shuffled).Warnings);
        Assert.Contains(ActiveSpace.AroundFermiLevel(6, 4).Select(shuffled).Warnings, text =>
            text.Contains("degenerate")
        );
        Near(Exact(Data("n2_cas66_r1.1")).Energy, Exact(Data("n2_ccpvdz_all").InActiveSpace(space)).Energy, 1e-7);
    }

    [Fact]
    public void TheClosedShellIsGivenBesideALowerOpenShell()
    {
        JsonNode run = Fci("c2_open_shell_determinant", "").Lines.Single();
        Near(-74.42203746, (double)run["closed_shell_energy"]!, 1e-7);
        string summary = Command.Run("fci %", DataPath("dialects/c2_open_shell_determinant")).Output;
        Assert.Matches(@"\(open shell\)\s+Closed shell +-74.422037\d+ Eh +\(compare with your RHF", summary);
        Assert.Null(Data("oh_sto3g").ClosedShellEnergy());
    }

    [Fact]
    public void AWrittenHeaderEndsAsEveryReaderExpects() =>
        Assert.Contains("\n &END\n", Command.Run("convert --hubbard 2 --u 1").Output.ReplaceLineEndings("\n"));

    [Theory]
    [InlineData("big-endian", -0.5)]
    [InlineData("complex64", -0.5)]
    [InlineData("integers", -3)]
    [InlineData("user-block", -0.5)]
    [InlineData("many-members", -0.5)]
    public void AValidHdf5FileIsRead(string name, double energy)
    {
        ResultFile file = ReadHdf5(name);
        Near(energy, new RdmAnalysis(file.Rdms, null, null, file.Hamiltonian).Energy!.Value);
    }

    [Theory]
    [InlineData("lzf", "'lzf'")]
    [InlineData("long-double", "double precision")]
    [InlineData("soft-link", "soft or external link")]
    [InlineData("external-link", "soft or external link")]
    [InlineData("external-link-among-many", "soft or external link")]
    [InlineData("external-storage", "virtual or external dataset")]
    [InlineData("virtual", "virtual or external dataset")]
    public void AnotherIsRefusedForItsRealCause(string name, string cause) =>
        Assert.Contains(cause, Refusal(() => ReadHdf5(name)));

    private static ResultFile ReadHdf5(string name) =>
        ResultFile.Read(Path.Combine(Root, "tests", "V2RDM.Tests", "Formats", "h5py", name + ".h5"));

    private static Command Fci(string name, string options) =>
        Command.Run($"fci % --json {options}", DataPath("dialects/" + name));
}
