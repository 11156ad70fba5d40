using System.Numerics;
using V2RDM.Rdms;

namespace V2RDM.Dmrg;

/// <summary>
/// The configuration state function that is most like approximate RDMs: in how often each orbital is empty, single or
/// full, and in the electrons and the spin to the left of every bond. So the electrons of a high-spin ion start
/// coupled. From pairs, DMRG may never find that coupling. Viterbi's algorithm gives the best way into it and into the
/// sectors nearby.
/// </summary>
internal sealed class StartingState
{
    /// <summary>The RDMs are too rough to rule an occupation out.</summary>
    private const double LeastProbability = 1e-4;

    private readonly Site[] sites;
    private readonly Dictionary<BondSector, Way>[] ways;

    /// <param name="correlations">Of the orbitals.</param>
    /// <param name="order">The orbital at each place of the chain.</param>
    /// <param name="whole">The electrons, the spin and the irrep of the state.</param>
    /// <param name="parities">The irrep of each orbital; by default there is only one.</param>
    public StartingState(SiteCorrelations correlations, int[] order, BondSector whole, int[]? parities = null)
    {
        Whole = whole;
        Parities = Array.ConvertAll(order, p => parities?[p] ?? 0);
        Irreps = (int)BitOperations.RoundUpToPowerOf2((uint)Parities.Max() + 1);
        sites = [.. Sites(correlations, order)];
        Path = Retrace(BestWays(Sectors));
        BondSector[][] nearby = NearPath();
        ways = BestWays(bond => nearby[bond]);
    }

    public BondSector Whole { get; }

    /// <summary>The irrep at each place of the chain.</summary>
    public int[] Parities { get; }

    /// <summary>Those of the smallest group that has them all.</summary>
    public int Irreps { get; }

    public int Orbitals => sites.Length;

    /// <summary>
    /// Sectors so many electrons away are kept. With all, the first sweep takes as long as twenty others. Between
    /// irreps an electron cannot move alone, so the sweeps would never find the sectors that a pair leads to.
    /// </summary>
    private int Reach => Irreps > 1 ? 2 : 1;

    /// <summary>The sector of each bond, from the left end to the right.</summary>
    public BondSector[] Path { get; }

    /// <summary>All sectors of the bond that has so many orbitals to its left.</summary>
    public IEnumerable<BondSector> Sectors(int bond)
    {
        IEnumerable<BondSector> plain = BondSector.Between(bond, Orbitals - bond, Whole);
        return plain.SelectMany(_ => Enumerable.Range(0, Irreps), (sector, parity) => sector with { Parity = parity });
    }

    /// <summary>The sector of the bond before, on the best way into this one; null if this one is not kept.</summary>
    public BondSector? Before(int bond, BondSector sector) =>
        ways[bond].TryGetValue(sector, out Way way) ? way.From : null;

    private static IEnumerable<Site> Sites(SiteCorrelations correlations, int[] order)
    {
        double electrons = 0;
        double spinSquared = 0;
        foreach ((int place, int p) in order.Index())
        {
            double full = correlations.Direct[p, p] / 2;
            double single = correlations.Density[p, p] - 2 * full;
            electrons += correlations.Density[p, p];
            spinSquared += correlations.Spins(p, p) + 2 * order[..place].Sum(q => correlations.Spins(p, q));
            double spin = Math.Sqrt(0.25 + Math.Max(0, spinSquared)) - 0.5;
            yield return new([1 - single - full, single, full], electrons, spin);
        }
    }

    private Dictionary<BondSector, Way>[] BestWays(Func<int, IEnumerable<BondSector>> allowed)
    {
        var best = new Dictionary<BondSector, Way>[Orbitals + 1];
        best[0] = new() { [default] = default };
        for (int place = 0; place < Orbitals; place++)
        {
            HashSet<BondSector> goals = [.. allowed(place + 1)];
            Dictionary<BondSector, Way> onward = best[place + 1] = [];
            foreach ((BondSector from, Way soFar) in best[place])
            {
                foreach (BondSector to in from.Next(Parities[place]).Where(goals.Contains))
                {
                    double cost = soFar.Cost + sites[place].Cost(from, to);
                    double toBeat = onward.TryGetValue(to, out Way rival) ? rival.Cost : double.PositiveInfinity;
                    if (cost < toBeat)
                        onward[to] = new(from, cost);
                }
            }
        }

        return best;
    }

    private BondSector[] Retrace(Dictionary<BondSector, Way>[] best)
    {
        var path = new BondSector[Orbitals + 1];
        path[Orbitals] = Whole;
        for (int bond = Orbitals; bond > 0; bond--)
            path[bond - 1] = best[bond][path[bond]].From;
        return path;
    }

    /// <summary>
    /// None is a dead end: that would be a state of norm zero, whose energy of zero is no upper bound.
    /// </summary>
    private BondSector[][] NearPath()
    {
        var nearby = new BondSector[Orbitals + 1][];
        nearby[Orbitals] = [Whole];
        for (int bond = Orbitals - 1; bond >= 0; bond--)
        {
            BondSector centre = Path[bond];
            BondSector[] onward = nearby[bond + 1];
            int parity = Parities[bond];
            bool IsKept(BondSector sector) =>
                sector.Distance(centre) <= Reach && sector.Next(parity).Any(onward.Contains);
            nearby[bond] = [.. Sectors(bond).Where(IsKept)];
        }

        return nearby;
    }

    private readonly record struct Way(BondSector From, double Cost);

    /// <param name="Probabilities">Of 0, 1 and 2 electrons in an orbital.</param>
    /// <param name="Electrons">Of the chain up to and with it.</param>
    /// <param name="Spin">Of the same.</param>
    private sealed record Site(double[] Probabilities, double Electrons, double Spin)
    {
        public double Cost(BondSector from, BondSector to)
        {
            double probability = Math.Max(LeastProbability, Probabilities[to.Electrons - from.Electrons]);
            double mismatch = Math.Pow(to.Electrons - Electrons, 2) + Math.Pow(to.TwiceSpin / 2.0 - Spin, 2);
            return mismatch - Math.Log(probability);
        }
    }
}
