namespace V2RDM.Cli;

/// <summary>What a table of runs says about their refined energies.</summary>
internal static class RefinementColumns
{
    public static void Add(TextTable<RunRecord> table, List<RunRecord> runs)
    {
        Units units = runs[0].Units;
        double? Gap(RunRecord run) => Comparisons.Gap(run, runs, other => other.RefinedEnergy);
        string InElectronVolts(RunRecord run) =>
            units == Units.Hartree ? Format.Fixed(Comparisons.ElectronVolts * Gap(run), 4) : "";

        table.AddNumber(units.Heading("refined"), run => Format.Fixed(run.RefinedEnergy, 7));
        table.AddNumber(units.SmallHeading("spread"), run => units.Small(run.Refinement?.Spread, 4, Format.Fixed));
        table.AddNumber("inner orbitals", run => Format.Fixed(run.Refinement?.InnerOrbitals, 0));
        table.AddNumber(units.SmallHeading("refined gap"), run => units.Small(Gap(run), 6, Format.Fixed));
        table.AddNumber("refined gap (eV)", InElectronVolts);
    }

    public static IEnumerable<string> Notes(List<RunRecord> runs)
    {
        List<RunRecord> refined = runs.FindAll(run => run.RefinedEnergy is not null);
        if (refined.Count > 0)
            yield return Refinement.Caveat;

        // Runs of unlike problems or conditions are not compared.
        IEnumerable<IGrouping<(int?, string), RunRecord>> series = refined.GroupBy(run =>
            (run.Problem?.Orbitals, run.Theory)
        );
        if (series.Any(alike => alike.DistinctBy(run => run.Refinement!.InnerOrbitals).Count() > 1))
            yield return Refinement.UnlikeSizes;
    }
}
