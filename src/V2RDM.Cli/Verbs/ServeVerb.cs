using System.CommandLine;
using System.Diagnostics;
using System.Runtime.InteropServices;
using System.Text.Json.Nodes;
using V2RDM.Engine;
using V2RDM.Formats;

namespace V2RDM.Cli;

/// <summary>The engine of the Python package. The help does not list it.</summary>
internal sealed class ServeVerb : Verb
{
    private readonly Option<string> parent;

    public ServeVerb()
        : base(
            "serve",
            "Answer the requests of the Python package on standard input and output.",
            "serve --parent 1234"
        )
    {
        Command.Hidden = true;
        parent = Command.AddValue("--parent", "PID", "End when this process has.");
    }

    public override ExitCode Run(ParseResult parsed, Terminal terminal)
    {
        // Python decides what Ctrl-C means.
        using var interrupt = PosixSignalRegistration.Create(PosixSignal.SIGINT, context => context.Cancel = true);
        if (parsed.Integer(parent) is { } id)
            new Thread(() => EndWith(id)) { IsBackground = true }.Start();

        using var output = new BufferedStream(Console.OpenStandardOutput(), 1 << 16);
        using var input = new BufferedStream(terminal.OpenInput(), 1 << 16);
        var server = new Server(output, Analyse);

        // A queue ends a job by signalling all its processes. Python may outlast that, and then wants the bounds.
        void WindUp(PosixSignalContext context) => context.Cancel |= server.CancelAll();
        using var terminate = PosixSignalRegistration.Create(PosixSignal.SIGTERM, WindUp);
        server.Serve(input);
        return ExitCode.Success;
    }

    private static JsonObject Analyse(ResultFile file) =>
        AnalysisJson.Write(new("", file, new(file.Rdms, file.Total, file.Projection, file.Hamiltonian), Audit: null));

    /// <summary>The input ends with the parent, unless a process that it forked still holds the pipe.</summary>
    private static void EndWith(int id)
    {
        try
        {
            using var process = Process.GetProcessById(id);
            while (!process.HasExited)
                Thread.Sleep(TimeSpan.FromSeconds(1));
        }
        catch (ArgumentException)
        {
            // It has ended already.
        }

        Environment.Exit(0);
    }
}
