using System.Collections.Concurrent;
using System.Text.Json;
using System.Text.Json.Nodes;
using V2RDM.Calculations;
using V2RDM.Sdp;
using static System.FormattableString;

namespace V2RDM.Benchmarks;

/// <summary>Solves a set of problems with the default settings and with others, and compares the two.</summary>
internal static class SettingsTrial
{
    /// <summary>A run that settings have spoilt ends here.</summary>
    private const int MostIterations = 2500;

    /// <param name="cases">The problems.</param>
    /// <param name="variants">Each like <c>Solver.Dense.Schedule.Growth=1.5,Shares.FciShare=0.5</c>.</param>
    public static void Print(TrialCase[] cases, string[] variants)
    {
        Settings[] all = [Settings.Default, .. variants.Select(Settings.Default.With)];
        var figures = new Figures[cases.Length, all.Length];

        // The runs of one problem follow each other, so that they find the machine alike.
        int cores = Math.Max(1, Environment.ProcessorCount / cases[0].Options.Threads);
        Parallel.ForEach(
            Partitioner.Create(Enumerable.Range(0, figures.Length), EnumerablePartitionerOptions.NoBuffering),
            new ParallelOptions { MaxDegreeOfParallelism = cores },
            item =>
            {
                (int problem, int variant) = Math.DivRem(item, all.Length);
                figures[problem, variant] = Run(cases[problem], all[variant]);
                Console.Error.WriteLine($"{cases[problem].Name}, variant {variant}: {figures[problem, variant]}");
            }
        );
        for (int variant = 1; variant < all.Length; variant++)
            PrintTable(variants[variant - 1], cases, problem => (figures[problem, 0], figures[problem, variant]));
    }

    private static Figures Run(TrialCase problem, Settings settings)
    {
        SolveOptions options = problem.Options with
        {
            Solver = settings.Solver,
            Shares = settings.Shares,
            MaxIterations = MostIterations,
        };
        SolveResult result = Calculation.Solve(problem.Hamiltonian, options);
        double seconds = result.Elapsed.TotalSeconds;
        return new(result.Status, result.Iterations, seconds, result.LowerBound, result.UpperBound?.Energy);
    }

    private static void PrintTable(string variant, TrialCase[] cases, Func<int, (Figures Usual, Figures Tried)> pairOf)
    {
        Console.WriteLine($"\n{variant}, beside the defaults\n");
        Console.WriteLine(
            "| case | status | iterations | seconds | change of the bounds (mEh) |\n|---|---|---|---|---|"
        );
        List<(Figures Usual, Figures Tried)> changed = [];
        for (int problem = 0; problem < cases.Length; problem++)
        {
            (Figures usual, Figures tried) = pairOf(problem);
            if (tried with { Seconds = usual.Seconds } == usual)
                continue;
            changed.Add((usual, tried));
            string iterations = Invariant($"{tried.Iterations} for {usual.Iterations}");
            string seconds = Invariant($"{tried.Seconds:F1} for {usual.Seconds:F1}");
            string bounds = Invariant(
                $"{1000 * (tried.Lower - usual.Lower):F3} {1000 * (tried.Upper - usual.Upper):F3}"
            );
            Console.WriteLine($"| {cases[problem].Name} | {tried.Status} | {iterations} | {seconds} | {bounds} |");
        }

        double MeanRatio(Func<Figures, double> cost) =>
            Math.Exp(changed.Sum(pair => Math.Log(cost(pair.Tried) / cost(pair.Usual))) / Math.Max(1, changed.Count));
        string means = Invariant($"{MeanRatio(run => run.Iterations):F3} and {MeanRatio(run => run.Seconds):F3}");
        Console.WriteLine($"\n{changed.Count} of {cases.Length} change; their iterations and times by {means}.");
    }

    private sealed record Figures(Status Status, int Iterations, double Seconds, double Lower, double? Upper);

    private sealed record Settings(SolverSettings Solver, BracketSettings Shares)
    {
        public static Settings Default { get; } = new(SolverSettings.Default, BracketSettings.Default);

        public Settings With(string changes)
        {
            JsonNode tree = JsonSerializer.SerializeToNode(this)!;
            foreach (string change in changes.Split(','))
            {
                string[] sides = change.Split('=');
                string[] path = sides[0].Split('.');
                JsonNode? group = path[..^1].Aggregate((JsonNode?)tree, (node, name) => node?[name]);
                if (sides.Length != 2 || group is not JsonObject members || !members.ContainsKey(path[^1]))
                    throw new ArgumentException($"'{change}' sets none of these: {tree}");
                members[path[^1]] = JsonNode.Parse(sides[1]);
            }

            return tree.Deserialize<Settings>()!;
        }
    }
}
