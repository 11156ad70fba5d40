using System.CommandLine;
using System.CommandLine.Help;
using System.CommandLine.Invocation;

namespace V2RDM.Cli;

/// <summary>
/// Hands the command line to its verb, and turns whatever that throws into a line of text and an exit code.
/// </summary>
internal static class CommandLine
{
    private const string Purpose =
        "Ground-state energies by the variational 2-RDM method, with certified lower bounds.";

    public static ExitCode Run(string[] arguments, Terminal terminal)
    {
        try
        {
            ParseResult parsed = Parse(arguments, BuildRoot(terminal));
            var configuration = new InvocationConfiguration
            {
                Output = terminal.Output,
                Error = terminal.Error,
                EnableDefaultExceptionHandler = false,
            };
            var code = (ExitCode)parsed.Invoke(configuration);
            if (terminal.IsInterrupted)
                return ExitCode.Interrupted;
            return terminal.LostOutput && code != ExitCode.Fault ? ExitCode.BadInput : code;
        }
        catch (Exception problem)
        {
            var failure = Failure.Of(problem);
            terminal.Fail(failure.Message);
            return failure.Code;
        }
    }

    private static Command BuildRoot(Terminal terminal)
    {
        Verb[] verbs = [new SolveVerb(), new FciVerb(), new AnalyzeVerb(), new ConvertVerb(), new ServeVerb()];
        var help = new HelpOption();
        help.Action = new HelpWithExamples((SynchronousCommandLineAction)help.Action!, verbs);
        var root = new Command("v2rdm", Purpose) { new VersionOption(), help };
        foreach (Verb verb in verbs)
        {
            root.Add(verb.Command);
            verb.Command.SetAction(parsed => (int)verb.Run(parsed, terminal));
        }

        return root;
    }

    private static ParseResult Parse(string[] arguments, Command root)
    {
        var configuration = new ParserConfiguration { ResponseFileTokenReplacer = null, EnablePosixBundling = false };
        ParseResult parsed = root.Parse(arguments.Length == 0 ? ["--help"] : arguments, configuration);
        if (parsed.Action is not HelpWithExamples)
            Mistakes.Refuse(parsed);
        return parsed;
    }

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
            IEnumerable<string> firsts = verbs.Where(verb => !verb.Command.Hidden).Select(verb => verb.Examples[0]);
            foreach (string example in asked?.Examples ?? firsts)
                output.WriteLine("  v2rdm " + example);
            return code;
        }
    }
}
