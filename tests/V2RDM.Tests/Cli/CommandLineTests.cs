using System.Globalization;
using System.Text.Json.Nodes;

namespace V2RDM.Tests.Cli;

public class CommandLineTests
{
    [Theory]
    [InlineData("solve nowhere.fcidump", "no such file")]
    [InlineData("solve", "no input")]
    [InlineData("sovle %", "--help")]
    [InlineData("solve % --frobnicate", "Unknown option '--frobnicate'")]
    [InlineData("solve % --spin", "--spin")]
    [InlineData("solve % --spin 1/2", "choose from 0, 1, 2")]
    [InlineData("solve % --spin 3", "impossible for 4 electrons in 4 orbitals")]
    [InlineData("solve % --spin -1", "impossible")]
    [InlineData("solve % --spin 0.3", "multiple of one half")]
    [InlineData("fci % --spin 1 --ms 2", "exceeds S = 1")]
    [InlineData("solve % --spin 1 --ms 0.5", "M = 1/2 is impossible")]
    [InlineData("solve % --conditions DQX", "Unknown conditions 'DQX'")]
    [InlineData("solve % --method newton", "auto, boundary-point, interior-point")]
    [InlineData("solve % --tolerance 0", "out of range")]
    [InlineData("solve % --tolerance 1,5", "a number")]
    [InlineData("solve % --threads 0", "--threads")]
    [InlineData("solve % --nelec 9", "do not fit")]
    [InlineData("solve % --u 4", "goes with --hubbard")]
    [InlineData("solve % --hubbard 4 --u 4", "more than one kind")]
    [InlineData("solve --hubbard 4", "add --u")]
    [InlineData("solve --hubbard 4y4 --u 1", "such as 6 or 4x4")]
    [InlineData("solve --hubbard 99x99 --u 1", "sites would fit")]
    [InlineData("solve % --field 1,2", "three numbers")]
    [InlineData("solve % --field 1,0,0 --ms 0", "does not conserve M")]
    [InlineData("solve % --j 1", "only for an atomic shell")]
    [InlineData("fci --shell p --slater 1,1 --nelec 2 --j 3", "choose from 0, 1, 2")]
    [InlineData("fci --shell d --slater 1,1 --nelec 2", "F0,F2,F4")]
    [InlineData("solve % --active 1,1", "different ones")]
    [InlineData("solve % --optimize-orbitals", "needs an active space")]
    [InlineData("solve % --save no/such/folder.h5", "folder does not exist")]
    [InlineData("solve % --checkpoint no/such/folder.h5", "folder does not exist")]
    [InlineData("solve % --save r.h5 --rdm-order 3", "+D3")]
    [InlineData("solve % --csv %", "would overwrite an input")]
    [InlineData("solve % --plot picture.png", ".svg")]
    [InlineData("solve % --resume", "--csv FILE or --results DIR")]
    [InlineData("solve % --results r --shard 2/2", "i from 0")]
    [InlineData("solve % --results r --shard auto", "found no rank")]
    [InlineData("analyze %", "no HDF5 file")]
    public void BadInputGetsOneLineAndExitCodeTwo(string words, string cause)
    {
        Command command = Command.Run(words, DataPath("h4_chain"), DataPath("h4_chain"));
        Assert.Equal((2, ""), (command.Code, command.Output));
        Assert.Contains(cause, Assert.Single(command.Error.Split('\n', StringSplitOptions.RemoveEmptyEntries)));
    }

    [Fact]
    public void JsonHasTheDocumentedKeys()
    {
        Command command = Command.RunWith(null, File.ReadAllBytes(DataPath("h4_chain")), "solve - --fci --json");
        JsonObject result = command.Lines.Single().AsObject();
        string[] keys =
        [
            "status",
            "energy",
            "dual_energy",
            "lower_bound",
            "spin",
            "ms",
            "s_squared",
            "norb",
            "nelec",
            "conditions",
            "method",
            "iterations",
            "solve_seconds",
            "natural_occupations",
            "fci_energy",
        ];
        Assert.Equal(0, command.Code);
        Assert.All(keys, key => Assert.NotNull(result[key]));
        Near(-1.996150325, (double)result["fci_energy"]!, 1e-9);
    }

    [Fact]
    public void AnUnconvergedResultIsPrintedAndMarked()
    {
        Command command = Command.Run("solve % --max-iterations 5", DataPath("h6_chain"));
        Assert.Equal(3, command.Code);
        Assert.Contains("NOT CONVERGED (iteration-limit)", command.Output);
        Assert.Contains("Certified bound", command.Output);
    }

    [Theory]
    [InlineData("de-DE")]
    [InlineData("tr-TR")]
    public void TheLocaleChangesNothing(string locale)
    {
        const string Solve =
            "solve % --fci --conditions dqg --method INTERIOR-POINT --tolerance 1.5e-6 --field 0,0,0.5";
        static bool HoldsATime(string line) =>
            line.StartsWith("Method", StringComparison.Ordinal) || line.StartsWith("Time", StringComparison.Ordinal);
        static string[] Report(CultureInfo culture)
        {
            CultureInfo.CurrentCulture = culture;
            byte[] lowerCase = "&fci norb=1,nelec=2,isym=1,iuhf=0/\n0.5 1 1 1 1\n-1.25 1 1 0 0"u8.ToArray();
            string output = Command.Run(Solve, DataPath("h4_chain")).Output;
            output += Command.Run("convert --hubbard 2 --u 0.5").Output;
            output += Command.RunWith(null, lowerCase, "fci -").Output;
            return [.. output.Split('\n').Where(line => !HoldsATime(line))];
        }

        // Where the machine has no such locale, one with its decimal comma and minus sign stands in.
        CultureInfo? installed = Array.Find(CultureInfo.GetCultures(CultureTypes.AllCultures), own =>
            own.Name == locale
        );
        var foreign = (CultureInfo)(installed ?? CultureInfo.InvariantCulture).Clone();
        foreign.NumberFormat.NumberDecimalSeparator = ",";
        foreign.NumberFormat.NumberGroupSeparator = ".";
        string[] abroad = Report(foreign);
        Assert.Equal(Report(CultureInfo.InvariantCulture), abroad);
        Assert.Contains(abroad, line => line.Contains("-2.000000000 Eh"));
    }

    [Fact]
    public void HelpHasExamplesAndNoColour()
    {
        Assert.All(["", "solve --help", "analyze --help"], words =>
            Assert.Matches(@"Examples:\s+v2rdm ", Command.Run(words).Output)
        );
        Assert.Equal(0, Command.Run("--version").Code);
        Assert.DoesNotContain('\u001b', Command.Run("solve % --spin 0,1", DataPath("h4_chain")).Output);
    }

    [Fact]
    public void SaysWhenTheSpinComesFromTheHeader()
    {
        Assert.Contains("a triplet may lie lower", Command.Run("fci %", DataPath("h4_chain")).Output);
        Assert.DoesNotContain("MS2", Command.Run("fci % --spin 0", DataPath("h4_chain")).Output);
    }

    [Fact]
    public void AnalyzeReportsASavedResult()
    {
        using var scratch = new Scratch();
        double energy = (double)
            Command.Run("solve % --spin 1 --json --save %", DataPath("h4_chain"), scratch["r.h5"]).Lines.Single()[
                "energy"
            ]!;
        JsonNode report = Command
            .Run("analyze % --json --rdm-text % --plot %", scratch["r.h5"], scratch["text"], scratch["c.svg"])
            .Lines.Single();
        Near(energy, (double)report["energy"]!);
        Assert.True((bool)report["variance_is_estimate"]!);
        Assert.Contains("Audit of the occupations", Command.Run("analyze % --audit", scratch["r.h5"]).Output);
        IEnumerable<string[]> rows = File.ReadLines(Path.Combine(scratch["text"], "dm1.txt"))
            .Skip(1)
            .Select(line => line.Split(' '));
        Near(4, rows.Where(row => row[0] == row[1]).Sum(row => double.Parse(row[2], CultureInfo.InvariantCulture)));
        Assert.Equal("svg", System.Xml.Linq.XElement.Load(scratch["c.svg"]).Name.LocalName);
    }
}
