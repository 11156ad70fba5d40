using System.Runtime.InteropServices;
using V2RDM.Cli;

using var terminal = new Terminal(Console.Out, Console.Error, Console.OpenStandardInput)
{
    OutputIsScreen = !Console.IsOutputRedirected,
    ErrorIsScreen = !Console.IsErrorRedirected,
};
using var interrupt = PosixSignalRegistration.Create(PosixSignal.SIGINT, context =>
    context.Cancel = terminal.TryInterrupt()
);
using var terminate = PosixSignalRegistration.Create(PosixSignal.SIGTERM, context =>
    context.Cancel = terminal.TryInterrupt()
);
return (int)CommandLine.Run(args, terminal);
