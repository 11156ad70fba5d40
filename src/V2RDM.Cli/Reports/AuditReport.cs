using System.Text.Json.Nodes;
using V2RDM.Audit;
using V2RDM.Rdms;
using static System.FormattableString;

namespace V2RDM.Cli;

/// <summary>
/// The audit's part of an analysis. Nothing else in the program touches the audit, so nothing else loads OR-Tools.
/// </summary>
internal static class AuditReport
{
    private const int TermsPerLine = 6;

    public static JsonObject Run(DensityMatrices rdms, bool natural, TimeSpan limit, CancellationToken cancellation)
    {
        AuditResult result = OccupationAudit.Run(rdms, natural, limit, cancellation);
        var report = new JsonObject
        {
            ["verdict"] = Values.Name(result.Verdict),
            ["orbitals"] = natural ? "natural" : "input",
            ["distance"] = result.Distance,
            ["alpha_electrons"] = result.AlphaElectrons,
        };
        if (result.Verdict != Verdict.Violated)
            return report;
        report["terms"] = Json.Array(result.Terms, term => Json.Array([term.P + 1, term.Q + 1, term.Coefficient]));
        report["bound"] = result.Bound;
        report["value"] = result.Value;
        report["violation"] = result.Value - result.Bound;
        return report;
    }

    public static string Describe(JsonObject audit, bool spinors)
    {
        string head = $"Audit of the occupations in the {audit["orbitals"]} orbitals: ";
        string distance = Format.Small((double?)audit["distance"]);
        string Mode(double number) =>
            spinors ? Invariant($"n{number}") : Invariant($"n{(int)(number + 1) / 2}{(number % 2 == 1 ? 'a' : 'b')}");
        string Term(double[] term) =>
            Invariant(
                $"{(term[2] < 0 ? '-' : '+')} {(Math.Abs(term[2]) == 1 ? "" : Math.Abs(term[2]) + " ")}<{Mode(term[0])}{(term[0] == term[1] ? "" : " " + Mode(term[1]))}>"
            );
        return (string?)audit["verdict"] switch
        {
            "no-violation" => $"{head}no violation (a mixture of determinants lies within {distance}).",
            "undecided" => $"{head}undecided at the time limit (the nearest mixture found is {distance} away).",
            _ => string.Join(
                Environment.NewLine,
                [
                    $"{head}violated by {Format.Fixed((double?)audit["violation"], 6)}.",
                    $"Every state of these electrons{(audit["alpha_electrons"] is { } alphas ? $", {alphas} of them alpha," : "")} has",
                    .. audit["terms"]
                        .Items()
                        .Select(term => Term(term.Numbers()))
                        .Chunk(TermsPerLine)
                        .Select(line => "  " + string.Join(' ', line)),
                    $"  <= {audit["bound"]}, but these RDMs give {Format.Fixed((double?)audit["value"], 6)}.",
                ]
            ),
        };
    }
}
