using V2RDM.Engine;

namespace V2RDM.Cli;

/// <summary>What went wrong, as one line of text and an exit code.</summary>
internal sealed record Failure(ExitCode Code, string Message)
{
    public static Failure Of(Exception problem) =>
        problem switch
        {
            InputException refusal => new(ExitCode.BadInput, Flags.Spell(refusal.Remark)),
            UsageException => new(ExitCode.BadInput, problem.Message),
            _ when ProcessLimit.Explain(problem) is { } cause => new(ExitCode.BadInput, cause),
            OutOfMemoryException => new(
                ExitCode.BadInput,
                "The calculation ran out of memory; use fewer orbitals (--frozen, --active) or weaker conditions."
            ),
            IOException or UnauthorizedAccessException => new(
                ExitCode.BadInput,
                $"{problem.Message.TrimEnd('.')}; check the path, its permissions and the free space."
            ),
            _ => new(
                ExitCode.Fault,
                $"A fault of v2rdm itself ({problem.GetType().Name}: {problem.Message}); "
                    + "please report it with the command and its input."
            ),
        };
}
