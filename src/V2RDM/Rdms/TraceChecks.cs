using V2RDM.Hamiltonians;
using V2RDM.Numerics;
using V2RDM.Spin;

namespace V2RDM.Rdms;

/// <summary>Lists every trace condition that the claimed quantum numbers imply, with its value in the RDMs.</summary>
internal sealed class TraceChecks(DensityMatrices rdms, Sector sector, GeneratorMoments? moments)
{
    public List<TraceCheck> All()
    {
        var checks = new List<TraceCheck>();
        bool complete = rdms.HasSpin && sector is { Total: not null, Projection: not null };
        for (int order = 1; order <= rdms.HighestOrder; order++)
            checks.AddRange(complete ? BySpinBlock(order) : ByMoment(order));
        if (complete)
            checks.AddRange(new NonCumulantTraces(rdms, sector, moments!).Checks());
        return [.. checks.OrderBy(check => check.Order)];
    }

    public static string Name(string symbol, SpinFunction left, SpinFunction right)
    {
        static string Label(SpinFunction function) =>
            $"{HalfInteger.FromTwice(function.TwiceRank)},{HalfInteger.FromTwice(function.TwiceProjection)}";
        return $"{symbol}({Label(left)}; {Label(right)})";
    }

    /// <summary>Each block of D has a trace that S and M fix; that of the cumulant is less by the trace of κ.</summary>
    private IEnumerable<TraceCheck> BySpinBlock(int order)
    {
        SpinFunction[] functions = SpinFunction.OnePerRank(order);
        (int electrons, HalfInteger? total, HalfInteger? projection) = sector;
        var conditions = TraceConditions.Generate(functions, electrons, total!.Value, projection!.Value);
        foreach ((SpinFunction left, SpinFunction right, double expected) in conditions)
            yield return new(order, Name("D", left, right), expected, moments!.Trace(left, right, nonCumulant: false));
        if (order == 1)
            yield break;
        foreach ((SpinFunction left, SpinFunction right, double expected) in conditions)
        {
            double actual = moments!.Trace(left, right, nonCumulant: false);
            double kappa = moments.Trace(left, right, nonCumulant: true);
            yield return new(order, Name("Delta", left, right), expected - kappa, actual - kappa);
        }
    }

    /// <summary>
    /// Under J, or with S or M free, the quantum numbers fix only weighted sums of the blocks' traces. A weight is a
    /// one- or two-body operator on the p particles, so its sum is the N-particle value times the ways to choose the
    /// others.
    /// </summary>
    private IEnumerable<TraceCheck> ByMoment(int order)
    {
        BlockTrace[] blocks = Blocks(order);
        foreach ((string name, Func<BlockTrace, double> weight, double expected) in Moments(order))
        {
            double actual = blocks.Sum(block => weight(block) * block.D);
            double kappa = blocks.Sum(block => weight(block) * block.Kappa);
            yield return new(order, $"sum of {name}D", expected, actual);
            if (order > 1)
                yield return new(order, $"sum of {name}Delta", expected - kappa, actual - kappa);
        }
    }

    private IEnumerable<Moment> Moments(int order)
    {
        int n = sector.Electrons;
        double singles = order * Combinations.Arrangements(n - 1, order - 1);
        double pairs = order * (order - 1) * Combinations.Arrangements(n - 2, order - 2);
        Moment Square(string name, Func<BlockTrace, double> weight, double value)
        {
            double oneBody = Blocks(1).Sum(block => weight(block) * block.D);
            return new(name, weight, pairs * (value - oneBody) + singles * oneBody);
        }

        yield return new("", _ => 1, Combinations.Arrangements(n, order));
        if (sector.Projection is { Value: var m })
        {
            yield return new("mu ", block => block.Projection, singles * m);
            if (order > 1)
                yield return Square("mu^2 ", block => block.Projection * block.Projection, m * m);
        }

        if (order > 1 && sector.Total is { } total)
            yield return Square("lambda(lambda+1) ", block => block.Rank * (block.Rank + 1), total.Casimir);
    }

    private BlockTrace[] Blocks(int order)
    {
        if (rdms.Kind != OrbitalKind.Spinors)
            return Array.ConvertAll(SpinFunction.OnePerRank(order), OfSpinFunction);
        ReducedDensityMatrix d = rdms[order];
        ReducedDensityMatrix kappa = rdms.NonCumulant(order);
        if (rdms.Momentum is null)
            return [new(0, 0, d.Trace(), kappa.Trace())];
        BlockTrace OfComponent(TensorComponent c) =>
            new(c.Rank.Value, c.Projection.Value, d.Block(c, c).Trace().Real, kappa.Block(c, c).Trace().Real);
        return [.. rdms.Components(order).Select(OfComponent)];
    }

    private BlockTrace OfSpinFunction(SpinFunction function)
    {
        double d = moments!.Trace(function, function, nonCumulant: false);
        double kappa = moments.Trace(function, function, nonCumulant: true);
        return new(function.TwiceRank / 2.0, function.TwiceProjection / 2.0, d, kappa);
    }

    /// <summary>The traces of D and κ in the diagonal block (λ, μ).</summary>
    private sealed record BlockTrace(double Rank, double Projection, double D, double Kappa);

    /// <summary>A weighted sum of the blocks' traces, and the value that the quantum numbers give it.</summary>
    private sealed record Moment(string Name, Func<BlockTrace, double> Weight, double Expected);
}
