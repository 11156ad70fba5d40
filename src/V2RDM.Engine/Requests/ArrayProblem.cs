using System.Numerics;
using V2RDM.Formats;
using V2RDM.Hamiltonians;
using V2RDM.Numerics;

namespace V2RDM.Engine;

/// <summary>
/// Makes a Hamiltonian of a user's arrays, full or packed, and refuses what lacks the symmetry of integrals.
/// </summary>
internal sealed class ArrayProblem(Call call, int electrons, double constant)
{
    private const string RealOrbitals = "(pq|rs) = (qp|rs)";
    private const string LikeElectrons = "(pq|rs) = (rs|pq)";
    private const string Hermiticity = "(pq|rs) = (qp|sr)*, so it is not Hermitian";

    private readonly bool isPhysicists = call.Flag("physicist_order") == true;

    /// <summary>Of h1 and h2.</summary>
    public Hamiltonian OneSet(OrbitalKind kind)
    {
        StoredArray one = Square("h1");
        StoredArray two = Finite("h2");
        int n = one.Shape[0];
        TwoBodyElement given = Unpack(two, "h2", n);
        Remark? doubt = new IndexOrder(given, n, kind != OrbitalKind.Restricted).Doubt(isPhysicists);
        bool isReal = kind == OrbitalKind.Restricted && !two.IsComplex;
        Hamiltonian hamiltonian = isReal
            ? Real(kind, one.ToComplex(), n, InChemistsOrder(given), doubt)
            : General(kind, one.ToComplex(), n, InChemistsOrder(given), doubt);

        // Real orbitals have their eight-fold symmetry in chemists' order alone, which leaves no doubt.
        if (doubt is not null && !hamiltonian.Integrals.IsEightFold)
            call.Remarks.Add(doubt);
        if (HiddenSpin.Doubt(hamiltonian) is { } hidden)
            call.Remarks.Add(hidden);
        return hamiltonian;
    }

    /// <summary>Of h1 and h1b, and of h2, h2ab and h2bb.</summary>
    public Hamiltonian Unrestricted()
    {
        StoredArray[] ones = [Square("h1"), Square("h1b")];
        int n = ones[0].Shape[0];
        if (ones[1].Shape[0] != n)
            throw new InputException($"The two parts of h1 differ in size; give as many alpha as beta orbitals.");
        StoredArray[] twos = [Finite("h2"), Finite("h2ab"), Finite("h2bb")];
        TwoBodyElement[] given = Array.ConvertAll(twos, two => Unpack(two, "a part of h2", n));
        TwoBodyElement[] blocks = Array.ConvertAll(given, InChemistsOrder);
        Remark? doubt = new IndexOrder(given[0], n, overModes: true).Doubt(isPhysicists);

        Complex OneBody(int p, int q) => p % 2 == q % 2 ? ones[p % 2][p / 2 * n + q / 2] : 0;
        Complex Element(int p, int q, int r, int s)
        {
            if (p % 2 != q % 2 || r % 2 != s % 2)
                return 0;
            return p % 2 > r % 2 ? Element(r, s, p, q) : blocks[p % 2 + r % 2](p / 2, q / 2, r / 2, s / 2);
        }

        int modes = 2 * n;
        Complex[] one = [.. Enumerable.Range(0, modes * modes).Select(at => OneBody(at / modes, at % modes))];
        if (!Array.Exists(twos, two => two.IsComplex))
            return Real(OrbitalKind.Unrestricted, one, modes, Element, doubt);
        if (doubt is not null)
            call.Remarks.Add(doubt);
        return General(OrbitalKind.Unrestricted, one, modes, Element, doubt);
    }

    private static void RequireEqual(Complex first, Complex second, string symmetry, FormattableString remedy)
    {
        if (first == second)
            return;
        double difference = (first - second).Magnitude;
        if (difference > IntegralArrays.Agreement * Math.Max(1, first.Magnitude))
            throw new InputException($"h2 lacks the symmetry {symmetry}, by {difference:G2}", remedy);
    }

    private TwoBodyElement InChemistsOrder(TwoBodyElement given) =>
        isPhysicists ? (p, q, r, s) => given(p, r, q, s) : given;

    /// <summary>Real integrals over real orbitals, which have eight-fold symmetry.</summary>
    private Hamiltonian Real(OrbitalKind kind, Complex[] one, int n, TwoBodyElement element, Remark? doubt)
    {
        FormattableString ofOrder = IndexOrder.Remedy(doubt);
        FormattableString remedy = $"{ofOrder}. If the orbitals are complex, give a complex array";
        var integrals = new Integrals(n, eightFold: true);
        void Fill(int p, int q, int r, int s)
        {
            Complex value = element(p, q, r, s);
            Complex swapped = element(r, s, p, q);
            ReadOnlySpan<Complex> own = [element(q, p, r, s), element(p, q, s, r), element(q, p, s, r)];
            ReadOnlySpan<Complex> others = [element(s, r, p, q), element(r, s, q, p), element(s, r, q, p)];
            for (int k = 0; k < own.Length; k++)
            {
                RequireEqual(value, own[k], RealOrbitals, remedy);
                RequireEqual(swapped, others[k], RealOrbitals, remedy);
            }

            RequireEqual(value, swapped, LikeElectrons, ofOrder);
            integrals[p, q, r, s] = (value + swapped) / 2;
        }

        integrals.ForEachSlot(Fill);
        IntegralArrays.FillOneBody(integrals, one);
        return new(kind, integrals, constant, electrons);
    }

    private Hamiltonian General(OrbitalKind kind, Complex[] one, int n, TwoBodyElement element, Remark? doubt)
    {
        FormattableString remedy = IndexOrder.Remedy(doubt);
        var two = new Complex[Integrals.RequireRoom(n, eightFold: false, complex: true)];
        for (int at = 0; at < two.Length; at++)
        {
            (int p, int q, int r, int s) = Tensor.Indices(at, n);
            two[at] = element(p, q, r, s);
            RequireEqual(two[at], element(r, s, p, q), LikeElectrons, remedy);
            RequireEqual(two[at], Complex.Conjugate(element(q, p, s, r)), Hermiticity, remedy);
        }

        return Hamiltonian.FromArrays(kind, one, two, electrons, constant);
    }

    /// <summary>The elements of an array in its own order.</summary>
    private TwoBodyElement Unpack(StoredArray two, string name, int n)
    {
        long squares = (long)n * n;
        long pairs = Packed.Length(n);
        bool HasShape(params long[] sides) => two.Shape.Select(side => (long)side).SequenceEqual(sides);

        if (HasShape(n, n, n, n) || HasShape(squares, squares) || HasShape(squares * squares))
            return (p, q, r, s) => two[((p * n + q) * n + r) * n + s];
        bool mayBePacked = !two.IsComplex && !isPhysicists;
        if (mayBePacked && (HasShape(pairs, pairs) || HasShape(pairs * pairs)))
            return (p, q, r, s) => two[Integrals.Pair(p, q) * (int)pairs + Integrals.Pair(r, s)];
        if (mayBePacked && HasShape(pairs * (pairs + 1) / 2))
            return (p, q, r, s) => two[Integrals.Pair(Integrals.Pair(p, q), Integrals.Pair(r, s))];

        FormattableString packed = $"({pairs}, {pairs}) or ({pairs * (pairs + 1) / 2},)";
        throw new InputException(
            $"{name} has the shape ({string.Join(", ", two.Shape)}), which does not fit the {n} orbitals of h1",
            $"give ({n}, {n}, {n}, {n}), or for real integrals in chemists' order the packed {packed}"
        );
    }

    private StoredArray Square(string name)
    {
        StoredArray array = Finite(name);
        if (array.Shape is [> 0 and int rows, int columns] && rows == columns)
            return array;
        throw new InputException($"h1 has the shape ({string.Join(", ", array.Shape)}); give a square matrix.");
    }

    private StoredArray Finite(string name)
    {
        StoredArray array = call.Array(name) ?? throw call.Wrong(name, "an array");
        if (!Array.TrueForAll(array.Values, value => Math.Abs(value) < 1e30))
            throw new InputException(
                $"{name[..2]} holds NaN, infinity or a number past 1e30; check where it came from."
            );
        return array;
    }
}
