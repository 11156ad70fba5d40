using V2RDM.Numerics;

namespace V2RDM.Fci;

/// <summary>
/// The product with H in a selected space of one irrep, exactly and in double precision. No matrix is stored.
/// </summary>
internal sealed class SelectedSigma
{
    /// <summary>The rows are dealt out into this many shares, which are summed apart and then added in order.</summary>
    private const int Shares = 8;

    private readonly Action poll;
    private readonly WorkerTeam team;
    private readonly Side byAlpha;
    private readonly Side byBeta;
    private readonly double[] ordered;
    private readonly double[] total;
    private readonly double[][] parts;

    /// <param name="determinants">The space.</param>
    /// <param name="rules">The Hamiltonian.</param>
    /// <param name="poll">Called now and then, here and in every product. It may throw, to end the work.</param>
    /// <param name="team">The threads.</param>
    public SelectedSigma(List<Determinant> determinants, SlaterRules rules, Action poll, WorkerTeam team)
    {
        this.poll = poll;
        this.team = team;
        ulong[] alphas = [.. determinants.Select(determinant => determinant.Alpha)];
        ulong[] betas = [.. determinants.Select(determinant => determinant.Beta)];
        var alpha = new StringGraph(CommonestFirst(alphas), rules, poll, team);
        var alphaDoubles = new DoubleLinks(alpha, rules, poll, team);

        // In a singlet both spins have the same strings.
        ulong[] betaStrings = CommonestFirst(betas);
        bool same = betaStrings.AsSpan().SequenceEqual(alpha.Strings);
        StringGraph beta = same ? alpha : new(betaStrings, rules, poll, team);
        DoubleLinks betaDoubles = same ? alphaDoubles : new(beta, rules, poll, team);
        int[] alphaOf = Array.ConvertAll(alphas, alpha.NumberOf);
        int[] betaOf = Array.ConvertAll(betas, beta.NumberOf);
        Side NewSide(DeterminantRows rows, StringGraph own, StringGraph other, DoubleLinks doubles) =>
            new(
                rows,
                [.. Enumerable.Range(0, team.Size).Select(_ => new RowProduct(rules, rows, own, other, doubles))]
            );
        byAlpha = NewSide(new(alphaOf, betaOf, alpha.Strings.Length), alpha, beta, betaDoubles);
        byBeta = NewSide(new(betaOf, alphaOf, beta.Strings.Length), beta, alpha, alphaDoubles);
        ordered = new double[alphas.Length];
        total = new double[alphas.Length];
        parts = [.. Enumerable.Range(0, Math.Min(team.Size, Shares)).Select(_ => new double[alphas.Length])];
    }

    /// <summary>y = H x.</summary>
    public void Multiply(double[] x, double[] y)
    {
        Array.Clear(y);
        Add(byAlpha, bothSpins: true, x, y);
        Add(byBeta, bothSpins: false, x, y);
    }

    private static ulong[] CommonestFirst(ulong[] strings) =>
        [
            .. strings
                .CountBy(occupied => occupied)
                .OrderByDescending(count => count.Value)
                .ThenBy(count => count.Key)
                .Select(count => count.Key),
        ];

    private void Add(Side side, bool bothSpins, double[] x, double[] y)
    {
        int[] places = side.Rows.Places;
        for (int at = 0; at < places.Length; at++)
            ordered[at] = x[places[at]];
        Array.Clear(total);
        for (int first = 0; first < Shares; first += parts.Length)
        {
            int firstShare = first;
            void AddShare(int k, int worker)
            {
                Array.Clear(parts[k]);
                for (int row = firstShare + k; row < side.Rows.Count; row += Shares)
                {
                    poll();
                    side.Products[worker].Add(row, bothSpins, ordered, parts[k]);
                }
            }

            int count = Math.Min(parts.Length, Shares - first);
            team.For(count, AddShare);
            foreach (double[] part in parts.AsSpan(0, count))
                Vectors.AddScaled(1, part, total);
        }

        for (int at = 0; at < places.Length; at++)
            y[places[at]] += total[at];
    }

    /// <summary>The determinants in rows of one spin, with a product for each worker.</summary>
    private sealed record Side(DeterminantRows Rows, RowProduct[] Products);
}
