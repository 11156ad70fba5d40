using System.Runtime.InteropServices;
using V2RDM.Cli;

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
using var interrupt = PosixSignalRegistration.Create(PosixSignal.SIGINT, context =>
    context.Cancel = terminal.TryInterrupt()
);
using var terminate = PosixSignalRegistration.Create(PosixSignal.SIGTERM, context =>
    context.Cancel = terminal.TryInterrupt()
);
return (int)CommandLine.Run(args, terminal);
