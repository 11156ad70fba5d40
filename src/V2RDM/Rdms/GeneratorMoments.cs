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

    /// <summary>J² = J₋J₊ + J_z J_z + J_z, each term as a list of one-body factors.</summary>
    private Hop[][][] CasimirTerms
    {
        get
        {
            Hop[] lowering = Array.ConvertAll(local.Raising, hop => new Hop(hop.From, hop.To, hop.Weight));
            return
            [
                [lowering, local.Raising],
                [local.Projection, local.Projection],
                [local.Projection],
            ];
        }
    }

    /// <summary>The trace over orbitals of D or κ between two spin functions.</summary>
    public double Trace(SpinFunction left, SpinFunction right, bool nonCumulant) =>
        left.Terms.Sum(a => right.Terms.Sum(b => a.Weight * b.Weight * Trace(a.Spins, b.Spins, nonCumulant).Real));

    /// <summary>Σ over i1 … ip of the element between (i1 σ1) … (ip σp) and (i1 τ1) … (ip τp).</summary>
    public Complex Trace(int[] created, int[] removed, bool nonCumulant)
    {
        int Charge(int[] spins) => spins.Sum(spin => local.TwiceProjections[spin]);
        if (rdms.ConservesProjection && Charge(created) != Charge(removed))
            return 0;

        // A slot is its two spins as one number below 256. The order of the slots changes nothing, so sorted they name
        // the trace.
        int[] slots = [.. created.Zip(removed, (to, from) => to * components + from).Order()];
        long key = nonCumulant ? 3 : 2;
        foreach (int slot in slots)
            key = key * 256 + slot;
        if (traces.TryGetValue(key, out Complex known))
            return known;

        // Equal slots are interchangeable, and vanish on a repeated orbital: take their orbitals in ascending order.
        double orderings = 1;
        foreach ((_, int equal) in slots.CountBy(slot => slot))
            orderings *= Combinations.Arrangements(equal, equal);
        traces[key] = orderings * SumOverOrbitals(slots, new int[slots.Length], 0, nonCumulant);
        return traces[key];
    }

    /// <summary>
    /// The sum over the orbitals of the slots from <paramref name="next"/> on; the earlier ones are chosen.
    /// </summary>
    private Complex SumOverOrbitals(int[] slots, int[] orbitals, int next, bool nonCumulant)
    {
        if (next == slots.Length)
            return Element(slots, orbitals, nonCumulant);
        int first = next > 0 && slots[next] == slots[next - 1] ? orbitals[next - 1] + 1 : 0;
        int count = rdms.Modes / components;
        Complex sum = 0;
        for (int orbital = first; orbital < count; orbital++)
        {
            orbitals[next] = orbital;
            sum += SumOverOrbitals(slots, orbitals, next + 1, nonCumulant);
        }

        return sum;
    }

    private Complex Element(int[] slots, int[] orbitals, bool nonCumulant)
    {
        Span<int> creators = stackalloc int[slots.Length];
        Span<int> annihilators = stackalloc int[slots.Length];
        for (int i = 0; i < slots.Length; i++)
        {
            creators[i] = orbitals[i] * components + slots[i] / components;
            annihilators[i] = orbitals[i] * components + slots[i] % components;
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
            joined[k] = MatrixProduct(apart[k], next);
            sum += Contract(joined, rest[1..]);
        }

        return sum;
    }

    private static Hop[] MatrixProduct(Hop[] left, Hop[] right) =>
        [.. left.Join(right, a => a.From, b => b.To, (a, b) => new Hop(a.To, b.From, a.Weight * b.Weight))];

    private double NormalOrdered(Hop[][] factors, Hop[] chosen)
    {
        if (chosen.Length < factors.Length)
            return factors[chosen.Length].Sum(hop => hop.Weight * NormalOrdered(factors, [.. chosen, hop]));
        int[] created = Array.ConvertAll(chosen, hop => hop.To);
        int[] removed = Array.ConvertAll(chosen, hop => hop.From);
        return Trace(created, removed, nonCumulant: false).Real;
    }
}
