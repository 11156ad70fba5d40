namespace V2RDM.Cli;

internal enum ExitCode
{
    Success = 0,
    Fault = 1,
    BadInput = 2,
    NotConverged = 3,
    Interrupted = 130,
}

/// <summary>
/// A mistake on the command line, or an output that cannot be written. Its message is one line with the remedy.
/// </summary>
internal sealed class UsageException(string message) : Exception(message);
