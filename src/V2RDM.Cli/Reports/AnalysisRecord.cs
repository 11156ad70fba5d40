using System.Text.Json.Nodes;
using V2RDM.Formats;
using V2RDM.Hamiltonians;
using V2RDM.Rdms;

namespace V2RDM.Cli;

/// <summary>What analyze reports, under its JSON keys.</summary>
internal static class AnalysisRecord
{
    public static JsonObject Of(string input, ResultFile file, RdmAnalysis analysis)
    {
        bool shell = file.Rdms.Kind == OrbitalKind.Spinors && analysis.Square is not null;
        string symbol = shell ? "j" : "s";
        return new()
        {
            ["input"] = input,
            ["orbitals"] = Values.Name(file.Rdms.Kind),
            ["rdm_order"] = file.Rdms.HighestOrder,
            ["spin_averaged"] = file.IsSpinAveraged,
            ["status"] = file.Status is { } status ? Values.Name(status) : null,
            [shell ? "j" : "spin"] = file.Total?.Value,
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
            ["traces"] = Json.Array(analysis.Traces, check => new JsonObject
            {
                ["order"] = check.Order,
                ["name"] = check.Name,
                ["expected"] = check.Expected,
                ["actual"] = check.Actual,
            }),
            ["blocks"] = Json.Array(analysis.Blocks, block => new JsonObject
            {
                ["left"] = Json.Array([block.Left.Rank.Value, block.Left.Projection.Value]),
                ["right"] = Json.Array([block.Right.Rank.Value, block.Right.Projection.Value]),
                ["energy"] = block.Energy,
                ["cumulant_norm"] = block.CumulantNorm,
            }),
            ["cumulant_norms"] = Json.Array(analysis.CumulantNorms),
            ["natural_occupations"] = Json.Array(file.Rdms.NaturalOccupations()),
            ["spin_correlations"] = analysis.SpinCorrelations is { } rows ? Json.Array(rows, Json.Array) : null,
        };
    }
}
