using V2RDM.Calculations;
using V2RDM.Formats;
using V2RDM.Numerics;
using V2RDM.Representability;

namespace V2RDM.Benchmarks;

/// <summary>The share of the work of a run with T2′ that lies outside the loops which two threads share.</summary>
internal static class SerialShare
{
    private const int Threads = 2;

    public static void Print(string path)
    {
        var options = new SolveOptions
        {
            Conditions = Conditions.Parse("DQGT2p"),
            Tolerance = 1e-3,
            Threads = Threads,
        };
        var problem = new PreparedProblem(Fcidump.Read(path).Hamiltonian, options);
        var limits = new RunLimits(options.MaxIterations, null, null, CancellationToken.None);
        using var team = new WorkerTeam(Threads);
        SolveResult result = new SolveRun(problem, null, limits, team).Run();

        double shared = team.Shared.TotalSeconds;
        double serial = limits.Seconds - shared;
        double share = serial / (serial + Threads * shared);
        FormattableString times = $"{limits.Iterations} | {serial:F1} | {shared:F1} | {share:P1}";
        Console.WriteLine(
            "| status | bound | iterations | serial (s) | shared (s) | serial share |\n|---|---|---|---|---|---|"
        );
        Console.WriteLine(FormattableString.Invariant($"| {result.Status} | {result.LowerBound:F5} | {times} |"));
    }
}
