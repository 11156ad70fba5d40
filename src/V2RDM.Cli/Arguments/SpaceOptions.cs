using System.CommandLine;
using System.Text.Json.Nodes;
using V2RDM.Hamiltonians;

namespace V2RDM.Cli;

/// <summary>The options that cut an active space.</summary>
internal sealed class SpaceOptions
{
    private const int HighestOrbital = 9999;

    private readonly Option<string> cas;

    public SpaceOptions(Command command)
    {
        command.AddRead(
            "--frozen",
            "K|1,2,16",
            "Keep the first K orbitals doubly occupied, or the listed ones (from 1).",
            Orbitals
        );
        command.AddRead(
            "--active",
            "N|4,5,8-11",
            "Correlate only the next N orbitals, or the listed ones (from 1).",
            Orbitals
        );
        cas = command.AddNumbers(
            "--cas",
            "NELEC,NORB",
            "The active space around the Fermi level, by orbital energy, whatever the file's order."
        );
    }

    /// <summary>Passes on the warnings about the orbitals, and with --cas says which they are.</summary>
    public OrbitalSelection Announce(
        ParseResult parsed,
        ActiveSpace space,
        Hamiltonian input,
        string label,
        Terminal terminal
    )
    {
        static string List(IReadOnlyList<int> orbitals) =>
            orbitals.Count == 0
                ? "none"
                : string.Join(',', orbitals.Select(p => FormattableString.Invariant($"{p + 1}")));

        OrbitalSelection selection = space.Select(input);
        if (parsed.Has(cas))
            terminal.Note($"{label}: frozen orbitals {List(selection.Frozen)}; active {List(selection.Active)}.");
        foreach (Remark remark in selection.Remarks)
            terminal.Warn($"{label}: {Flags.Spell(remark)}");
        return selection;
    }

    /// <summary>One number is a count; anything else is a list of orbitals and ranges.</summary>
    private static JsonNode Orbitals(Option option, string text)
    {
        string[] parts = Values.Parts(text);
        if (parts is [string count] && count.IndexOf('-', StringComparison.Ordinal) <= 0)
            return (double)Values.Integer(option, count);
        return Json.Array(parts.SelectMany(part => Range(option, part)), orbital => (double)orbital);
    }

    /// <summary>The orbitals, from 0, of a part such as 4 or 8-11, which counts from 1.</summary>
    private static IEnumerable<int> Range(Option option, string part)
    {
        int[] ends = Array.ConvertAll(part.Split('-'), text => Values.Integer(option, text));
        if (ends is [int only])
            return [only - 1];
        if (ends is [int first, int last] && first <= last && last <= HighestOrbital)
            return Enumerable.Range(first - 1, last - first + 1);
        throw Values.Expected(option, part, "a count, or a list such as 4,5,8-11");
    }
}
