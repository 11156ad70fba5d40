using V2RDM.Hamiltonians;
using V2RDM.Spin;

namespace V2RDM.Fci;

/// <summary>The configurations from which a selected CI starts in each irrep.</summary>
/// <param name="rules">The Hamiltonian, with its orbitals from the fullest to the emptiest.</param>
/// <param name="electrons">Their number.</param>
/// <param name="spin">The total spin.</param>
internal sealed class StartingConfigurations(SlaterRules rules, int electrons, HalfInteger spin)
{
    /// <summary>So many orbitals on each side of the Fermi level take part.</summary>
    private const int Window = 5;

    /// <summary>
    /// By irrep, the configuration that fills the orbitals in order and those up to two moves from it; the lowest
    /// first.
    /// </summary>
    public ILookup<int, Configuration> NearFermiLevel => field ??= FindNear();

    /// <summary>Those of one irrep, or else one further away; none if it has no state.</summary>
    public IEnumerable<Configuration> In(int parity)
    {
        if (NearFermiLevel.Contains(parity))
            return NearFermiLevel[parity];
        if (IrrepFilling.Earliest(rules.Parities, electrons, spin.Twice, parity) is not { } occupations)
            return [];
        ulong Holding(int count) =>
            occupations.Index().Aggregate(0UL, (mask, own) => own.Item == count ? mask | 1UL << own.Index : mask);
        return [new(Holding(2), Holding(1))];
    }

    private ILookup<int, Configuration> FindNear()
    {
        static ulong First(int count) => count == 64 ? ulong.MaxValue : (1UL << count) - 1;
        int closed = (electrons - spin.Twice) / 2;
        var filled = new Configuration(First(closed), First(closed + spin.Twice) ^ First(closed));
        int lowest = Math.Max(0, closed - Window);
        int[] orbitals = [.. Enumerable.Range(lowest, Math.Min(rules.Orbitals, closed + spin.Twice + Window) - lowest)];
        IEnumerable<Configuration> Neighbours(Configuration source) =>
            orbitals
                .SelectMany(from => orbitals.Select(to => source.Moved(from, to)))
                .OfType<Configuration>()
                .Prepend(source);
        IEnumerable<Configuration> near = Neighbours(filled).SelectMany(Neighbours).Distinct();
        return near.Where(configuration => configuration.OpenCount >= spin.Twice)
            .OrderBy(configuration => rules.Mean(configuration, spin))
            .ToLookup(configuration => rules.ParityOf(configuration.Open));
    }
}
