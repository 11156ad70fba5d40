namespace V2RDM.Cli;

/// <summary>
/// Chooses the picture that fits a set of runs: a curve, a ladder, levels, or one run's convergence and occupations.
/// </summary>
internal static class RunPlots
{
    public static void Draw(string path, List<RunRecord> all, IReadOnlyList<Iterate> history)
    {
        List<RunRecord> converged = all.FindAll(run => run.ConvergedEnergy is not null);
        List<RunRecord> bracketed = all.FindAll(run => run.Bracket is not null);
        if (bracketed.Count > 0)
            BracketPlot.Draw(path, bracketed);
        else if (all is [{ Outcome: not null } only])
            ConvergencePlot.Draw(path, only, history);
        else if (converged.Count == 0)
            throw new UsageException($"{path} is not drawn: no run has converged to an energy.");
        else if (converged.DistinctBy(run => run.Label).Count() > 1)
            CurvePlot.Draw(path, converged);
        else if (LevelPlot.Suits(converged))
            LevelPlot.Draw(path, converged);
        else
            LadderPlot.Draw(path, converged);
    }
}
