using V2RDM.Calculations;

namespace V2RDM.Sweep;

/// <summary>Runs trials on any threads, prints their faults as they come, and counts by family.</summary>
internal sealed class Tally
{
    private readonly List<Outcome> outcomes = [];

    public int Faults => outcomes.Count(outcome => outcome.HasFault);

    public void Run(SweepCase problem)
    {
        Outcome outcome;
        try
        {
            var trial = new Trial(problem);
            string[] faults = [.. trial.Faults()];
            foreach (string fault in faults)
                Console.WriteLine($"{problem}: {fault}");
            bool Converged(SolveResult result) => result.Status == Status.Converged;
            double lowest = new[] { trial.Auto, trial.Boundary, trial.Interior }
                .Where(Converged)
                .Select(result => result.Energy)
                .DefaultIfEmpty(trial.BestBound)
                .Min();
            double tooLow = (trial.BestBound - lowest) / problem.Options.Tolerance;
            outcome = new(
                problem.Family,
                faults.Length > 0,
                Converged(trial.Auto),
                Converged(trial.Boundary),
                Converged(trial.Reference),
                tooLow
            );
        }
        catch (Exception crash)
        {
            Console.WriteLine($"{problem}: {crash.GetType().Name}: {crash.Message}");
            outcome = new(problem.Family, HasFault: true, false, false, false, 0);
        }

        lock (outcomes)
            outcomes.Add(outcome);
    }

    public void Print()
    {
        Console.WriteLine(
            "\n| family | problems | faults | auto converged | boundary point | interior point at 1e-8 | lowest |"
        );
        Console.WriteLine("|---|---|---|---|---|---|---|");
        foreach (Family family in Enum.GetValues<Family>())
            PrintRow(family.ToString(), outcomes.FindAll(outcome => outcome.Family == family));
        PrintRow("all", outcomes);
    }

    private static void PrintRow(string name, List<Outcome> part)
    {
        Func<Outcome, bool>[] columns =
        [
            _ => true,
            one => one.HasFault,
            one => one.Auto,
            one => one.Boundary,
            one => one.Interior,
        ];
        double tooLow = part.Select(one => one.TooLow).Append(0).Max();
        Console.WriteLine(
            $"| {name} | {string.Join(" | ", columns.Select(column => part.Count(column)))} | {tooLow:F2} |"
        );
    }

    /// <summary>
    /// Whether each method converged, and by how many tolerances a converged energy lay below the best bound.
    /// </summary>
    private sealed record Outcome(Family Family, bool HasFault, bool Auto, bool Boundary, bool Interior, double TooLow);
}
