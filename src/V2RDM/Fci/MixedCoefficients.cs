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
    private readonly TwoBodyOperator source;
    private readonly int n;

    /// <summary>The β pairs, under the irrep of the α excitations that undo their change of symmetry.</summary>
    private readonly Dictionary<Irrep, List<int>> betaPairs = [];

    public MixedCoefficients(StringSpace alpha, StringSpace beta, TwoBodyOperator source, WorkerTeam team)
    {
        this.alpha = alpha;
        this.beta = beta;
        this.source = source;
        n = alpha.Modes.Length;
        for (int rs = 0; rs < n * n; rs++)
            betaPairs.ListAt(IrrepOf(rs)).Add(rs);

        var ifShared = new (int Pair, double Value)[n * n][];
        team.For(n * n, (pq, _) => ifShared[pq] = ExcessesIfShared(pq));
        bool isShared = ifShared.Sum(row => row.Length) <= n * n;
        Excesses = Array.ConvertAll(ifShared, row => isShared ? row : []);

        bool HasOwnPlace(int rs) => !isShared || Owner(rs) == rs;
        Places = new int[n * n];
        foreach (List<int> pairs in betaPairs.Values)
        {
            int taken = 0;
            foreach (int rs in pairs)
                Places[rs] = HasOwnPlace(rs) ? taken++ : Places[Owner(rs)];
        }

        Rows = new double[n * n][];
        team.For(n * n, (pq, _) => Rows[pq] = [.. PairsWith(pq).Where(HasOwnPlace).Select(rs => Coefficient(pq, rs))]);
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

    private double Coefficient(int pq, int rs) =>
        source.Two(alpha.Modes[pq / n], beta.Modes[rs / n], alpha.Modes[pq % n], beta.Modes[rs % n]);

    private (int Pair, double Value)[] ExcessesIfShared(int pq)
    {
        var excesses = new List<(int, double)>();
        foreach (int rs in PairsWith(pq))
        {
            int owner = Owner(rs);
            double excess = owner == rs ? 0 : Coefficient(pq, rs) - Coefficient(pq, owner);
            if (excess != 0)
                excesses.Add((rs, excess));
        }

        return [.. excesses];
    }
}
