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

    public static string Name(string symbol, SpinFunction left, SpinFunction right) =>
        $"{symbol}({HalfInteger.FromTwice(left.TwiceRank)},{HalfInteger.FromTwice(left.TwiceProjection)}; {HalfInteger.FromTwice(right.TwiceRank)},{HalfInteger.FromTwice(right.TwiceProjection)})";

    /// <summary>Each block of D has a trace that S and M fix; that of the cumulant is less by the trace of κ.</summary>
    private IEnumerable<TraceCheck> BySpinBlock(int order)
    {
        List<TraceCondition> conditions = TraceConditions.Generate(
            SpinFunction.OnePerRank(order),
            sector.Electrons,
            sector.Total!.Value,
            sector.Projection!.Value
        );
        foreach ((SpinFunction left, SpinFunction right, double value) in conditions)
            yield return new(order, Name("D", left, right), value, moments!.Trace(left, right, false));
        foreach ((SpinFunction left, SpinFunction right, double value) in order > 1 ? conditions : [])
        {
            double kappa = moments!.Trace(left, right, nonCumulant: true);
            yield return new(
                order,
                Name("Delta", left, right),
                value - kappa,
                moments.Trace(left, right, false) - kappa
            );
        }
    }

    /// <summary>
    /// Under J, or with S or M free, the quantum numbers fix only weighted sums of the blocks' traces. A weight is a
    /// one- or two-body operator on the p particles, so its sum is the N-particle value times the ways to choose the
    /// others.
    /// </summary>
    private IEnumerable<TraceCheck> ByMoment(int order)
    {
        int n = sector.Electrons;
        double singles = order * Combinations.Arrangements(n - 1, order - 1);
        double pairs = order * (order - 1) * Combinations.Arrangements(n - 2, order - 2);
        (double Rank, double Projection, double D, double Kappa)[] blocks = Blocks(order);
        double OneBody(Func<double, double, double> weight) =>
            Blocks(1).Sum(block => weight(block.Rank, block.Projection) * block.D);
        var sums = new List<(string Name, Func<double, double, double> Weight, double Value)>
        {
            ("", (_, _) => 1, Combinations.Arrangements(n, order)),
        };
        void AddSquare(string name, Func<double, double, double> weight, double value)
        {
            if (order > 1)
                sums.Add((name, weight, pairs * (value - OneBody(weight)) + singles * OneBody(weight)));
        }

        if (sector.Projection is { Value: var m })
        {
            sums.Add(("mu ", (_, mu) => mu, singles * m));
            AddSquare("mu^2 ", (_, mu) => mu * mu, m * m);
        }

        if (sector.Total is { } total)
            AddSquare("lambda(lambda+1) ", (lambda, _) => lambda * (lambda + 1), total.Casimir);
        foreach ((string name, Func<double, double, double> weight, double value) in sums)
        {
            double actual = blocks.Sum(block => weight(block.Rank, block.Projection) * block.D);
            double kappa = blocks.Sum(block => weight(block.Rank, block.Projection) * block.Kappa);
            yield return new(order, $"sum of {name}D", value, actual);
            if (order > 1)
                yield return new(order, $"sum of {name}Delta", value - kappa, actual - kappa);
        }
    }

    private (double Rank, double Projection, double D, double Kappa)[] Blocks(int order)
    {
        if (rdms.Kind != OrbitalKind.Spinors)
        {
            return Array.ConvertAll(SpinFunction.OnePerRank(order), f =>
                (f.TwiceRank / 2.0, f.TwiceProjection / 2.0, moments!.Trace(f, f, false), moments.Trace(f, f, true))
            );
        }
        ReducedDensityMatrix d = rdms[order];
        ReducedDensityMatrix kappa = rdms.NonCumulant(order);
        return rdms.Momentum is null
            ? [(0, 0, d.Trace(), kappa.Trace())]
            :
            [
                .. rdms.Components(order)
                    .Select(c =>
                        (c.Rank.Value, c.Projection.Value, d.Block(c, c).Trace().Real, kappa.Block(c, c).Trace().Real)
                    ),
            ];
    }
}
