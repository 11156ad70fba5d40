using V2RDM.Hamiltonians;

namespace V2RDM.Representability;

/// <summary>Where the entries of a block come from, if it belongs to the sectors of a split.</summary>
/// <param name="Split">The split.</param>
/// <param name="Rising">The sectors that are summed between two operators of the higher change of the count.</param>
/// <param name="Falling">Those between two of the lower. If there is only one change, the two agree.</param>
/// <param name="Cut">Between operators of both kinds, the transition from this sector to the next.</param>
internal sealed record SectorPart(CountSplit Split, Range Rising, Range Falling, int Cut = -1)
{
    /// <summary>Each entry is multiplied by Sign · (count − Root) for each of these. No product is negative.</summary>
    public (int Sign, int Root)[] Factors { get; init; } = [];

    /// <summary>Whether it comes on top of the blocks whose traces add up to those of the whole state.</summary>
    public bool IsFurther { get; init; }
}

/// <summary>
/// The state as a sum of sectors ψ(m) with m electrons in the odd orbitals, and the blocks that those must keep
/// positive. An operator O changes the count by a fixed number, so the vectors O ψ(m) that end at one count have a
/// positive Gram matrix. In a block of D, Q or G there are at most two changes, which differ by 2.
/// </summary>
internal sealed class CountSplit
{
    /// <summary>The one operator 1, for a condition on the counts alone.</summary>
    private static readonly Condition Scalar = new("N", "");

    private readonly int electrons;

    /// <param name="window">The choice. It must be within <see cref="PossibleCounts"/>.</param>
    /// <param name="parities">The irrep of each orbital.</param>
    /// <param name="sector">The quantum numbers.</param>
    public CountSplit(CountWindow window, int[] parities, Sector sector)
    {
        Window = window;
        electrons = sector.Electrons;
        IsOdd = Array.ConvertAll(parities, parity => CountWindow.IsOdd(parity, window.Character));
        int[] possible = PossibleCounts(window.Character, parities, sector, window.Main % 2);
        PoolsBelow = possible[0] < window.Lowest;
        PoolsAbove = possible[^1] > window.Highest;
    }

    public CountWindow Window { get; }

    /// <summary>For each orbital, whether its electrons are counted.</summary>
    public bool[] IsOdd { get; }

    /// <summary>Whether the first sector has no fixed count.</summary>
    public bool PoolsBelow { get; }

    /// <summary>The same for the last.</summary>
    public bool PoolsAbove { get; }

    public int Last => Window.Sectors - 1;

    public IEnumerable<int> Pools => Enumerable.Range(0, Window.Sectors).Where(IsPooled);

    /// <summary>The counts of one parity that leave room for the spin, ascending.</summary>
    public static int[] PossibleCounts(int character, int[] parities, Sector sector, int parity)
    {
        int odd = parities.Count(own => CountWindow.IsOdd(own, character));
        static int MostUnpaired(int electrons, int orbitals) => Math.Min(electrons, 2 * orbitals - electrons);
        bool IsPossible(int count)
        {
            int inside = MostUnpaired(count, odd);
            int outside = MostUnpaired(sector.Electrons - count, parities.Length - odd);
            return count % 2 == parity && inside >= 0 && outside >= 0 && inside + outside >= sector.LeastUnpaired;
        }

        return [.. Enumerable.Range(0, sector.Electrons + 1).Where(IsPossible)];
    }

    public bool IsPooled(int sector) => (sector == 0 && PoolsBelow) || (sector == Last && PoolsAbove);

    /// <summary>By how much an operator changes the count.</summary>
    public int ChangeOf(BlockLayout layout, Member member)
    {
        string pattern = layout.PatternOf(member.InBorder);
        int change = 0;
        for (int place = 0; place < pattern.Length; place++)
        {
            if (IsOdd[member.Sites[place]])
                change += pattern[place] == '+' ? 1 : -1;
        }

        return change;
    }

    /// <summary>Whether an operator needs more electrons or holes, inside or outside, than some sectors have.</summary>
    public bool Annihilates(BlockLayout layout, Member member, Range sectors)
    {
        int fewest = sectors.Start.Value == 0 && PoolsBelow ? 0 : Window.CountOf(sectors.Start.Value);
        int most = sectors.End.Value > Last && PoolsAbove ? electrons : Window.CountOf(sectors.End.Value - 1);
        string pattern = layout.PatternOf(member.InBorder);
        bool Exhausts(bool isOdd, int fewestThere, int mostThere)
        {
            int Ladders(char kind) =>
                member.Sites.Where((site, place) => IsOdd[site] == isOdd && pattern[place] == kind).Count();
            int mostHoles = 2 * IsOdd.Count(isOdd) - fewestThere;
            return Ladders('-') > mostThere || Ladders('+') - Ladders('-') > mostHoles;
        }

        return Exhausts(isOdd: true, fewest, most) || Exhausts(isOdd: false, electrons - most, electrons - fewest);
    }

    /// <summary>Whether a block is split. Those of three indices are left to the whole state.</summary>
    public static bool Takes(BlockLayout layout) => layout.Condition.Pattern.Length <= 2;

    /// <param name="whole">The blocks of the whole state that it takes.</param>
    /// <param name="sites">The one-particle space.</param>
    /// <param name="spin">The spin.</param>
    public IEnumerable<BlockLayout> Layouts(IEnumerable<BlockLayout> whole, Sites sites, SpinModel spin)
    {
        IEnumerable<BlockLayout> split = whole.SelectMany(Split);
        if (PoolsBelow)
            split = split.Concat(OfPool(0, sign: -1, sites, spin));
        return PoolsAbove ? split.Concat(OfPool(Last, sign: 1, sites, spin)) : split;
    }

    private static Range Only(int sector) => sector..(sector + 1);

    private IEnumerable<BlockLayout> Split(BlockLayout layout)
    {
        int higher = layout.Members.Max(member => ChangeOf(layout, member));
        ILookup<bool, Member> rises = layout.Members.ToLookup(member => ChangeOf(layout, member) == higher);
        if (!rises[false].Any())
            return Enumerable.Range(0, Window.Sectors).Select(sector => Within(layout, sector, "within"));

        // A pool lends its falling rows to its neighbour's, so both need a block of their own too. Likewise at the top.
        BlockLayout falling = layout with { Members = [.. rises[false]] };
        BlockLayout rising = layout with { Members = [.. rises[true]] };
        List<BlockLayout> parts =
        [
            Within(falling, 0, "falling", PoolsBelow),
            Within(rising, Last, "rising", PoolsAbove),
        ];
        if (PoolsBelow && Last > 0)
            parts.Add(Within(falling, 1, "falling", isFurther: true));
        if (PoolsAbove && Last > 0)
            parts.Add(Within(rising, Last - 1, "rising", isFurther: true));
        return parts.Concat(Enumerable.Range(0, Last).Select(cut => Across(layout, cut)));
    }

    private BlockLayout Within(BlockLayout layout, int sector, string kind, bool isFurther = false) =>
        Named(layout, kind, sector) with
        {
            Part = new(this, Only(sector), Only(sector)) { IsFurther = isFurther },
        };

    /// <summary>At a pool, this is the sum over all cuts within it too.</summary>
    private BlockLayout Across(BlockLayout layout, int cut)
    {
        Range both = cut..(cut + 2);
        Range rising = PoolsAbove && cut == Last - 1 ? both : Only(cut);
        Range falling = PoolsBelow && cut == 0 ? both : Only(cut + 1);
        return Named(layout, "across", cut) with { Part = new(this, rising, falling, cut) };
    }

    /// <summary>
    /// A pool's counts lie on one side of its edge, so their distance from it is a positive weight for particles and
    /// for holes. And none lies between the edge and the next count of its parity.
    /// </summary>
    private IEnumerable<BlockLayout> OfPool(int sector, int sign, Sites sites, SpinModel spin)
    {
        int edge = Window.CountOf(sector);
        IEnumerable<BlockLayout> Weighted(Condition condition, params (int, int)[] factors)
        {
            var part = new SectorPart(this, Only(sector), Only(sector)) { Factors = factors, IsFurther = true };
            List<BlockLayout> plain = BlockLayout.Of(condition, sites, spin);
            return plain.Select(layout => Named(layout, "pool", sector) with { Part = part });
        }

        return
        [
            .. Weighted(Condition.Particle, (sign, edge)),
            .. Weighted(Condition.Hole, (sign, edge)),
            .. Weighted(Scalar, (sign, edge), (sign, edge + 2 * sign)),
        ];
    }

    private BlockLayout Named(BlockLayout layout, string kind, int sector) =>
        layout with
        {
            Name = FormattableString.Invariant($"{layout.Name} {Window} {kind} {sector}"),
        };
}
