using System.Runtime.CompilerServices;
using V2RDM.Numerics;
using V2RDM.Spin;

namespace V2RDM.Representability;

/// <summary>
/// The orthogonal matrix by which a block's operators change when the orbitals are rotated within their irreps.
/// </summary>
internal static class BlockRotation
{
    /// <param name="layout">The block.</param>
    /// <param name="sites">The one-particle space.</param>
    /// <param name="orbitals">The new sites, as rows over the old.</param>
    /// <param name="complex">Whether the block is the real form of a complex one.</param>
    /// <returns>The new operators, as rows over the old.</returns>
    public static Matrix Of(BlockLayout layout, Sites sites, Matrix orbitals, bool complex)
    {
        Member[] members = layout.Members;
        int count = members.Length;
        int size = complex ? 2 * count : count;
        double[] u = OverModes(sites, orbitals);
        Term[][] terms = Array.ConvertAll(members, member => Terms(member, layout.Spin, sites.Components));
        var result = new Matrix(size, size);
        for (int a = 0; a < count; a++)
        {
            for (int b = 0; b < count; b++)
            {
                if (members[a].InBorder != members[b].InBorder)
                    continue;
                if (!layout.Spin.IsUncoupled && members[a].Local.TwiceRank != members[b].Local.TwiceRank)
                    continue;
                result[a, b] = Overlap(u, sites.Modes, terms[a], terms[b]);
                if (complex)
                    result[count + a, count + b] = result[a, b];
            }
        }

        return result;
    }

    /// <summary>The same for plain strings of creators on the given tuples of modes.</summary>
    public static Matrix OfTuples(int[][] tuples, Sites sites, Matrix orbitals)
    {
        double[] u = OverModes(sites, orbitals);
        var result = new Matrix(tuples.Length, tuples.Length);
        for (int a = 0; a < tuples.Length; a++)
        {
            for (int b = 0; b < tuples.Length; b++)
                result[a, b] = Minor(u, sites.Modes, tuples[a], tuples[b]);
        }

        return result;
    }

    private static double[] OverModes(Sites sites, Matrix orbitals)
    {
        int r = sites.Modes;
        var u = new double[r * r];
        for (int p = 0; p < r; p++)
        {
            for (int q = p % sites.Components; q < r; q += sites.Components)
                u[p * r + q] = orbitals[p / sites.Components, q / sites.Components];
        }

        return u;
    }

    /// <summary>
    /// The strings of a member's highest component, or of its own if it is uncoupled, on its true modes.
    /// </summary>
    private static Term[] Terms(Member member, SpinLabel spin, int components)
    {
        int[] ranks = Sites.Ranks(member.Sites);
        int TrueMode(int localMode)
        {
            (int rank, int component) = Math.DivRem(localMode, components);
            return member.Sites[Array.IndexOf(ranks, rank)] * components + component;
        }

        int[] Modes(ulong mask) => Array.ConvertAll(Combinations.Bits(mask), TrueMode);
        var terms = new List<Term>();
        int projection = spin.IsUncoupled ? spin.FirstProjection : member.Local.TwiceRank;
        foreach ((Monomial monomial, double weight) in member.Local[projection].Terms)
            terms.Add(new(weight, Modes(monomial.Creators), Modes(monomial.Annihilators)));
        return [.. terms];
    }

    [MethodImpl(Simd.Inline)]
    private static double Minor(double[] u, int r, ReadOnlySpan<int> rows, ReadOnlySpan<int> columns) =>
        rows.Length switch
        {
            0 => 1,
            1 => u[rows[0] * r + columns[0]],
            2 => u[rows[0] * r + columns[0]] * u[rows[1] * r + columns[1]]
                - u[rows[0] * r + columns[1]] * u[rows[1] * r + columns[0]],
            _ => Laplace(u, r, rows, columns),
        };

    private static double Laplace(double[] u, int r, ReadOnlySpan<int> rows, ReadOnlySpan<int> columns)
    {
        Span<int> others = stackalloc int[columns.Length - 1];
        columns[1..].CopyTo(others);
        double sum = 0;
        for (int k = 0; k < columns.Length; k++)
        {
            if (k > 0)
                others[k - 1] = columns[k - 1];
            double entry = u[rows[0] * r + columns[k]];
            if (entry != 0)
                sum += (k % 2 == 0 ? entry : -entry) * Minor(u, r, rows[1..], others);
        }

        return sum;
    }

    /// <summary>
    /// A rotation takes one string of ladder operators to another with the weight of a minor for each kind of operator.
    /// </summary>
    private static double Overlap(double[] u, int modes, Term[] rotated, Term[] original)
    {
        double sum = 0;
        foreach (Term x in rotated)
        {
            foreach (Term y in original)
            {
                double minor = Minor(u, modes, x.Creators, y.Creators);
                if (minor != 0)
                    sum += x.Weight * y.Weight * minor * Minor(u, modes, x.Annihilators, y.Annihilators);
            }
        }

        return sum;
    }

    private readonly record struct Term(double Weight, int[] Creators, int[] Annihilators);
}
