using System.Runtime.InteropServices;
using V2RDM.Numerics;

namespace V2RDM.Fci;

/// <summary>
/// A configuration outside the space, with its determinants and what perturbation theory says they would gain.
/// </summary>
internal readonly record struct Prospect(Configuration Configuration, int Size, double Gain);

/// <summary>
/// Ranks the configurations outside a space by their gain for each determinant, from the large terms of H ψ.
/// </summary>
internal sealed class Selection(SlaterRules rules, HeatBath heatBath, Action poll, WorkerTeam team)
{
    /// <summary>
    /// Terms are sorted into this many tables by their configuration, each of which one thread fills in a fixed order.
    /// </summary>
    private const int Tables = 64;
    private const int DeterminantsPerItem = 256;
    private const int ItemsPerBatch = 16;

    /// <summary>The terms that the last ranking looked at.</summary>
    public long Terms { get; private set; }

    /// <param name="space">The space.</param>
    /// <param name="vector">Its lowest state.</param>
    /// <param name="energy">The energy of that.</param>
    /// <param name="threshold">The least term that counts.</param>
    /// <param name="mostTerms">Past so many, the remaining determinants are passed over, to bound the memory.</param>
    public Prospect[] Rank(SelectedSpace space, double[] vector, double energy, double threshold, long mostTerms)
    {
        Dictionary<Determinant, double>[] sums = SumTerms(space, vector, threshold, mostTerms);
        var prospects = new List<Prospect>[Tables];
        team.For(Tables, (table, _) => prospects[table] = Assess(sums[table], space, energy));
        Prospect[] all = [.. prospects.SelectMany(part => part)];
        Array.Sort(Array.ConvertAll(all, prospect => -prospect.Gain / prospect.Size), all);
        return all;
    }

    private Dictionary<Determinant, double>[] SumTerms(
        SelectedSpace space,
        double[] vector,
        double threshold,
        long mostTerms
    )
    {
        Dictionary<Determinant, double>[] sums =
        [
            .. Enumerable.Range(0, Tables).Select(_ => new Dictionary<Determinant, double>()),
        ];
        List<Contribution>[] sorted =
        [
            .. Enumerable.Range(0, ItemsPerBatch * Tables).Select(_ => new List<Contribution>()),
        ];
        Terms = 0;
        for (int first = 0; first < vector.Length && Terms < mostTerms; first += ItemsPerBatch * DeterminantsPerItem)
        {
            poll();
            int batch = first;
            void Expand(int item, int worker)
            {
                var terms = new List<Contribution>();
                for (
                    int k = batch + item;
                    k < Math.Min(vector.Length, batch + ItemsPerBatch * DeterminantsPerItem);
                    k += ItemsPerBatch
                )
                {
                    terms.Clear();
                    heatBath.Expand(space.Determinants[k], vector[k], threshold, terms);
                    foreach (Contribution term in terms)
                    {
                        Configuration configuration = term.Target.Configuration;
                        if (!space.Holds(configuration))
                            sorted[item * Tables + (int)((uint)configuration.GetHashCode() % Tables)].Add(term);
                    }
                }
            }

            void Sum(int table, int worker)
            {
                for (int list = table; list < sorted.Length; list += Tables)
                {
                    foreach ((Determinant target, double value) in sorted[list])
                        CollectionsMarshal.GetValueRefOrAddDefault(sums[table], target, out _) += value;
                    sorted[list].Clear();
                }
            }

            team.For(ItemsPerBatch, Expand);
            Terms += sorted.Sum(list => list.Count);
            team.For(Tables, Sum);
        }

        return sums;
    }

    private List<Prospect> Assess(Dictionary<Determinant, double> sums, SelectedSpace space, double energy)
    {
        poll();
        var couplings = new Dictionary<Configuration, double>();
        foreach ((Determinant target, double sum) in sums)
            CollectionsMarshal.GetValueRefOrAddDefault(couplings, target.Configuration, out _) += sum * sum;
        var prospects = new List<Prospect>();
        foreach ((Configuration configuration, double squaredCoupling) in couplings)
        {
            // The lowering in a problem of two states, which stays finite however close they lie.
            int size = space.SizeOf(configuration);
            double halfGap = (rules.Mean(configuration, space.Spin) - energy) / 2;
            double root = Math.Sqrt(halfGap * halfGap + squaredCoupling);
            double gain = halfGap > 0 ? squaredCoupling / (root + halfGap) : root - halfGap;
            if (size > 0)
                prospects.Add(new(configuration, size, gain));
        }

        return prospects;
    }
}
