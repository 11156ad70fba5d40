namespace V2RDM.Cli;

/// <summary>What a table of runs says about their dynamic correlation.</summary>
internal static class CorrelationColumns
{
    public static void Add(TextTable<RunRecord> table, List<RunRecord> runs)
    {
        if (runs[0].Correlation is not { } correlation)
            return;
        Units units = runs[0].Units;
        double? Gap(RunRecord run) => Comparisons.Gap(run, runs, other => other.CorrelatedEnergy);
        string InElectronVolts(RunRecord run) =>
            units == Units.Hartree ? Format.Fixed(Comparisons.ElectronVolts * Gap(run), 4) : "";

        table.AddNumber(units.Heading($"with {correlation.Name}"), run => Format.Fixed(run.CorrelatedEnergy, 7));
        table.AddNumber(units.SmallHeading($"{correlation.Name} gap"), run => units.Small(Gap(run), 6, Format.Fixed));
        table.AddNumber($"{correlation.Name} gap (eV)", InElectronVolts);
    }

    public static IEnumerable<string> Notes(List<RunRecord> runs)
    {
        if (runs.Exists(run => run.CorrelatedEnergy is not null))
            yield return DynamicCorrelation.Caveat;
        if (runs.Exists(DynamicCorrelation.NeedsAdvice))
            yield return DynamicCorrelation.Advice;
    }
}
