using System.CommandLine;
using V2RDM.Engine;
using V2RDM.Formats;
using V2RDM.Hamiltonians;

namespace V2RDM.Cli;

internal sealed class ConvertVerb : Verb
{
    private readonly ProblemOptions problemOptions;
    private readonly OutputOption output;
    private readonly Option<string> ms;

    public ConvertVerb()
        : base(
            "convert",
            "Write any problem, or its active space, as a clean FCIDUMP.",
            "convert n2.fcidump --cas 6,6 --output cas.fcidump",
            "convert --hubbard 6 --u 4 > ring.fcidump"
        )
    {
        problemOptions = new(Command);
        output = Command.AddOutput("--output", "FILE", "Where to write [standard output].");
        ms = Command.AddValue("--ms", "M", "Half the MS2 to write, where the header's is impossible.");
    }

    public override ExitCode Run(ParseResult parsed, Terminal terminal)
    {
        var request = new CommandRequest(parsed, terminal);
        if (problemOptions.Problems(parsed, request.With("spin", parsed.Half(ms)?.Value)) is not [Problem problem])
            throw new UsageException("convert writes one Hamiltonian; give one input, one U and one --nelec.");
        string? path = parsed.GetValue(output);
        if (path is not null)
            OutputFile.Check(path);
        OutputOption.Protect(parsed, problemOptions.Files(parsed));
        Hamiltonian hamiltonian = problem.Load().Hamiltonian;
        if (parsed.Half(ms) is { } projection && projection != hamiltonian.SpinProjection)
        {
            throw new UsageException(
                $"The input has M = {hamiltonian.SpinProjection}, which is possible, and convert keeps it; "
                    + "leave out --ms."
            );
        }

        if (OptionsRequest.Space(request) is { } space)
        {
            problemOptions.Spaces.Announce(parsed, space, hamiltonian, problem.Name, terminal);
            hamiltonian = hamiltonian.InActiveSpace(space);
        }
        if (hamiltonian.Kind == OrbitalKind.SpinOrbitals)
        {
            terminal.Warn(
                "an FCIDUMP cannot keep the spin labels of a Hamiltonian that acts on spin, so it is "
                    + "written over spinors."
            );
        }

        if (path is null)
            Fcidump.Write(terminal.Output, hamiltonian);
        else
            Fcidump.Write(path, hamiltonian);
        return ExitCode.Success;
    }
}
