using V2RDM.Representability;

namespace V2RDM.Calculations;

/// <summary>What a solution says about its model of an irrep.</summary>
/// <param name="Windows">Those of the model.</param>
/// <param name="Better">Windows that would shut out the other state that it has found; null if it has not.</param>
/// <param name="IsLoose">Whether its RDMs are likely not those of the state, and its bound far below.</param>
internal sealed record IrrepVerdict(CountWindow[] Windows, CountWindow[]? Better, bool IsLoose)
{
    public static Remark Warning { get; } =
        new(
            $"lower states mix in, since their electrons move freely between the irreps: the bound holds, but may lie tens of mEh low, and the RDMs are not those of this state",
            $"{Setting.Refine} estimates its energy, and {Setting.Bracket} bounds it from above"
        );

    /// <summary>For a method that builds on the RDMs of a state: a warning if they are in doubt.</summary>
    /// <param name="state">The state.</param>
    /// <param name="whatRests">A subject with its verb.</param>
    public static Remark[] DoubtsOf(FoundState state, string whatRests) =>
        state is RelaxedState { Verdict.IsLoose: true }
            ? [new($"{whatRests} on RDMs that are not those of the irrep's state", $"use FCI for this state")]
            : [];
}
