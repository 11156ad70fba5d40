using System.Text.RegularExpressions;

namespace V2RDM.Tests;

public partial class LayoutTests
{
    [Theory]
    [InlineData("Numerics", "")]
    [InlineData("Sdp", "Numerics")]
    [InlineData("Spin", "Numerics")]
    [InlineData("Hamiltonians", "Numerics Spin")]
    [InlineData("Rdms", "Numerics Spin Hamiltonians")]
    [InlineData("Representability", "Numerics Sdp Spin Hamiltonians Rdms")]
    [InlineData("Fci", "Numerics Spin Hamiltonians Rdms")]
    [InlineData("Dmrg", "Numerics Spin Hamiltonians Rdms")]
    [InlineData("Correlation", "Numerics Hamiltonians")]
    [InlineData("Calculations", "Numerics Sdp Spin Hamiltonians Rdms Representability Fci Dmrg Correlation")]
    [InlineData("Formats", "Numerics Sdp Spin Hamiltonians Rdms Representability Fci Calculations")]
    public void EachLayerUsesOnlyThoseAboveIt(string layer, string allowed)
    {
        string folder = Path.Combine(Root, "src", "V2RDM", layer);
        IEnumerable<string> sources = Directory
            .GetFiles(folder, "*.cs", SearchOption.AllDirectories)
            .Select(File.ReadAllText);
        string[] used =
        [
            .. sources.SelectMany(source => Layer().Matches(source)).Select(match => match.Groups[1].Value),
        ];
        Assert.Contains(layer, used);
        Assert.Empty(used.Except([layer, .. allowed.Split(' ')]));
    }

    [Fact]
    public void OnlyTheAuditReferencesOrTools()
    {
        static bool Uses(Type type) =>
            type.Assembly.GetReferencedAssemblies().Any(name => name.Name == "Google.OrTools");
        Assert.Equal(
            (true, false, false),
            (Uses(typeof(V2RDM.Audit.OccupationAudit)), Uses(typeof(Calculation)), Uses(typeof(V2RDM.Cli.Terminal)))
        );
    }

    [GeneratedRegex(@"\bV2RDM\.([A-Z][a-z]+)")]
    private static partial Regex Layer();
}
