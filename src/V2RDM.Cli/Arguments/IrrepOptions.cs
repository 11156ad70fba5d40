using System.CommandLine;
using System.Text.Json.Nodes;
using V2RDM.Calculations;
using V2RDM.Engine;
using V2RDM.Hamiltonians;

namespace V2RDM.Cli;

/// <summary>The options that choose states by their spatial symmetry.</summary>
internal sealed class IrrepOptions
{
    private readonly Option<string> irrep;

    public IrrepOptions(Command command)
    {
        irrep = command.AddValue(
            "--irrep",
            "K,...",
            "The lowest state of this irrep, by its number in ORBSYM or its name; 'all' for each in turn [any]."
        );
        command.AddWord("--point-group", "NAME", "That of ORBSYM, such as C2v, so that irreps have names [PNTGRP].");
    }

    /// <summary>Whether only the Hamiltonian can tell which irreps are meant.</summary>
    public bool DependOnInput(ParseResult parsed) => parsed.List(irrep)?.Any(IrrepRequest.IsName) == true;

    /// <summary>The settings for each irrep that is asked for.</summary>
    /// <param name="parsed">The command line.</param>
    /// <param name="request">That of one spin.</param>
    /// <param name="active">Without it, what <see cref="DependOnInput"/> is left free.</param>
    /// <param name="read">Makes settings of a request.</param>
    public IEnumerable<CalculationOptions> Each(
        ParseResult parsed,
        CommandRequest request,
        Hamiltonian? active,
        Func<CommandRequest, CalculationOptions> read
    )
    {
        IEnumerable<int?> Meant(string word)
        {
            if (!IrrepRequest.IsName(word))
                return [Values.Integer(irrep, word)];
            bool isAll = word.Equals("all", StringComparison.OrdinalIgnoreCase);
            if (isAll && active is not null)
                return IrrepRequest.All(active, read(request)).Select(number => (int?)number);
            return [IrrepRequest.Read(request.With("irrep", word), active)];
        }

        IEnumerable<int?> irreps = parsed.List(irrep)?.SelectMany(Meant) ?? [null];
        return irreps.Select(number => read(request.With("irrep", JsonValue.Create((double?)number))));
    }
}
