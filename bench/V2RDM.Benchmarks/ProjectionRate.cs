using System.Diagnostics;
using System.Numerics;
using V2RDM.Numerics;

namespace V2RDM.Benchmarks;

/// <summary>How near the projection of T2′ comes to the peak rate of one core, in a typical iteration.</summary>
internal sealed class ProjectionRate : IProgress<Iterate>
{
    private readonly List<Work> totals = [];
    private readonly T2PrimeRun run;

    private ProjectionRate(string path) => run = new(path, WorkerTeam.Serial, this);

    public static void Print(string[] paths)
    {
        (double singlePeak, double doublePeak) = (Peak<float>(), Peak<double>());
        Console.WriteLine(
            FormattableString.Invariant($"Peak: {singlePeak / 1e9:F0} GFlop/s single, {doublePeak / 1e9:F0} double\n")
        );
        Console.WriteLine("| case | ms | GFlop single | GFlop double | share of the peak |\n|---|---|---|---|---|");
        foreach (string path in paths)
        {
            Work step = TypicalIteration(path);
            double share = (step.Single / singlePeak + step.Double / doublePeak) / step.Seconds;
            FormattableString work = $"{1000 * step.Seconds:F0} | {step.Single / 1e9:F2} | {step.Double / 1e9:F2}";
            Console.WriteLine(FormattableString.Invariant($"| {Path.GetFileName(path)} | {work} | {share:P0} |"));
        }
    }

    public void Report(Iterate value) =>
        totals.Add(
            new(run.Limits.PhaseSeconds[(int)Phase.Projection], Product.Operations.Single, Product.Operations.Double)
        );

    private static Work TypicalIteration(string path)
    {
        var rate = new ProjectionRate(path);
        rate.run.Solve();

        static Work Between(Work a, Work b) => new(b.Seconds - a.Seconds, b.Single - a.Single, b.Double - a.Double);
        IEnumerable<Work> all = rate.totals.Zip(rate.totals.Skip(1), Between);
        Work[] tracked = [.. all.Where(step => step.Single > 0).OrderBy(step => step.Seconds)];
        return tracked[tracked.Length / 2];
    }

    /// <summary>The best rate of a product whose matrices stay in the cache.</summary>
    private static double Peak<T>()
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        const int Rows = 192;
        const int Side = 128;
        const int Repeats = 200;
        (Strided<T> a, Strided<T> b, Strided<T> c) = (new(Rows, Side), new(Side, Side), new(Rows, Side));
        double Rate(int attempt)
        {
            var clock = Stopwatch.StartNew();
            for (int k = 0; k < Repeats; k++)
                Product.Assign(a, b, c);
            return 2.0 * Rows * Side * Side * Repeats / clock.Elapsed.TotalSeconds;
        }

        return Enumerable.Range(0, 50).Max(Rate);
    }

    private readonly record struct Work(double Seconds, double Single, double Double);
}
