using System.CommandLine;
using System.Text.Json.Nodes;
using V2RDM.Hamiltonians;
using V2RDM.Spin;

namespace V2RDM.Cli;

/// <summary>The options that say which states to find, and within what limits.</summary>
internal sealed class StateOptions
{
    private readonly Option<string> spin;
    private readonly Option<string> j;
    private readonly Option<string> correlation;
    private readonly Option<string> uncorrelated;

    public StateOptions(Command command)
    {
        spin = command.AddValue(
            "--spin",
            "S,...",
            "The total spin: 0, 0.5 or 1/2, ...; 'all' for each in turn; 'any' fixes only M [|MS2|/2]."
        );
        command.AddWord("--ms", "M", "The component whose RDMs are reported [S].");
        j = command.AddValue("--j", "J,...", "The total angular momentum, for --shell [any].");
        command.AddInteger("--max-iterations", "N", "Stop after so many iterations.");
        command.AddNumber("--time-limit", "SECONDS", "Stop each run after so long.");
        command.AddInteger("--threads", "N", "Threads to use [the cores available].");
        command.AddSwitch("--no-symmetry", "Do not block by spatial symmetry.", "symmetry", false);
        command.AddSwitch("--optimize-orbitals", "CASSCF: also rotate the frozen, active and remaining orbitals.");
        correlation = command.AddWord(
            "--correlation",
            "ac0",
            "Add the dynamic correlation of the orbitals outside the active space. The sum is no bound."
        );
        uncorrelated = command.AddInteger(
            "--uncorrelated",
            "K",
            "Leave the K lowest core orbitals out of --correlation [0]."
        );
    }

    /// <summary>Whether the spins depend on the Hamiltonian.</summary>
    public bool WantsAllSpins(ParseResult parsed) =>
        "all".Equals(parsed.GetValue(spin), StringComparison.OrdinalIgnoreCase);

    /// <summary>A copy of a request for each spin or J asked for.</summary>
    /// <param name="parsed">The command line.</param>
    /// <param name="request">The request.</param>
    /// <param name="active">For --spin all; without it, that leaves the spin at its default.</param>
    public IEnumerable<CommandRequest> States(ParseResult parsed, CommandRequest request, Hamiltonian? active)
    {
        parsed.RequireFor(correlation, uncorrelated);
        IEnumerable<JsonNode>? spins = parsed.Words(spin);
        if (WantsAllSpins(parsed))
            spins = active is null ? null : AllSpins(active, request.Half("ms"));
        return request.WithEach("spin", spins).SelectMany(state => state.WithEach("j", parsed.Words(j)));
    }

    /// <summary>At least one, so that what is impossible is refused with its reason.</summary>
    private static IEnumerable<JsonNode> AllSpins(Hamiltonian active, HalfInteger? projection)
    {
        int lowest = Math.Abs(projection?.Twice ?? active.Electrons % 2);
        int highest = Math.Min(active.Electrons, 2 * active.Orbitals - active.Electrons);
        if (active.Kind is OrbitalKind.Unrestricted or OrbitalKind.Spinors)
            highest = lowest;
        for (int twice = lowest; twice <= Math.Max(lowest, highest); twice += 2)
            yield return twice / 2.0;
    }
}
