namespace V2RDM.Cli;

/// <summary>What follows from setting the converged runs of a grid beside each other and beside FCI.</summary>
internal static class Comparisons
{
    /// <summary>CODATA 2018, with the thermochemical calorie.</summary>
    public const double ElectronVolts = 27.211386245988;
    public const double KilocaloriesPerMole = 627.5094740631;

    /// <summary>The energy less that of FCI, in hartree.</summary>
    public static double? Error(RunRecord run) => run.ConvergedEnergy - run.Number("fci_energy");

    /// <summary>The correlation energy, from the low determinant, as a share of that of FCI.</summary>
    public static double? CorrelationShare(RunRecord run) =>
        run.Number("fci_energy") - run.Number("determinant_energy") is < -1e-8 and var exact
            ? 1 + Error(run) / exact
            : null;

    /// <summary>
    /// The height above the lowest state of the same Hamiltonian and conditions; null if there is no other state.
    /// </summary>
    public static double? Gap(RunRecord run, IEnumerable<RunRecord> all)
    {
        RunRecord[] ladder =
        [
            .. all.Where(other =>
                other.Label == run.Label
                && other.Text("conditions") == run.Text("conditions")
                && other.ConvergedEnergy is not null
            ),
        ];
        return ladder.DistinctBy(other => other.State).Count() > 1
            ? run.ConvergedEnergy - ladder.Min(other => other.ConvergedEnergy)
            : null;
    }

    /// <summary>For each curve with FCI at every point, the largest error less the smallest.</summary>
    public static IEnumerable<(string Curve, double Error)> NonParallelity(IEnumerable<RunRecord> all) =>
        from curve in all.GroupBy(run => run.Series)
        let errors = curve.Select(Error).ToArray()
        where errors.Length > 1 && !errors.Contains(null)
        select (curve.Key, errors.Max()!.Value - errors.Min()!.Value);
}
