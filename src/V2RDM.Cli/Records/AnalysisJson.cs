using System.Text.Json.Nodes;
using V2RDM.Audit;
using V2RDM.Formats;
using V2RDM.Rdms;

namespace V2RDM.Cli;

/// <summary>An <see cref="AnalysisRecord"/> under its JSON keys.</summary>
internal static class AnalysisJson
{
    public static JsonObject Write(AnalysisRecord record)
    {
        ResultFile file = record.File;
        RdmAnalysis analysis = record.Analysis;
        string symbol = record.IsShell ? "j" : "s";
        var json = new JsonObject
        {
            ["input"] = record.Input,
            ["orbitals"] = Names.Of(file.Rdms.Kind),
            ["rdm_order"] = file.Rdms.HighestOrder,
            ["spin_averaged"] = file.IsSpinAveraged,
            ["status"] = Names.Of(file.Status),
            [record.IsShell ? "j" : "spin"] = file.Total?.Value,
            ["ms"] = file.Projection?.Value,
            ["energy"] = analysis.Energy,
            ["one_body_energy"] = analysis.OneBodyEnergy,
            ["constant_energy"] = file.Hamiltonian?.Constant,
            [symbol + "_z"] = analysis.Projection,
            [symbol + "_z_variance"] = analysis.ProjectionVariance,
            [symbol + "_squared"] = analysis.Square,
            [symbol + "_squared_variance"] = analysis.SquareVariance,
            ["variance_is_estimate"] = analysis.SquareVarianceIsEstimate,
            ["lowest_eigenvalues"] = new JsonObject
            {
                ["D"] = analysis.LowestD,
                ["Q"] = analysis.LowestQ,
                ["G"] = analysis.LowestG,
            },
            ["traces"] = Json.Array(analysis.Traces, Write),
            ["blocks"] = Json.Array(analysis.Blocks, Write),
            ["cumulant_norms"] = Json.Array(analysis.CumulantNorms),
            ["natural_occupations"] = Json.Array(file.Rdms.NaturalOccupations()),
            ["orbital_entropies"] = analysis.OrbitalEntropies is { } entropies ? Json.Array(entropies) : null,
            ["spin_correlations"] = analysis.SpinCorrelations is { } rows ? Json.Array(rows, Json.Array) : null,
        };
        json.AddKnown("correlation_energy", file.CorrelationEnergy);
        json.AddKnown("correlated_energy", file.Energy + file.CorrelationEnergy);
        if (record.Audit is { } audit)
            json["audit"] = Write(audit);
        return json;
    }

    private static JsonObject Write(TraceCheck check) =>
        new()
        {
            ["order"] = check.Order,
            ["name"] = check.Name,
            ["expected"] = check.Expected,
            ["actual"] = check.Actual,
        };

    private static JsonObject Write(BlockShare block) =>
        new()
        {
            ["left"] = Json.Array([block.Left.Rank.Value, block.Left.Projection.Value]),
            ["right"] = Json.Array([block.Right.Rank.Value, block.Right.Projection.Value]),
            ["energy"] = block.Energy,
            ["cumulant_norm"] = block.CumulantNorm,
        };

    private static JsonObject Write(AuditRecord audit)
    {
        AuditResult result = audit.Result;
        var json = new JsonObject
        {
            ["verdict"] = Names.Of(result.Verdict),
            ["orbitals"] = Names.Of(audit.Orbitals),
            ["distance"] = result.Distance,
            ["alpha_electrons"] = result.AlphaElectrons,
        };
        json.AddKnown("reason", result.Reason);
        if (result.Verdict != Verdict.Violated)
            return json;
        json["terms"] = Json.Array(result.Terms, term => Json.Array([term.P + 1, term.Q + 1, term.Coefficient]));
        json["bound"] = result.Bound;
        json["value"] = result.Value;
        json["violation"] = result.Value - result.Bound;
        return json;
    }
}
