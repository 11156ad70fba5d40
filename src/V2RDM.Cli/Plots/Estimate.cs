using OxyPlot;

namespace V2RDM.Cli;

/// <summary>An energy that is no bound, and is drawn in a broken line beside those that are.</summary>
/// <param name="Suffix">What follows the name of the series that it goes with.</param>
/// <param name="Of">Its value, where a run has one.</param>
/// <param name="Style">Its line.</param>
/// <param name="Marker">Its points on a curve.</param>
internal sealed record Estimate(string Suffix, Func<RunRecord, double?> Of, LineStyle Style, MarkerType Marker)
{
    /// <summary>Those that some of the runs have.</summary>
    public static IEnumerable<Estimate> In(IEnumerable<RunRecord> runs)
    {
        bool isRefined = runs.Any(run => run.RefinedEnergy is not null);
        string refined = isRefined ? ", refined" : "";
        if (isRefined)
            yield return new(refined, run => run.RefinedEnergy, LineStyle.DashDot, MarkerType.Triangle);
        if (runs.FirstOrDefault(run => run.CorrelatedEnergy is not null)?.Correlation is { } correlation)
            yield return new(
                $"{refined} + {correlation.Name}",
                run => run.CorrelatedEnergy,
                LineStyle.Dot,
                MarkerType.Square
            );
    }
}
