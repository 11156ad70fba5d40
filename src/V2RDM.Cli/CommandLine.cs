using System.CommandLine;
using System.CommandLine.Help;
using System.CommandLine.Invocation;

namespace V2RDM.Cli;

/// <summary>The verbs, and the one place where failures become a line of text and an exit code.</summary>
internal static class CommandLine
{
    public static ExitCode Run(string[] arguments, Terminal terminal)
    {
        Verb[] verbs = [new SolveVerb(), new FciVerb(), new AnalyzeVerb(), new ConvertVerb()];
        var root = new Command(
            "v2rdm",
            "Ground-state energies by the variational 2-RDM method, with certified lower bounds."
        )
        {
            new VersionOption(),
        };
        var help = new HelpOption();
        help.Action = new HelpWithExamples((SynchronousCommandLineAction)help.Action!, verbs);
        root.Add(help);
        foreach (Verb verb in verbs)
        {
            root.Add(verb.Command);
            verb.Command.SetAction(parsed => (int)verb.Run(parsed, terminal));
        }

        try
        {
            ParseResult parsed = root.Parse(
                arguments.Length == 0 ? ["--help"] : arguments,
                new ParserConfiguration { ResponseFileTokenReplacer = null, EnablePosixBundling = false }
            );
            if (parsed.Errors.Count > 0)
                throw new UsageException(
                    $"{parsed.Errors[^1].Message} See 'v2rdm {(parsed.CommandResult.Command == root ? "" : parsed.CommandResult.Command.Name + " ")}--help'."
                );
            var configuration = new InvocationConfiguration
            {
                Output = terminal.Output,
                Error = terminal.Error,
                EnableDefaultExceptionHandler = false,
            };
            var code = (ExitCode)parsed.Invoke(configuration);
            return terminal.IsInterrupted ? ExitCode.Interrupted
                : terminal.LostOutput && code != ExitCode.Fault ? ExitCode.BadInput
                : code;
        }
        catch (Exception problem)
        {
            (ExitCode code, string message) = Explain(problem);
            terminal.Fail(message);
            return code;
        }
    }

    public static (ExitCode Code, string Message) Explain(Exception problem) =>
        problem switch
        {
            InputException or UsageException => (ExitCode.BadInput, problem.Message),
            OutOfMemoryException => (
                ExitCode.BadInput,
                "The calculation ran out of memory; use fewer orbitals (--frozen, --active) or weaker conditions."
            ),
            IOException or UnauthorizedAccessException => (
                ExitCode.BadInput,
                $"{problem.Message.TrimEnd('.')}; check the path, its permissions and the free space."
            ),
            _ => (
                ExitCode.Fault,
                $"A fault of v2rdm itself ({problem.GetType().Name}: {problem.Message}); please report it with the command and its input."
            ),
        };

    private sealed class HelpWithExamples(SynchronousCommandLineAction usual, Verb[] verbs)
        : SynchronousCommandLineAction
    {
        public override bool ClearsParseErrors => true;

        public override int Invoke(ParseResult parseResult)
        {
            int code = usual.Invoke(parseResult);
            Verb? asked = Array.Find(verbs, verb => verb.Command == parseResult.CommandResult.Command);
            TextWriter output = parseResult.InvocationConfiguration.Output;
            output.WriteLine("Examples:");
            foreach (string example in asked?.Examples ?? Array.ConvertAll(verbs, verb => verb.Examples[0]))
                output.WriteLine("  v2rdm " + example);
            return code;
        }
    }
}
