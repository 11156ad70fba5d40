namespace V2RDM.Tests.Formats;

/// <summary>The folder home has a link to far/deep, so for the operating system home/link/.. is far.</summary>
public sealed class SystemPathTests : IDisposable
{
    private readonly Scratch scratch = new();

    public void Dispose() => scratch.Dispose();

    [LinuxFact]
    public void EveryFileOfAGridGoesWhereTheSystemPutsIt()
    {
        MakeLink();
        File.Copy(DataPath("h4_chain"), scratch["far/h4"]);
        const string Grid =
            "v2rdm solve link/../h4 --spin 0,1 --json --resume --csv link/../t.csv --results link/../kept --save link/../r.h5";

        var first = Command.Shell(scratch["home"], Grid);
        var resumed = Command.Shell(scratch["home"], Grid + " --max-iterations 1");
        var analysed = Command.Shell(scratch["home"], "v2rdm analyze link/../r.1.h5 --rdm-text link/../text");

        Assert.Equal((0, 0, 0, first.Output), (first.Code, resumed.Code, analysed.Code, resumed.Output));
        Assert.Equal([scratch["home/link"]], Directory.GetFileSystemEntries(scratch["home"]));
        Assert.True(File.Exists(scratch["far/text/rdm1.txt"]));
    }

    [LinuxFact]
    public void ALinkThatClimbsStartsFromItsTrueFolder()
    {
        MakeLink();
        File.CreateSymbolicLink(scratch["far/deep/up"], "../target");

        OutputFile.WriteText(scratch["home/link/up"], writer => writer.Write("text"));

        Assert.Equal("text", File.ReadAllText(scratch["far/target"]));
        Assert.True(OutputFile.AreSame(scratch["home/link/up"], scratch["home/link/../target"]));
    }

    [LinuxFact]
    public void AMissingFolderIsNotStruckOut()
    {
        File.Copy(DataPath("h4_chain"), scratch["h4"]);
        Assert.Contains("no such file", Refusal(() => Fcidump.Read(scratch["missing/../h4"])));
        Assert.Contains("does not exist", Refusal(() => OutputFile.Check(scratch["missing/../h4"])));
    }

    private void MakeLink()
    {
        Directory.CreateDirectory(scratch["far/deep"]);
        Directory.CreateDirectory(scratch["home"]);
        Directory.CreateSymbolicLink(scratch["home/link"], "../far/deep");
    }
}
