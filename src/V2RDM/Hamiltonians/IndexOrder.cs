using System.Numerics;
using V2RDM.Numerics;

namespace V2RDM.Hamiltonians;

/// <summary>An element of an array of two-electron integrals.</summary>
internal delegate Complex TwoBodyElement(int p, int q, int r, int s);

/// <summary>
/// Tells the convention of an array g[p, q, r, s] from its elements with two pairs of equal indices. No symmetry can:
/// over spin orbitals or complex ones, the usual orders all have the same. But under any repulsive potential the
/// Coulomb integral of two orbitals is at least their exchange integral, and that at least the hopping of a pair.
/// </summary>
internal sealed class IndexOrder
{
    private readonly TwoBodyElement array;
    private readonly int size;
    private readonly bool overModes;
    private readonly double noise;

    /// <param name="array">The array as it was given.</param>
    /// <param name="size">The range of each index.</param>
    /// <param name="overModes">Whether the indices are spin orbitals or spinors, and not spatial orbitals.</param>
    public IndexOrder(TwoBodyElement array, int size, bool overModes)
    {
        this.array = array;
        this.size = size;
        this.overModes = overModes;
        double largest = Pairs.SelectMany(Diagonals).Select(Math.Abs).DefaultIfEmpty().Max();
        noise = 1e-9 * largest;
    }

    private IEnumerable<(int P, int Q)> Pairs =>
        Enumerable.Range(0, size).SelectMany(p => Enumerable.Range(0, p), (p, q) => (p, q));

    /// <summary>Why the array seems not to be in the order that is claimed for it; null if nothing speaks for that.</summary>
    public Remark? Doubt(bool claimsPhysicists)
    {
        if (IsAntisymmetric((p, q, r, s) => array(q, p, r, s)))
            return Antisymmetrised(claimsPhysicists);
        if (!claimsPhysicists && IsAntisymmetric((p, q, r, s) => array(p, s, r, q)))
            return CountsTwice("(pq|rs) - (ps|rq)");

        bool fitsChemists = Fits(Chemists, mayAttract: true);
        bool fitsPhysicists = Fits(Physicists, mayAttract: claimsPhysicists || overModes);
        if (claimsPhysicists ? fitsPhysicists : fitsChemists)
            return null;
        if (fitsChemists)
            return new($"h2 looks like (pq|rs), in chemists' order", $"if it is, leave out {Setting.PhysicistOrder}");
        if (fitsPhysicists)
        {
            return new(
                $"h2 looks like <pq|rs>, in physicists' order",
                $"if H holds ½ Σ h2[p,q,r,s] p† q† s r, give {Setting.PhysicistOrder}, and double h2 if it has no ½"
            );
        }

        if (!Fits(OpenFermion, mayAttract: false))
            return null;
        FormattableString conversion = $"give h2.transpose(0, 3, 1, 2) as chemists' order, and double it if H has no ½";
        return new(
            $"h2 looks like the coefficients of p† q† r s, in OpenFermion's order",
            $"if H holds ½ Σ h2[p,q,r,s] p† q† r s, {conversion}, as that of an InteractionOperator has not"
        );
    }

    /// <summary>What to do about an array that lacks a symmetry.</summary>
    public static FormattableString Remedy(Remark? doubt)
    {
        if (doubt is not null)
            return $"{doubt:clause}";
        return $"check its convention: in chemists' order H holds ½ Σ h2[p,q,r,s] p† r† s q, over all four indices";
    }

    private static Remark Antisymmetrised(bool claimsPhysicists)
    {
        if (claimsPhysicists)
            return CountsTwice("<pq||rs>");
        return new(
            $"h2 is antisymmetric in its first two indices, so it is not in chemists' order",
            $"if H holds ¼ Σ h2[p,q,r,s] p† q† s r, give half of h2 with {Setting.PhysicistOrder}"
        );
    }

    private static Remark CountsTwice(string form) =>
        new(
            $"h2 looks antisymmetrised, and is summed with the factor ½, so that {form} itself would count twice",
            $"give plain integrals, or half of {form}, which is right although it gets this warning too"
        );

    /// <summary>g[p,p,q,q], g[p,q,p,q] and g[p,q,q,p].</summary>
    private double[] Diagonals((int P, int Q) pair)
    {
        (int p, int q) = pair;
        return [array(p, p, q, q).Real, array(p, q, p, q).Real, array(p, q, q, p).Real];
    }

    private PairTerms Chemists(int p, int q) => new(array(p, p, q, q), array(p, q, q, p), array(p, q, p, q));

    private PairTerms Physicists(int p, int q) => new(array(p, q, p, q), array(p, q, q, p), array(p, p, q, q));

    private PairTerms OpenFermion(int p, int q) => new(array(p, q, q, p), array(p, q, p, q), array(p, p, q, q));

    /// <summary>
    /// Whether a reading makes every pair of orbitals interact as through one potential. Attraction in another order is
    /// mostly not suspected, since the terms of a pairing or an exchange model look just like it.
    /// </summary>
    private bool Fits(Func<int, int, PairTerms> reading, bool mayAttract)
    {
        bool IsPossible((int P, int Q) pair)
        {
            (Complex coulomb, Complex exchange, Complex hopping) = reading(pair.P, pair.Q);
            bool isOrdered =
                coulomb.Magnitude + noise >= exchange.Magnitude && exchange.Magnitude + noise >= hopping.Magnitude;
            bool isReal = Math.Abs(coulomb.Imaginary) <= noise && Math.Abs(exchange.Imaginary) <= noise;
            return isOrdered && isReal && (mayAttract || coulomb.Real >= -noise);
        }

        return Pairs.All(IsPossible);
    }

    private bool IsAntisymmetric(TwoBodyElement exchanged)
    {
        bool isZero = true;
        for (long at = 0; at < (long)size * size * size * size; at++)
        {
            (int p, int q, int r, int s) = Tensor.Indices(at, size);
            Complex value = array(p, q, r, s);
            if ((value + exchanged(p, q, r, s)).Magnitude > 1000 * noise)
                return false;
            isZero &= value.Magnitude <= 1000 * noise;
        }

        return !isZero;
    }

    /// <summary>(pp|qq), (pq|qp) and (pq|pq).</summary>
    private readonly record struct PairTerms(Complex Coulomb, Complex Exchange, Complex Hopping);
}
