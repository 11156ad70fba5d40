using V2RDM.Calculations;
using V2RDM.Numerics;

namespace V2RDM.Benchmarks;

/// <summary>The share of the work of a run with T2′ that lies outside the loops which two threads share.</summary>
internal static class SerialShare
{
    private const int Threads = 2;

    public static void Print(string path)
    {
        using var team = new WorkerTeam(Threads);
        var run = new T2PrimeRun(path, team);
        RelaxedState result = run.Solve();

        double shared = team.Shared.TotalSeconds;
        double serial = run.Limits.Seconds - shared;
        double share = serial / (serial + Threads * shared);
        FormattableString times = $"{run.Limits.Iterations} | {serial:F1} | {shared:F1} | {share:P1}";
        Console.WriteLine(
            "| status | bound | iterations | serial (s) | shared (s) | serial share |\n|---|---|---|---|---|---|"
        );
        Console.WriteLine(FormattableString.Invariant($"| {result.Status} | {result.LowerBound:F5} | {times} |"));
    }
}
