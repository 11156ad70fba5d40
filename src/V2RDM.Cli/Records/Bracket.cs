using System.Text.Json.Nodes;
using V2RDM.Calculations;

namespace V2RDM.Cli;

/// <summary>Two bounds between which the exact energy lies, in hartree.</summary>
internal sealed record Bracket(double Lower, double Upper, UpperBoundMethod Method, long? Determinants, int? States)
{
    public double Width => Upper - Lower;

    public static Bracket? Read(JsonObject values) =>
        (double?)values["upper_bound"] is { } upper
            ? new(
                (double)values.Required("lower_bound"),
                upper,
                values.Required("upper_bound_method").Named<UpperBoundMethod>(),
                (long?)values["upper_bound_determinants"],
                (int?)values["upper_bound_states"]
            )
            : null;
}

/// <summary>The brackets of several states of one Hamiltonian.</summary>
/// <param name="States">The runs, from the lowest upper bound to the highest.</param>
internal sealed record Ladder(RunRecord[] States)
{
    /// <summary>The only state that the bounds could prove to be the lowest.</summary>
    public RunRecord Reference => States[0];

    /// <summary>
    /// Every other state lies at least this far above it. If that is not positive, the order is not decided.
    /// </summary>
    public double Margin => States[1..].Min(run => Gap(run).Least);

    /// <summary>Each Hamiltonian that has brackets of more than one state, with the narrowest of each state.</summary>
    public static IEnumerable<Ladder> Of(IEnumerable<RunRecord> runs)
    {
        foreach (
            IGrouping<string, RunRecord> input in runs.Where(run => run.Bracket is not null).GroupBy(run => run.Label)
        )
        {
            IEnumerable<RunRecord> narrowest = input
                .GroupBy(run => run.State)
                .Select(state => state.MinBy(run => run.Bracket!.Width)!);
            RunRecord[] states = [.. narrowest.OrderBy(run => run.Bracket!.Upper)];
            if (states.Length > 1)
                yield return new(states);
        }
    }

    /// <summary>The interval that holds a state's exact energy less that of the reference.</summary>
    public (double Least, double Most) Gap(RunRecord run) =>
        (run.Bracket!.Lower - Reference.Bracket!.Upper, run.Bracket.Upper - Reference.Bracket.Lower);
}
