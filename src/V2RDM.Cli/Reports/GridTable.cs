namespace V2RDM.Cli;

/// <summary>The readable report of several runs: one table.</summary>
internal static class GridTable
{
    public static void Print(List<RunRecord> runs, Terminal terminal)
    {
        if (runs.Count == 0)
            return;
        Dictionary<RunRecord, double?> gaps = runs.ToDictionary(
            run => run,
            run => Comparisons.Gap(run, runs, other => other.ConvergedEnergy)
        );
        Units units = runs[0].Units;
        string Converted(RunRecord run, double factor, int decimals) =>
            units == Units.Hartree ? Format.Fixed(factor * gaps[run], decimals) : "";

        TextTable<RunRecord> table = RunTable.Start();
        table.AddText("status", Trouble);
        table.AddNumber(units.Heading("energy"), Energy);
        table.AddNumber("per site", run => Format.Fixed(run.ConvergedEnergy / run.Lattice?.Sites, 7));
        table.AddNumber(units.Heading("bound"), run => Format.Bound(run.Outcome?.LowerBound, 7));
        table.AddNumber("bound per site", run => Format.Bound(run.Outcome?.LowerBound / run.Lattice?.Sites, 7));
        table.AddNumber("double occ.", run =>
            Format.Fixed(run.ConvergedEnergy is null ? null : run.Observables?.DoubleOccupancy, 5)
        );
        table.AddNumber(units.SmallHeading("error"), run => units.Small(Comparisons.Error(run), 6, Format.Fixed));
        table.AddNumber(units.SmallHeading("gap"), run => units.Small(gaps[run], 6, Format.Fixed));
        table.AddNumber("eV", run => Converted(run, Comparisons.ElectronVolts, 4));
        table.AddNumber("kcal/mol", run => Converted(run, Comparisons.KilocaloriesPerMole, 2));
        table.AddNumber(units.Heading("FCI"), run => Format.Fixed(run.Fci?.Energy, 7));
        table.AddNumber("corr. (%)", run => Format.Fixed(100 * Comparisons.CorrelationShare(run), 2));
        RefinementColumns.Add(table, runs);
        CorrelationColumns.Add(table, runs);
        table.AddNumber("variables", run => run.IsDryRun ? Format.Fixed(run.Size?.Variables, 0) : "");
        table.AddNumber("memory (MiB)", run => run.IsDryRun ? Format.Fixed(run.Size?.MemoryMebibytes, 0) : "");
        table.AddNumber("typical time", run => run.Size?.TypicalTime is { } time ? Format.Duration(time) : "");
        table.AddNumber("method", run => Names.Of(run.Size?.Method)?.Split('-')[0] ?? "");
        table.AddNumber("iter.", run => Format.Fixed(run.Outcome?.Iterations, 0));
        table.AddNumber("time (s)", run => Format.Fixed(run.Outcome?.Seconds, 2));
        table.Print(runs, terminal);
        IEnumerable<string> notes = Notes(runs, hasGaps: gaps.Values.Any(gap => gap is not null));
        foreach (string note in notes.Concat(RunTable.Notes(runs)))
            terminal.Say(note);
    }

    /// <summary>Empty for a run that went well.</summary>
    private static string Trouble(RunRecord run)
    {
        if (run.Failure is not null)
            return "FAILED";
        if (run.Outcome?.Status is { } status and not Status.Converged)
            return Names.Of(status).ToUpperInvariant();
        if (run.Refinement?.Refusal is not null)
            return "NOT REFINED";
        if (run.Correlation is { Refusal: not null } refused)
            return $"NO {refused.Name}";
        if (run.Fci?.Status is { } exact and not Status.Converged)
            return "FCI " + Names.Of(exact);
        return run.IsIrrepLoose ? "LOOSE" : "";
    }

    private static string Energy(RunRecord run)
    {
        if (run.ConvergedEnergy is { } energy)
            return Format.Fixed(energy, 7);
        return run.Outcome is { } stopped ? $"({Format.Fixed(stopped.Energy, 4)})" : "";
    }

    private static IEnumerable<string> Notes(List<RunRecord> runs, bool hasGaps)
    {
        Units units = runs[0].Units;
        bool hasBounds = runs.Exists(run => run.Outcome?.LowerBound is not null);
        if (runs.Exists(run => run.ConvergedEnergy is null && run.Outcome is not null))
            yield return "An energy in brackets did not converge: it is only where its run stopped.";
        if (hasBounds && runs.Exists(run => run.Observables is not null))
            yield return LatticeReport.Caveat;
        if (hasBounds && hasGaps)
            yield return "A gap is a difference of two lower bounds, and not itself a bound; --bracket gives one.";
        bool isMolecule = runs.TrueForAll(run => run is { Lattice: null, Spin: not null });
        bool hasSpinGaps = hasGaps && runs.DistinctBy(run => run.SpinText).Count() > 1;
        if (runs.Exists(run => run.IsIrrepLoose))
            yield return "LOOSE: lower states mix in. The bound holds, but the energy may be tens of mEh too low.";
        if (hasBounds && hasSpinGaps && runs.TrueForAll(run => run is { Refinement: null, J: null }))
            yield return isMolecule ? Refinement.Advice : Refinement.AdviceForModels;
        if (hasBounds && runs.Exists(run => run.OptimizedOrbitals))
            yield return "Each bound holds for its final orbitals only.";
        if (runs.Exists(run => Comparisons.CorrelationShare(run) is not null))
            yield return "corr. is the share of FCI's correlation energy, measured from the low determinant.";
        foreach ((string curve, double error) in Comparisons.NonParallelity(runs))
            yield return $"Non-parallelity error of {curve}: {units.AfterSmall(units.Small(error, 6, Format.Fixed))}";
    }
}
