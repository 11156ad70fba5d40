using System.Runtime.InteropServices;
using V2RDM.Engine;

namespace V2RDM.Cli;

/// <summary>Binds the command line to the streams, the signals and the limits of the process.</summary>
internal static class Program
{
    private static int Main(string[] arguments)
    {
        if (ProcessLimit.Prepare() is not { } refusal)
            return Run(arguments);
        ProcessLimit.Complain(refusal);
        return (int)ExitCode.BadInput;
    }

    private static int Run(string[] arguments)
    {
        // What a rank writes goes to a file or a pipe in the end, so it must hold no escapes: not even the one with which .NET
        // greets any terminal that it knows.
        bool isRank = Shard.IsUnderOpenMpi(Environment.GetEnvironmentVariable);
        if (isRank)
            Environment.SetEnvironmentVariable("TERM", null);

        using var terminal = new Terminal(Console.Out, Console.Error, Console.OpenStandardInput)
        {
            OutputIsScreen = !isRank && !Console.IsOutputRedirected,
            ErrorIsScreen = !isRank && !Console.IsErrorRedirected,
            ScreenWidth = () => Console.WindowWidth,
        };

        // A verb may have a handler of its own, whose verdict must stand.
        void WindUp(PosixSignalContext context) => context.Cancel |= terminal.TryInterrupt();
        using var interrupt = PosixSignalRegistration.Create(PosixSignal.SIGINT, WindUp);
        using var terminate = PosixSignalRegistration.Create(PosixSignal.SIGTERM, WindUp);
        return (int)CommandLine.Run(arguments, terminal);
    }
}
