namespace V2RDM.Cli;

/// <summary>What follows from setting the converged runs of a grid beside each other and beside FCI.</summary>
internal static class Comparisons
{
    /// <summary>CODATA 2018, with the thermochemical calorie.</summary>
    public const double ElectronVolts = 27.211386245988;
    public const double KilocaloriesPerMole = 627.5094740631;

    /// <summary>The energy less that of FCI, in hartree.</summary>
    public static double? Error(RunRecord run) => run.ConvergedEnergy - run.Fci?.Energy;

    /// <summary>The correlation energy, from the low determinant, as a share of that of FCI.</summary>
    public static double? CorrelationShare(RunRecord run)
    {
        double? exactCorrelation = run.Fci?.Energy - run.Outcome?.DeterminantEnergy;
        // A determinant on the sites of a lattice is no mean field.
        return run.Lattice is null && exactCorrelation < -1e-8 ? 1 + Error(run) / exactCorrelation : null;
    }

    /// <summary>
    /// The height above the lowest state of the same Hamiltonian and conditions; null if there is no other state.
    /// </summary>
    public static double? Gap(RunRecord run, IEnumerable<RunRecord> all, Func<RunRecord, double?> energyOf)
    {
        bool SameLadder(RunRecord other) => other.Label == run.Label && other.Conditions == run.Conditions;
        RunRecord[] ladder = [.. all.Where(other => SameLadder(other) && energyOf(other) is not null)];
        if (ladder.DistinctBy(other => other.State).Count() < 2)
            return null;
        return energyOf(run) - ladder.Min(energyOf);
    }

    /// <summary>For each curve with FCI at every point, the largest error less the smallest.</summary>
    public static IEnumerable<(string Curve, double Error)> NonParallelity(IEnumerable<RunRecord> all)
    {
        foreach (IGrouping<string, RunRecord> curve in all.GroupBy(run => run.Series + run.Filling))
        {
            double?[] errors = [.. curve.Select(Error)];
            if (errors.Length > 1 && !errors.Contains(null))
                yield return (curve.Key, errors.Max()!.Value - errors.Min()!.Value);
        }
    }
}
