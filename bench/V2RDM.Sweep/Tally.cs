using V2RDM.Calculations;
using V2RDM.Formats;

namespace V2RDM.Sweep;

/// <summary>Runs trials on any threads, prints their faults as they come, and counts by family.</summary>
/// <param name="certificates">The folder for a certificate of each problem that can have one; null for none.</param>
internal sealed class Tally(string? certificates)
{
    private readonly List<Outcome> outcomes = [];

    public int Faults => outcomes.Count(outcome => outcome.HasFault);

    public void Run(SweepCase problem)
    {
        Outcome outcome;
        try
        {
            bool certifies = certificates is not null && problem.Options is { Irrep: null, Conditions.Order: <= 3 };
            var trial = new Trial(problem with { Options = problem.Options with { Certificate = certifies } });
            if (certifies)
                Certify(trial);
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

    /// <summary>The methods take turns, so that each is checked, whether it has converged or not.</summary>
    private void Certify(Trial trial)
    {
        SolveResult[] results = [trial.Auto, trial.Boundary, trial.Interior, trial.Reference];
        int seed = trial.Problem.Seed;
        SolveResult result = results[seed / results.Length % results.Length];
        string path = Path.Combine(certificates!, FormattableString.Invariant($"{seed}"));
        CertificateFile.Write(path + ".npz", result);
        Fcidump.Write(path + ".fcidump", result.Hamiltonian);
        File.WriteAllText(path + ".exact", FormattableString.Invariant($"{trial.Exact.Energy:R}"));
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
