using System.Text.Json.Nodes;

namespace V2RDM.Cli;

/// <summary>What came of --refine. Energies are in hartree.</summary>
/// <param name="Energy">The estimate; null in a dry run, and if there is a refusal.</param>
/// <param name="Spread">How far it moves with an inner space of another size, if there is one.</param>
/// <param name="InnerOrbitals">The size of its own.</param>
/// <param name="Refusal">Why there is no estimate.</param>
internal sealed record Refinement(double? Energy, double? Spread, int? InnerOrbitals, string? Refusal)
{
    public const string Caveat =
        "A refined energy is an estimate, and no bound. Its spread is a guide to its error, which can be larger.";

    public const string Advice =
        "The conditions favour low spin, for metals by tens of mEh; --refine estimates the exact gaps, and --bracket bounds them.";

    public const string AdviceForModels = "The conditions favour low spin; --bracket bounds the exact gaps.";

    public const string UnlikeSizes =
        "The inner spaces differ in size, which puts noise into their differences; --inner-orbitals sets one for all.";

    /// <summary>Null if it was not asked for.</summary>
    public static Refinement? Read(JsonObject values)
    {
        int? innerOrbitals = (int?)values["inner_orbitals"];
        string? refusal = (string?)values["refinement_error"];
        if (innerOrbitals is null && refusal is null)
            return null;
        return new((double?)values["refined_energy"], (double?)values["refinement_spread"], innerOrbitals, refusal);
    }
}
