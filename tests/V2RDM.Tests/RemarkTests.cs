using System.Text.RegularExpressions;

namespace V2RDM.Tests;

public partial class RemarkTests
{
    [Fact]
    public void EachFrontEndSpellsTheOption()
    {
        string inLibrary = Refusal(() => Calculation.Solve(Data("h4_chain"), Serial with { MaxIterations = 0 }));
        string inTool = Command.Run("solve % --max-iterations 0", DataPath("h4_chain")).Error;

        Assert.Contains("give MaxIterations of", inLibrary);
        Assert.Contains("give --max-iterations of", inTool);
    }

    [Fact]
    public void AUsersTextIsNotRespelled() =>
        Assert.StartsWith("--ms {0}: no such file", Refusal(() => Fcidump.Read("--ms {0}")));

    [Fact]
    public void TheLibraryNamesNoFlag()
    {
        string[] files = Directory.GetFiles(Path.Combine(Root, "src", "V2RDM"), "*.cs", SearchOption.AllDirectories);
        Assert.DoesNotContain(files.SelectMany(File.ReadLines), Flag().IsMatch);
    }

    [Fact]
    public void ArraysInAnotherOrderAreRemarkedOn()
    {
        Hamiltonian source = Data("h2o_sto3g");
        Complex[] one = [.. Enumerable.Range(0, 49).Select(at => source.Integrals[at / 7, at % 7])];
        Complex Physicists(int at) => source.Integrals[at / 343, at / 7 % 7, at / 49 % 7, at % 7];

        var misread = Hamiltonian.FromArrays(
            OrbitalKind.Restricted,
            one,
            [.. Enumerable.Range(0, 2401).Select(Physicists)],
            10
        );

        Assert.Contains("physicists' order", misread.Remarks.Single().ToString());
    }

    [GeneratedRegex("\"[^\"]*[ (]--[a-z]")]
    private static partial Regex Flag();
}
