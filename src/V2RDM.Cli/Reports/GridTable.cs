using static System.FormattableString;

namespace V2RDM.Cli;

/// <summary>The readable report of several runs: one table.</summary>
internal static class GridTable
{
    public static void Print(List<RunRecord> runs, Terminal terminal)
    {
        Dictionary<RunRecord, double?> gaps = runs.Distinct()
            .ToDictionary(run => run, run => Comparisons.Gap(run, runs));
        Format.Table<RunRecord>(
            terminal,
            runs,
            4,
            ("input", run => run.Label),
            ("state", run => run.State),
            ("conditions", run => run.Text("conditions") ?? ""),
            ("status", run => run.Text("status") is { } status and not "converged" ? status.ToUpperInvariant()
                : run.Text("fci_status") is { } exact and not "converged" ? "FCI " + exact
                : ""),
            ("energy (Eh)", run => run.ConvergedEnergy is { } energy ? Format.Fixed(energy, 7)
                : run.Number("energy") is { } last ? $"({Format.Fixed(last, 4)})"
                : ""),
            ("bound (Eh)", run => Format.Bound(run.Number("lower_bound"), 7)),
            ("gap (mEh)", run => Format.Fixed(1000 * gaps[run], 3)),
            ("eV", run => Format.Fixed(Comparisons.ElectronVolts * gaps[run], 4)),
            ("kcal/mol", run => Format.Fixed(Comparisons.KilocaloriesPerMole * gaps[run], 2)),
            ("FCI (Eh)", run => Format.Fixed(run.Number("fci_energy"), 7)),
            ("error (mEh)", run => Format.Fixed(1000 * Comparisons.Error(run), 3)),
            ("corr. (%)", run => Format.Fixed(100 * Comparisons.CorrelationShare(run), 2)),
            ("variables", run => run.Text("status") is null ? Format.Fixed(run.Number("variables"), 0) : ""),
            ("memory (MiB)", run =>
                run.Text("status") is null ? Format.Fixed(run.Number("memory_bytes") / (1 << 20), 0) : ""
            ),
            ("method", run => run.Text("conditions") is null ? "" : run.Text("method")?.Split('-')[0] ?? ""),
            ("iter.", run => Format.Fixed(run.Number("iterations"), 0)),
            ("time (s)", run => Format.Fixed(run.Number("solve_seconds"), 2))
        );

        TextWriter output = terminal.Output;
        bool bounds = runs.Exists(run => run.Number("lower_bound") is not null);
        if (runs.Exists(run => run.ConvergedEnergy is null && run.Number("energy") is not null))
            output.WriteLine("An energy in brackets did not converge: it is only where its run stopped.");
        if (bounds && gaps.Values.Any(gap => gap is not null))
            output.WriteLine("A gap is a difference of two lower bounds, and is not itself a bound.");
        if (bounds && runs.Exists(run => run.Fields.ContainsKey("optimized_orbitals")))
            output.WriteLine("Each bound holds for its final orbitals only.");
        if (runs.Exists(run => Comparisons.CorrelationShare(run) is not null))
            output.WriteLine("corr. is the share of FCI's correlation energy, measured from the low determinant.");
        foreach ((string curve, double error) in Comparisons.NonParallelity(runs))
            output.WriteLine(Invariant($"Non-parallelity error of {curve}: {1000 * error:F3} mEh"));
    }
}
