using System.Runtime.InteropServices;
using V2RDM.Hamiltonians;

namespace V2RDM.Formats;

/// <summary>
/// What the forms in which a file lists its integrals say about the symmetry that its writer relied on. The class of
/// (pq|rs) under any orbitals holds (rs|pq), and the conjugates (qp|sr) and (sr|qp). Real orbitals add that of (qp|rs).
/// </summary>
internal sealed class FcidumpPermutations(FcidumpLayout layout, List<FcidumpRecord> records)
{
    /// <summary>Two equal values may fall on either side of a writer's threshold if they are smaller than this.</summary>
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
            spellsOut |= own.Conjugate != own && Listed.Contains(own.Conjugate);
            leavesOut |= !IsListed(own.Partner);
        }

        return spellsOut && leavesOut;
    }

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
