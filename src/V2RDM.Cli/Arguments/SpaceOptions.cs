using System.CommandLine;
using V2RDM.Hamiltonians;

namespace V2RDM.Cli;

/// <summary>The options that cut an active space.</summary>
internal sealed class SpaceOptions(Command command)
{
    private const int HighestOrbital = 9999;

    private readonly Option<string> frozen = command.AddValue(
        "--frozen",
        "K|1,2,16",
        "Keep the first K orbitals doubly occupied, or the listed ones (from 1)."
    );
    private readonly Option<string> active = command.AddValue(
        "--active",
        "N|4,5,8-11",
        "Correlate only the next N orbitals, or the listed ones (from 1)."
    );

    private readonly Option<string> cas = command.AddValue(
        "--cas",
        "NELEC,NORB",
        "The active space around the Fermi level, by orbital energy, whatever the file's order."
    );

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

    /// <summary>Null if all orbitals are active.</summary>
    public ActiveSpace? Space(ParseResult parsed)
    {
        if (parsed.List(cas) is { } sizes)
            return ByEnergy(parsed, sizes);
        if (!parsed.Has(frozen) && !parsed.Has(active))
            return null;
        (int? frozenCount, int[]? frozenList) = Orbitals(parsed, frozen);
        (int? activeCount, int[]? activeList) = Orbitals(parsed, active);
        if (frozenList is not null)
            return activeList is not null ? new(frozenList, activeList) : new(frozenList, activeCount);
        return activeList is not null ? new(frozenCount ?? 0, activeList) : new(frozenCount ?? 0, activeCount);
    }

    /// <summary>One number is a count; anything else is a list of orbitals and ranges.</summary>
    private static (int? Count, int[]? List) Orbitals(ParseResult parsed, Option<string> option)
    {
        if (parsed.List(option) is not { } parts)
            return (null, null);
        if (parts is [string count] && count.IndexOf('-', StringComparison.Ordinal) <= 0)
            return (Values.Integer(option, count), null);
        return (null, [.. parts.SelectMany(part => Range(option, part))]);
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

    private ActiveSpace ByEnergy(ParseResult parsed, string[] sizes)
    {
        if (parsed.Has(frozen) || parsed.Has(active))
            throw new UsageException("--cas chooses the orbitals itself; leave out --frozen and --active, or --cas.");
        if (sizes is not [string electrons, string orbitals])
            throw Values.Expected(cas, parsed.GetValue(cas)!, "the active electrons and orbitals, such as 6,6");
        return ActiveSpace.AroundFermiLevel(Values.Integer(cas, electrons), Values.Integer(cas, orbitals));
    }
}
