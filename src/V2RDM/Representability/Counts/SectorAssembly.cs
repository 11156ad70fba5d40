using V2RDM.Sdp;

namespace V2RDM.Representability;

/// <summary>Turns blocks and equalities of the whole state into those of the sectors of one split.</summary>
/// <param name="numbers">The variables of the sectors.</param>
/// <param name="variables">Those of the whole state.</param>
/// <param name="strings">Their expansions.</param>
internal sealed class SectorAssembly(SectorVariables numbers, RdmVariables variables, LadderStrings strings)
{
    private readonly CountSplit split = numbers.Split;
    private readonly CountProducts products = new(variables, strings, numbers.Split.IsOdd);

    /// <param name="layout">One of the split's.</param>
    /// <param name="block">Its operators in the whole state.</param>
    public Block Restrict(BlockLayout layout, Block block)
    {
        SectorPart part = layout.Part!;
        if (part.Factors.Length > 0)
            return block with { Entries = Weigh(block.Entries, part) };
        SparseRows whole = block.Entries;
        int[] changes = Array.ConvertAll(layout.Members, member => split.ChangeOf(layout, member));
        int higher = changes.Max();
        var entries = new SparseRowsBuilder(whole.Count, whole.EntryCount);
        for (int i = 0, at = 0; i < block.Size; i++)
        {
            for (int j = i; j < block.Size; j++, at++)
            {
                if (changes[i] == changes[j])
                    numbers.AddWithin(changes[i] == higher ? part.Rising : part.Falling, whole, at, entries);
                else
                    numbers.AddAcross(part.Cut, whole, at, entries);
                entries.EndRow();
            }
        }

        return block with
        {
            Entries = entries.Build(),
        };
    }

    /// <summary>
    /// Each sector meets the equalities of the whole state, with its weight for 1. One of a fixed count m also has
    /// ⟨X (count − m)⟩ = 0.
    /// </summary>
    public void AddEqualities(SparseRows whole, SparseRowsBuilder target)
    {
        foreach (int sector in numbers.Explicit)
            AddWithin(sector, whole, target);
        foreach (int sector in Enumerable.Range(0, split.Window.Sectors).Except(split.Pools))
            AddWithin(sector, products.Deviations(split.Window.CountOf(sector)), target);
        foreach (int pool in split.Pools)
            DefineProducts(pool, target);

        // With a single count there is nothing to move between.
        foreach (int variable in split.Last == 0 ? numbers.Moving : [])
        {
            target.Add(variable, 1);
            target.EndRow();
        }
    }

    /// <summary>
    /// A row whose operator annihilates its sectors is zero. Positivity implies that, but leaves the solvers no
    /// interior.
    /// </summary>
    /// <param name="layout">One of the split's.</param>
    /// <param name="assemble">Makes its block.</param>
    /// <param name="target">Takes the equalities.</param>
    public void AddVanishingRows(BlockLayout layout, Func<Block> assemble, SparseRowsBuilder target)
    {
        SectorPart part = layout.Part!;
        int higher = layout.Members.Max(member => split.ChangeOf(layout, member));
        bool Vanishes(Member member) =>
            split.Annihilates(layout, member, split.ChangeOf(layout, member) == higher ? part.Rising : part.Falling);
        bool[] vanishes = Array.ConvertAll(layout.Members, Vanishes);
        if (!vanishes.Contains(true))
            return;
        SparseRows entries = assemble().Entries;
        for (int i = 0, at = 0; i < vanishes.Length; i++)
        {
            for (int j = i; j < vanishes.Length; j++, at++)
            {
                if (!vanishes[i] && !vanishes[j])
                    continue;
                target.AddRow(1, entries, at);
                target.EndRow();
            }
        }
    }

    /// <summary>Only the last factor may meet rows that have variables.</summary>
    private SparseRows Weigh(SparseRows rows, SectorPart pool)
    {
        foreach ((int earlierSign, int earlierRoot) in pool.Factors[..^1])
            rows = products.OneBodyPart(rows, earlierSign, earlierRoot);
        (int sign, int root) = pool.Factors[^1];
        SparseRows oneBodyPart = products.OneBodyPart(rows, sign, root);
        var entries = new SparseRowsBuilder(rows.Count);
        for (int row = 0; row < rows.Count; row++)
        {
            numbers.AddWithin(pool.Rising, oneBodyPart, row, entries);
            for (int at = rows.Starts[row]; at < rows.Starts[row + 1]; at++)
                entries.Add(numbers.ProductIn(pool.Rising.Start.Value, rows.Columns[at]), sign * rows.Values[at]);
            entries.EndRow();
        }

        return entries.Build();
    }

    private void DefineProducts(int pool, SparseRowsBuilder target)
    {
        for (int variable = 0; variable < products.Weighted.Count; variable++)
        {
            numbers.AddWithin(pool..(pool + 1), products.Weighted, variable, target);
            target.Add(numbers.ProductIn(pool, variable), -1);
            target.EndRow();
        }
    }

    private void AddWithin(int sector, SparseRows rows, SparseRowsBuilder target)
    {
        for (int row = 0; row < rows.Count; row++)
        {
            // The rounding in the constant of an empty row would otherwise demand that the weight be zero.
            if (rows.ColumnsOf(row).IsEmpty)
                continue;
            numbers.AddWithin(sector..(sector + 1), rows, row, target);
            target.EndRow();
        }
    }
}
