using System.CommandLine;
using V2RDM.Calculations;
using V2RDM.Hamiltonians;
using V2RDM.Spin;

namespace V2RDM.Cli;

/// <summary>The options that say which states to find, and within what limits.</summary>
internal sealed class StateOptions(Command command)
{
    private readonly Option<string> spin = command.AddValue(
        "--spin",
        "S,...",
        "The total spin: 0, 0.5 or 1/2, ...; 'all' for each in turn; 'any' fixes only M [|MS2|/2]."
    );
    private readonly Option<string> ms = command.AddValue("--ms", "M", "The component whose RDMs are reported [S].");
    private readonly Option<string> j = command.AddValue(
        "--j",
        "J,...",
        "The total angular momentum, for --shell [any]."
    );
    private readonly Option<string> maxIterations = command.AddValue(
        "--max-iterations",
        "N",
        "Stop after so many iterations."
    );
    private readonly Option<string> timeLimit = command.AddValue(
        "--time-limit",
        "SECONDS",
        "Stop each run after so long."
    );
    private readonly Option<string> threads = command.AddValue(
        "--threads",
        "N",
        "Threads to use [the cores available]."
    );

    private readonly Option<bool> noSymmetry = command.AddFlag("--no-symmetry", "Do not block by spatial symmetry.");
    private readonly Option<bool> optimize = command.AddFlag(
        "--optimize-orbitals",
        "CASSCF: also rotate the frozen, active and remaining orbitals."
    );

    private readonly Option<string> correlation = command.AddValue(
        "--correlation",
        "ac0",
        "Add the dynamic correlation of the orbitals outside the active space. The sum is no bound."
    );
    private readonly Option<string> uncorrelated = command.AddValue(
        "--uncorrelated",
        "K",
        "Leave the K lowest core orbitals out of --correlation [0]."
    );

    /// <summary>Whether the spins depend on the Hamiltonian.</summary>
    public bool WantsAllSpins(ParseResult parsed) =>
        "all".Equals(parsed.GetValue(spin), StringComparison.OrdinalIgnoreCase);

    /// <summary>A copy of the settings for each spin or J asked for.</summary>
    /// <param name="parsed">The command line.</param>
    /// <param name="settings">The settings.</param>
    /// <param name="active">For --spin all; without it, that leaves the spin at its default.</param>
    public List<CalculationOptions> Apply(ParseResult parsed, CalculationOptions settings, Hamiltonian? active)
    {
        parsed.RequireFor(correlation, uncorrelated);
        settings = settings with
        {
            Ms = parsed.Half(ms),
            UseSymmetry = !parsed.GetValue(noSymmetry),
            OptimizeOrbitals = parsed.GetValue(optimize),
            Correlation = parsed.Choice(correlation, CorrelationMethod.None),
            Uncorrelated = parsed.Integer(uncorrelated) ?? 0,
            Threads = parsed.Integer(threads) ?? settings.Threads,
            MaxIterations = parsed.Integer(maxIterations) ?? settings.MaxIterations,
            TimeLimit = parsed.Number(timeLimit) is { } seconds ? Values.Duration(seconds) : null,
        };
        List<CalculationOptions> states = [settings];
        if (WantsAllSpins(parsed) && active is not null)
            states = [.. AllSpins(active, settings.Ms).Select(total => settings with { Spin = total })];
        else if (!WantsAllSpins(parsed) && parsed.List(spin) is { } spins)
            states = [.. spins.Select(text => WithSpin(settings, text))];
        if (parsed.List(j) is not { } levels)
            return states;
        return [.. states.SelectMany(state => levels.Select(text => state with { J = Values.Half(j, text) }))];
    }

    /// <summary>The projection that the command line implies, if it names one.</summary>
    public static HalfInteger? Projection(CalculationOptions settings) => settings.Ms ?? settings.Spin;

    /// <summary>At least one, so that what is impossible is refused with its reason.</summary>
    private static IEnumerable<HalfInteger> AllSpins(Hamiltonian active, HalfInteger? projection)
    {
        int lowest = Math.Abs(projection?.Twice ?? active.Electrons % 2);
        int highest = Math.Min(active.Electrons, 2 * active.Orbitals - active.Electrons);
        if (active.Kind is OrbitalKind.Unrestricted or OrbitalKind.Spinors)
            highest = lowest;
        for (int twice = lowest; twice <= Math.Max(lowest, highest); twice += 2)
            yield return HalfInteger.FromTwice(twice);
    }

    private CalculationOptions WithSpin(CalculationOptions settings, string text)
    {
        if (text.Equals("any", StringComparison.OrdinalIgnoreCase))
            return settings with { AnySpin = true };
        return settings with { Spin = Values.Half(spin, text) };
    }
}
