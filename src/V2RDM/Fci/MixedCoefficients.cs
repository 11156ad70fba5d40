using V2RDM.Hamiltonians;
using V2RDM.Numerics;

namespace V2RDM.Fci;

/// <summary>
/// The coefficients between an α excitation pq and a β excitation rs. In real orbitals those of rs and sr are equal, but
/// for the few that a penalty on the spin adds. The two then share one place, which halves the work of a product.
/// </summary>
internal sealed class MixedCoefficients
{
    private readonly StringSpace alpha;
    private readonly StringSpace beta;
    private readonly int n;

    /// <summary>The β pairs, under the irrep of the α excitations that undo their change of symmetry.</summary>
    private readonly Dictionary<Irrep, List<int>> betaPairs = [];

    public MixedCoefficients(StringSpace alpha, StringSpace beta, TwoBodyOperator source, WorkerTeam team)
    {
        this.alpha = alpha;
        this.beta = beta;
        n = alpha.Modes.Length;
        Places = new int[n * n];
        for (int rs = 0; rs < n * n; rs++)
        {
            List<int> pairs = betaPairs.ListAt(IrrepOf(rs));
            Places[rs] = pairs.Count;
            pairs.Add(rs);
        }

        double Coefficient(int pq, int rs) =>
            source.Two(alpha.Modes[pq / n], beta.Modes[rs / n], alpha.Modes[pq % n], beta.Modes[rs % n]);
        Rows = new double[n * n][];
        team.For(n * n, (pq, _) => Rows[pq] = [.. PairsWith(pq).Select(rs => Coefficient(pq, rs))]);

        Excesses = [.. Enumerable.Range(0, n * n).Select(ExcessesIfShared)];
        if (Excesses.Sum(row => row.Length) <= n * n)
            SharePlaces();
        else
            Array.Fill(Excesses, []);
    }

    /// <summary>The place of each β pair within a row.</summary>
    public int[] Places { get; }

    /// <summary>For each α pair, its coefficients with the β pairs that go with its irrep.</summary>
    public double[][] Rows { get; }

    /// <summary>For each α pair, the β pairs whose coefficient exceeds the one at their place, and by how much.</summary>
    public (int Pair, double Value)[][] Excesses { get; }

    private Irrep IrrepOf(int rs) => beta.Labels[rs % n] - beta.Labels[rs / n];

    private List<int> PairsWith(int pq) =>
        betaPairs.GetValueOrDefault(alpha.Labels[pq / n] - alpha.Labels[pq % n]) ?? [];

    /// <summary>The pair whose place this one could share: itself, or its earlier reverse.</summary>
    private int Owner(int rs)
    {
        int reverse = rs % n * n + rs / n;
        return IrrepOf(reverse) == IrrepOf(rs) ? Math.Min(rs, reverse) : rs;
    }

    private (int Pair, double Value)[] ExcessesIfShared(int pq)
    {
        double Excess(int rs) => Rows[pq][Places[rs]] - Rows[pq][Places[Owner(rs)]];
        return [.. PairsWith(pq).Where(rs => Excess(rs) != 0).Select(rs => (rs, Excess(rs)))];
    }

    private void SharePlaces()
    {
        for (int pq = 0; pq < n * n; pq++)
        {
            double[] whole = Rows[pq];
            Rows[pq] = [.. PairsWith(pq).Where(rs => Owner(rs) == rs).Select(rs => whole[Places[rs]])];
        }

        foreach (List<int> pairs in betaPairs.Values)
        {
            int taken = 0;
            foreach (int rs in pairs)
                Places[rs] = Owner(rs) == rs ? taken++ : Places[Owner(rs)];
        }
    }
}
