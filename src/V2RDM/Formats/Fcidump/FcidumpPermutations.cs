using System.Runtime.InteropServices;
using V2RDM.Hamiltonians;

namespace V2RDM.Formats;

/// <summary>
/// What the forms in which a file lists its integrals say about the symmetry that its writer relied on. The class of
/// (pq|rs) under any orbitals holds (rs|pq), and the conjugates (qp|sr) and (sr|qp). Real orbitals add that of (qp|rs).
/// </summary>
internal sealed class FcidumpPermutations(FcidumpLayout layout, List<FcidumpRecord> records)
{
    /// <summary>
    /// Two equal values may fall on either side of a writer's threshold if they are smaller than this.
    /// </summary>
    private const double Significant = IntegralArrays.Agreement;

    /// <summary>The indices of all records; empty where they all keep one order, as most writers' do.</summary>
    private HashSet<Indices> Listed => field ??= HasBothOrders() ? [.. TwoBody(least: 0)] : [];

    /// <summary>
    /// Whether some (ij|ij) is listed without (ij|ji). Since |(ij|ij)| ≤ (ij|ji) for any orbitals, the writer then
    /// relied on eight-fold symmetry, or the interaction is no potential.
    /// </summary>
    public bool ListsEightFold()
    {
        HashSet<(int, int)> same = [];
        HashSet<(int, int)> crossed = [];
        foreach ((int p, int q, int r, int s) in TwoBody(least: 1e-8))
        {
            if (p != q && p == r && q == s)
                same.Add((Math.Max(p, q), Math.Min(p, q)));
            if (p != q && p == s && q == r)
                crossed.Add((Math.Max(p, q), Math.Min(p, q)));
        }

        return !same.IsSubsetOf(crossed);
    }

    /// <summary>
    /// Whether the file spells out every conjugate, which any reader would fill in, but leaves out some (qp|rs). Its
    /// writer relied on no symmetry, so those are zero.
    /// </summary>
    public bool ListsOnlyConjugates()
    {
        if (Listed.Count == 0)
            return false;
        bool spellsOut = false;
        bool leavesOut = false;
        foreach (Indices own in TwoBody(Significant))
        {
            if (!IsListed(own.Conjugate))
                return false;
            Indices reversed = own.Conjugate.Swapped;
            spellsOut |= own.Conjugate != own && Listed.Contains(own.Conjugate);
            spellsOut |= own.Conjugate != own && reversed != own && Listed.Contains(reversed);
            leavesOut |= !IsListed(own.Partner);
        }

        return spellsOut && leavesOut;
    }

    /// <summary>
    /// Whether a file that <see cref="ListsOnlyConjugates"/> is nevertheless one of real orbitals, whose writer has
    /// repeated records backwards.
    /// </summary>
    public bool RepeatsRealIntegrals()
    {
        if (ListsEightFold() && HasCoulombExchange())
            return true;
        Indices[] mixed = [.. TwoBody(Significant).Where(own => own.P != own.Q && own.R != own.S)];
        bool isReversed = Array.TrueForAll(mixed, own => Listed.Contains(own.Conjugate.Swapped));
        bool isConjugated = Array.TrueForAll(mixed, own => Listed.Contains(own.Conjugate));
        bool hasPartners = Array.Exists(mixed, own => IsListed(own.Partner));

        // A file that has both repeats lists every element, and pair hopping alone has no other form.
        return isReversed != isConjugated && !hasPartners && !ConservationForbidsPartners(mixed);
    }

    /// <summary>Whether every integral that moves two electrons is an (ij|ij), as in a pairing model.</summary>
    public bool HasOnlyPairHopping() =>
        TwoBody(Significant).All(own => own.P == own.Q || own.R == own.S || own == own.Swapped);

    /// <summary>
    /// Whether the file has one record for each class, and chooses it as no writer for real orbitals is known to: every
    /// exchange integral as (ij|ji), and the other pairs now in one order and now in the other.
    /// </summary>
    public bool MayListFourFoldClasses()
    {
        if (Listed.Count == 0)
            return false;
        bool hasExchange = false;
        bool hasSameOrder = false;
        bool hasOppositeOrder = false;
        foreach (Indices own in TwoBody(Significant))
        {
            (int p, int q, int r, int s) = own;
            if (p == q || r == s)
                continue;
            if (IsListed(own.Partner) || IsListed(own.Partner.Conjugate) || (p == r && q == s))
                return false;
            bool isExchange = p == s && q == r;
            hasExchange |= isExchange;
            hasSameOrder |= p > q == r > s;
            hasOppositeOrder |= p > q != r > s && !isExchange;
        }

        return hasExchange && hasSameOrder && hasOppositeOrder;
    }

    /// <summary>Whether 0 &lt; (ij|ij) ≤ (ii|jj) wherever the first is listed, as for any real orbitals.</summary>
    private bool HasCoulombExchange()
    {
        Dictionary<(int, int), double> coulomb = [];
        Dictionary<(int, int), double> exchange = [];
        foreach (FcidumpRecord record in records.Where(record => record.IsTwoBody))
        {
            (int p, int q, int r, int s) = layout.Indices(record);
            if (p == q && r == s)
                coulomb[(Math.Max(p, r), Math.Min(p, r))] = record.Real;
            else if (p == r && q == s && Math.Abs(record.Real) >= Significant)
                exchange[(Math.Max(p, q), Math.Min(p, q))] = record.Real;
        }

        return exchange.All(pair => pair.Value > 0 && pair.Value <= coulomb.GetValueOrDefault(pair.Key));
    }

    /// <summary>
    /// Whether the listed integrals conserve a label, such as a momentum, that some (qp|rs) would not.
    /// </summary>
    private bool ConservationForbidsPartners(Indices[] mixed)
    {
        var search = new ConservedLabels(layout.Size, modulus: 0);
        search.SetToZero(0);
        foreach (FcidumpRecord record in records.Where(record => Math.Abs(record.Real) >= Significant))
        {
            (int p, int q, int r, int s) = layout.Indices(record);
            if (record.IsTwoBody)
                search.Conserve(p, q, r, s);
            else if (record.IsOneBody)
                search.Conserve(p, q);
        }

        Irrep[] labels = search.ToIrreps(mostFlips: 0, mostOthers: double.PositiveInfinity);
        return Array.Exists(mixed, own => labels[own.Q] - labels[own.P] != labels[own.S] - labels[own.R]);
    }

    private bool IsListed(Indices indices) => Listed.Contains(indices) || Listed.Contains(indices.Swapped);

    private bool HasBothOrders()
    {
        bool descends = false;
        bool ascends = false;
        foreach (ref readonly FcidumpRecord record in CollectionsMarshal.AsSpan(records))
        {
            descends |= record.IsTwoBody && (record.I > record.J || record.K > record.L);
            ascends |= record.IsTwoBody && (record.I < record.J || record.K < record.L);
        }

        return descends && ascends;
    }

    private IEnumerable<Indices> TwoBody(double least)
    {
        foreach (FcidumpRecord record in records)
        {
            if (!record.IsTwoBody || Math.Abs(record.Real) < least)
                continue;
            (int p, int q, int r, int s) = layout.Indices(record);
            yield return new(p, q, r, s);
        }
    }

    private readonly record struct Indices(int P, int Q, int R, int S)
    {
        public Indices Swapped => new(R, S, P, Q);

        public Indices Conjugate => new(Q, P, S, R);

        /// <summary>What is equal only for real orbitals.</summary>
        public Indices Partner => new(Q, P, R, S);
    }
}
