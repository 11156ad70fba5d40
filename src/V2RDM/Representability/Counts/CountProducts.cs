using V2RDM.Sdp;
using V2RDM.Spin;

namespace V2RDM.Representability;

/// <summary>
/// Multiplies by the count of the electrons in some orbitals: it turns ⟨X⟩ into ⟨X (count − m)⟩, for any X of at most
/// one body that conserves the count.
/// </summary>
internal sealed class CountProducts
{
    /// <summary>⟨count⟩, in one row.</summary>
    private readonly SparseRows count;

    /// <param name="variables">The variables, which must be real.</param>
    /// <param name="strings">Their expansions.</param>
    /// <param name="isCounted">For each site.</param>
    public CountProducts(RdmVariables variables, LadderStrings strings, bool[] isCounted)
    {
        Sites sites = variables.Sites;
        int[] counted = [.. Enumerable.Range(0, sites.Modes).Where(mode => isCounted[mode / sites.Components])];
        var buffer = new Coefficient[Expectation.MostCoefficients];
        void AddTimesCount(SparseRowsBuilder builder, double weight, int[] ladders)
        {
            foreach (int mode in counted)
            {
                foreach ((int variable, _, double value) in strings.Expand([.. ladders, mode, ~mode], buffer))
                    builder.Add(variable, weight * value);
            }
        }

        var countRow = new SparseRowsBuilder();
        AddTimesCount(countRow, 1, []);
        count = Ended(countRow).Build();

        // The variables are an orthogonal change of basis, so each is the projection of the elements onto its column.
        var rows = new SparseRowsBuilder();
        foreach (IGrouping<int, Share> shares in Shares(sites, strings).GroupBy(share => share.Variable))
        {
            double squaredNorm = shares.Sum(share => share.Value * share.Value);
            foreach (Share share in shares)
                AddTimesCount(rows, share.Value / squaredNorm, share.Ladders);
            Ended(rows);
        }

        Weighted = rows.Build();
    }

    /// <summary>For each variable of the 1-RDM, its operator times the count.</summary>
    public SparseRows Weighted { get; }

    /// <summary>⟨X (count − m)⟩ for X = 1, and for each variable of the 1-RDM.</summary>
    public SparseRows Deviations(int m)
    {
        var rows = new SparseRowsBuilder();
        rows.AddRow(1, count, 0);
        rows.AddConstant(-m);
        rows.EndRow();
        for (int variable = 0; variable < Weighted.Count; variable++)
        {
            rows.AddRow(1, Weighted, variable);
            rows.Add(variable, -m);
            Ended(rows);
        }

        return rows.Build();
    }

    /// <summary>
    /// Each row times sign · (count − root), but for the products of its variables with the count. Those are the same
    /// combination of the <see cref="Weighted"/> rows, times the sign.
    /// </summary>
    public SparseRows OneBodyPart(SparseRows rows, int sign, int root)
    {
        var products = new SparseRowsBuilder(rows.Count);
        for (int row = 0; row < rows.Count; row++)
        {
            products.AddRow(-sign * root, rows, row);
            products.AddRow(sign * rows.Constants[row], count, 0);
            Ended(products);
        }

        return products.Build();
    }

    private static SparseRowsBuilder Ended(SparseRowsBuilder builder)
    {
        builder.Merge(FermionOperator.Negligible);
        builder.EndRow();
        return builder;
    }

    /// <summary>How the elements of the 1-RDM are made of its variables, which are the first; by variable.</summary>
    private static List<Share> Shares(Sites sites, LadderStrings strings)
    {
        var buffer = new Coefficient[Expectation.MostCoefficients];
        var shares = new List<Share>();
        for (int pair = 0; pair < sites.Modes * sites.Modes; pair++)
        {
            int[] ladders = [pair / sites.Modes, ~(pair % sites.Modes)];
            foreach ((int variable, _, double value) in strings.Expand(ladders, buffer))
                shares.Add(new(variable, value, ladders));
        }

        return [.. shares.OrderBy(share => share.Variable)];
    }

    private sealed record Share(int Variable, double Value, int[] Ladders);
}
