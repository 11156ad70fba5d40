using System.Text.Json.Nodes;
using V2RDM.Calculations;
using V2RDM.Formats;

namespace V2RDM.Engine;

/// <summary>Opens the library's <see cref="ResultSchema"/> to the tool, which sees none of its internals.</summary>
internal static class Reported
{
    public static JsonObject Values(CalculationResult result, Func<Remark, string> spell) =>
        ResultSchema.Of(result, spell);

    public static JsonObject Values(ProblemSize size) => ResultSchema.Of(size);

    /// <summary>Its remarks, and why anything that was asked for is missing.</summary>
    public static IEnumerable<Remark> Warnings(CalculationResult result)
    {
        Remark?[] refusals = [(result as SolveResult)?.RefinementRefusal, result.CorrelationRefusal];
        return result.Remarks.Concat(refusals.OfType<Remark>());
    }

    public static void AddPerSite(JsonObject values, int sites) => ResultSchema.AddPerSite(values, sites);
}
