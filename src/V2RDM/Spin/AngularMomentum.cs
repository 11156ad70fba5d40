namespace V2RDM.Spin;

/// <summary>One term, weight · a†(to) a(from), of a one-body operator.</summary>
internal readonly record struct Hop(int To, int From, double Weight);

/// <summary>The operators J_z and J₊ on modes that are grouped in shells, each running from m = j down to −j.</summary>
internal sealed class AngularMomentum
{
    /// <param name="shells">Twice the j of each shell.</param>
    public AngularMomentum(int[] shells)
    {
        Shells = shells;
        var projections = new List<int>();
        var raising = new List<Hop>();
        foreach (int j in shells)
        {
            for (int m = j; m >= -j; m -= 2)
            {
                if (m < j)
                    raising.Add(new(projections.Count - 1, projections.Count, ClebschGordan.Raising(j, m)));
                projections.Add(m);
            }
        }

        TwiceProjections = [.. projections];
        Raising = [.. raising];
        Projection = new Hop[TwiceProjections.Length];
        for (int p = 0; p < Projection.Length; p++)
            Projection[p] = new(p, p, TwiceProjections[p] / 2.0);
    }

    public int[] Shells { get; }

    public int[] TwiceProjections { get; }

    /// <summary>J_z.</summary>
    public Hop[] Projection { get; }

    /// <summary>J₊.</summary>
    public Hop[] Raising { get; }

    /// <summary>The spin of spatial orbitals: mode 2i is iα and mode 2i + 1 is iβ.</summary>
    public static AngularMomentum OfSpin(int orbitals)
    {
        var shells = new int[orbitals];
        Array.Fill(shells, 1);
        return new(shells);
    }

    /// <summary>The spinors of an atomic shell: j = l − 1/2, then j = l + 1/2.</summary>
    public static AngularMomentum OfShell(int l) => new(l == 0 ? [1] : [2 * l - 1, 2 * l + 1]);

    /// <summary>
    /// J² = J₋J₊ + J_z² + J_z, as products of two one-body terms and then J_z, which the caller adds.
    /// </summary>
    public IEnumerable<(Hop Left, Hop Right)> CasimirProducts()
    {
        foreach (Hop a in Raising)
        {
            foreach (Hop b in Raising)
                yield return (new(a.From, a.To, a.Weight), b);
        }

        foreach (Hop a in Projection)
        {
            foreach (Hop b in Projection)
                yield return (a, b);
        }
    }

    /// <summary>The number of determinants of so many electrons that have the given J_z.</summary>
    public double CountStates(int electrons, int twiceProjection)
    {
        int reach = 0;
        foreach (int m in TwiceProjections)
            reach += Math.Abs(m);
        if (Math.Abs(twiceProjection) > reach)
            return 0;

        // counts[k, reach + 2M] is the number of ways to place k electrons in the modes seen so far.
        int width = 2 * reach + 1;
        var counts = new double[electrons + 1, width];
        counts[0, reach] = 1;
        foreach (int m in TwiceProjections)
        {
            for (int k = electrons; k > 0; k--)
            {
                for (int total = Math.Max(0, m); total < width + Math.Min(0, m); total++)
                    counts[k, total] += counts[k - 1, total - m];
            }
        }

        return counts[electrons, reach + twiceProjection];
    }
}
