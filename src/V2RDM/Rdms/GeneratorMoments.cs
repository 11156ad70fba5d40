using System.Numerics;
using V2RDM.Hamiltonians;
using V2RDM.Numerics;
using V2RDM.Spin;

namespace V2RDM.Rdms;

/// <summary>
/// Expectation values of products of the components of S or J. Those act alike on every orbital, so they need only
/// traces of RDMs over the orbitals, with the spins held fixed. An atomic shell counts as one orbital with many
/// "spins".
/// </summary>
internal sealed class GeneratorMoments
{
    private readonly DensityMatrices rdms;
    private readonly AngularMomentum local;
    private readonly Dictionary<long, Complex> traces = [];
    private readonly int components;

    public GeneratorMoments(DensityMatrices rdms)
    {
        this.rdms = rdms;
        local = rdms.Kind == OrbitalKind.Spinors ? rdms.Momentum! : AngularMomentum.OfSpin(1);
        components = local.TwiceProjections.Length;
    }

    public double Projection => Product(local.Projection);

    public double ProjectionVariance => Product(local.Projection, local.Projection) - Projection * Projection;

    public double Casimir => CasimirTerms.Sum(term => Product(term));

    /// <summary>Exact with a 4-RDM, and otherwise from its reconstruction.</summary>
    public double CasimirVariance =>
        CasimirTerms.Sum(left => CasimirTerms.Sum(right => Product([.. left, .. right]))) - Casimir * Casimir;

    private Hop[][][] CasimirTerms =>
        [
            [Array.ConvertAll(local.Raising, hop => new Hop(hop.From, hop.To, hop.Weight)), local.Raising],
            [local.Projection, local.Projection],
            [local.Projection],
        ];

    /// <summary>The trace over orbitals of D or κ between two spin functions.</summary>
    public double Trace(SpinFunction left, SpinFunction right, bool nonCumulant) =>
        left.Terms.Sum(a => right.Terms.Sum(b => a.Weight * b.Weight * Trace(a.Spins, b.Spins, nonCumulant).Real));

    /// <summary>Σ over i1 … ip of the element between (i1 σ1) … (ip σp) and (i1 τ1) … (ip τp).</summary>
    public Complex Trace(int[] created, int[] removed, bool nonCumulant)
    {
        int[] pairs = [.. created.Zip(removed, (to, from) => to * components + from).Order()];
        if (
            rdms.ConservesProjection
            && created.Sum(c => local.TwiceProjections[c]) != removed.Sum(c => local.TwiceProjections[c])
        )
        {
            return 0;
        }
        long key = pairs.Aggregate(nonCumulant ? 3L : 2L, (code, pair) => code * 256 + pair);
        if (traces.TryGetValue(key, out Complex known))
            return known;

        // Slots with the same two spins are interchangeable, and vanish on a repeated orbital: take them in ascending
        // order.
        double copies = pairs
            .GroupBy(pair => pair)
            .Aggregate(1.0, (product, equal) => product * Combinations.Arrangements(equal.Count(), equal.Count()));
        return traces[key] = copies * SumOverOrbitals(pairs, new int[pairs.Length], 0, nonCumulant);
    }

    private Complex SumOverOrbitals(int[] pairs, int[] orbitals, int slot, bool nonCumulant)
    {
        Complex sum = 0;
        if (slot < pairs.Length)
        {
            int count = rdms.Modes / components;
            for (
                orbitals[slot] = slot > 0 && pairs[slot] == pairs[slot - 1] ? orbitals[slot - 1] + 1 : 0;
                orbitals[slot] < count;
                orbitals[slot]++
            )
            {
                sum += SumOverOrbitals(pairs, orbitals, slot + 1, nonCumulant);
            }
            return sum;
        }

        Span<int> creators = stackalloc int[slot];
        Span<int> annihilators = stackalloc int[slot];
        for (int i = 0; i < slot; i++)
        {
            creators[i] = orbitals[i] * components + pairs[i] / components;
            annihilators[i] = orbitals[i] * components + pairs[i] % components;
        }

        return rdms.Expansion.Evaluate(creators, annihilators, nonCumulant);
    }

    private double Product(params Hop[][] factors) => Contract([], factors);

    /// <summary>
    /// Wick's theorem for one-body operators: the next factor stands apart, or multiplies one of the earlier as a
    /// matrix.
    /// </summary>
    private double Contract(Hop[][] apart, ReadOnlySpan<Hop[]> rest)
    {
        if (rest.IsEmpty)
            return NormalOrdered(apart, []);
        Hop[] next = rest[0];
        double sum = Contract([.. apart, next], rest[1..]);
        for (int k = 0; k < apart.Length; k++)
        {
            Hop[][] joined = [.. apart];
            joined[k] =
            [
                .. from a in apart[k]
                from b in next
                where a.From == b.To
                select new Hop(a.To, b.From, a.Weight * b.Weight),
            ];
            sum += Contract(joined, rest[1..]);
        }

        return sum;
    }

    private double NormalOrdered(Hop[][] factors, Hop[] chosen) =>
        chosen.Length < factors.Length
            ? factors[chosen.Length].Sum(hop => hop.Weight * NormalOrdered(factors, [.. chosen, hop]))
            : Trace(
                Array.ConvertAll(chosen, hop => hop.To),
                Array.ConvertAll(chosen, hop => hop.From),
                nonCumulant: false
            ).Real;
}
