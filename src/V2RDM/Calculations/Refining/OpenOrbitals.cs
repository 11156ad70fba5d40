namespace V2RDM.Calculations;

/// <summary>
/// Picks natural orbitals by how open they are: by their electrons or their holes, whichever are fewer.
/// </summary>
internal static class OpenOrbitals
{
    /// <summary>
    /// Occupations are one level within this share of their openness, or within the noise of a loose solve.
    /// </summary>
    private const double LevelWidth = 0.02;
    private const double Noise = 2e-5;

    /// <summary>No level is wider than this, or the half-filled d shells of two metals would be one.</summary>
    private const double WidestLevel = 2e-3;

    /// <summary>At a gap, the openness falls by this factor, to that of a nearly closed orbital.</summary>
    private const double GapRatio = 4;
    private const double NearlyClosed = 0.04;

    /// <summary>
    /// A gap is looked for up to so many orbitals below the most. A smaller space would miss too much.
    /// </summary>
    private const int GapReach = 4;

    /// <summary>
    /// The most orbitals, or a few less if a gap follows those. Part of the weakly filled shell beyond a gap upsets the
    /// order of close states, and adds more error than it takes off.
    /// </summary>
    public static int SizeAtGap(double[] occupations, int most)
    {
        double[] openness = [.. occupations.Select(Openness).OrderDescending()];
        bool IsGapAfter(int size) => openness[size] < NearlyClosed && openness[size - 1] > GapRatio * openness[size];
        IEnumerable<int> sizes = Enumerable.Range(most - GapReach, GapReach + 1);
        return sizes.Where(size => size > 0 && size < openness.Length).LastOrDefault(IsGapAfter, most);
    }

    public static int[] MostOpen(double[] occupations, int size) =>
        [
            .. Enumerable
                .Range(0, occupations.Length)
                .OrderByDescending(p => Openness(occupations[p]))
                .Take(size)
                .Order(),
        ];

    /// <summary>
    /// Whole levels, the most open first. The weak ones among them are chosen to fill the size exactly, so that the
    /// spins of a ladder and the points of a curve, whose levels come in other orders, get spaces of one size.
    /// </summary>
    public static int[] WholeSets(double[] occupations, int size)
    {
        double OpennessOf(int[] level) => Openness(occupations[level[0]]);
        var levels = new Queue<int[]>(Levels(occupations).OrderByDescending(OpennessOf));
        List<int> strong = [];
        while (
            levels.TryPeek(out int[]? next) && OpennessOf(next) >= NearlyClosed && strong.Count + next.Length <= size
        )
            strong.AddRange(levels.Dequeue());
        return [.. strong.Concat(Fill(size - strong.Count, levels, occupations)).Order()];
    }

    /// <summary>As many orbitals of whole levels as fit, and of those choices the most open: a knapsack.</summary>
    private static int[] Fill(int room, IEnumerable<int[]> levels, double[] occupations)
    {
        double Total(int[]? orbitals) => orbitals?.Sum(p => Openness(occupations[p])) ?? double.NegativeInfinity;

        // The best choice of each size, among the levels so far.
        var best = new int[]?[room + 1];
        best[0] = [];
        foreach (int[] level in levels)
        {
            for (int count = room; count >= level.Length; count--)
            {
                if (best[count - level.Length] is not { } before)
                    continue;
                int[] joined = [.. before, .. level];
                if (Total(joined) > Total(best[count]))
                    best[count] = joined;
            }
        }

        return best.OfType<int[]>().Last();
    }

    private static double Openness(double occupation) => Math.Max(0, Math.Min(occupation, 2 - occupation));

    private static List<int[]> Levels(double[] occupations)
    {
        List<int[]> levels = [];
        foreach (int p in Enumerable.Range(0, occupations.Length).OrderBy(p => occupations[p]))
        {
            double width = Math.Clamp(LevelWidth * Openness(occupations[p]), Noise, WidestLevel);
            if (levels is [.., int[] last] && occupations[p] - occupations[last[0]] <= width)
                levels[^1] = [.. last, p];
            else
                levels.Add([p]);
        }

        return levels;
    }
}
