using System.Text.Json.Nodes;
using V2RDM.Calculations;

namespace V2RDM.Cli;

/// <summary>What --correlation asked for, and what came of it.</summary>
internal sealed record DynamicCorrelation(CorrelationMethod Method)
{
    public const string Caveat = "A correlated energy is an estimate, and no bound; the bounds are the active space's.";
    public const string Advice = "AC0 does not repair the error of these conditions; DQGT2p is recommended with it.";

    /// <summary>In hartree.</summary>
    public double? Energy { get; init; }

    /// <summary>Why there is no energy.</summary>
    public string? Refusal { get; init; }

    public string Name => Method.ToString().ToUpperInvariant();

    public static DynamicCorrelation? For(CalculationOptions options) =>
        options.Correlation == CorrelationMethod.None ? null : new(options.Correlation);

    /// <summary>Whether a run has a correlated energy that rests on conditions without T2.</summary>
    public static bool NeedsAdvice(RunRecord run) =>
        run is { CorrelatedEnergy: not null, RefinedEnergy: null, Conditions: { } conditions }
        && Engine.Advice.AreTooWeakForCorrelation(conditions);

    public DynamicCorrelation With(JsonObject values) =>
        this with
        {
            Energy = (double?)values["correlation_energy"],
            Refusal = (string?)values["correlation_error"],
        };
}
