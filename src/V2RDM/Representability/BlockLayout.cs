using V2RDM.Hamiltonians;
using V2RDM.Spin;

namespace V2RDM.Representability;

/// <summary>One row of a block: a multiplet of operators on a tuple of sites.</summary>
/// <param name="InBorder">Whether it is of the condition's border.</param>
/// <param name="Sites">The sites of its ladder operators.</param>
/// <param name="Multiplet">Its place among the multiplets on those sites.</param>
/// <param name="Local">The tensor operator, on the ranks of the sites.</param>
internal sealed record Member(bool InBorder, int[] Sites, int Multiplet, TensorOperator Local)
{
    /// <summary>The object, its array of sites, and its place in a block.</summary>
    public const int Bytes = 96;
}

/// <summary>How spin labels one kind of block.</summary>
/// <param name="TwiceSpin">Twice the spin S of the state if blocks are channels; null if they go by projection.</param>
/// <param name="TwiceLabel">Twice the channel's total spin S′, or twice the operators' projection m.</param>
internal readonly record struct SpinLabel(int? TwiceSpin, int TwiceLabel)
{
    /// <summary>Whether the rows are single strings; see <see cref="SpinModel.HasStrings"/>.</summary>
    public bool IsUncoupled { get; init; }

    /// <summary>The projection m of the first of the <see cref="Weights"/>.</summary>
    public int FirstProjection => TwiceLabel - (TwiceSpin ?? 0);

    public bool Holds(int rank) =>
        TwiceSpin is { } spin
            ? ClebschGordan.Couple(spin, rank, TwiceLabel)
            : Math.Abs(TwiceLabel) <= rank && (rank + TwiceLabel) % 2 == 0;

    /// <summary>An entry is Σ weight · ⟨O†(m) O′(m)⟩ over ascending m.</summary>
    public double[] Weights(int leftRank, int rightRank) =>
        TwiceSpin is { } spin ? SpinChannel.Weights(spin, TwiceLabel, leftRank, rightRank) : [1];
}

/// <summary>The operators of one block: those of a condition that share a spin label and an irrep.</summary>
internal sealed record BlockLayout(Condition Condition, SpinLabel Spin, Member[] Members)
{
    /// <summary>The same under all conditions that have this block.</summary>
    public required string Name { get; init; }

    /// <summary>The blocks that it stands for, which the permutations of the sites make of it.</summary>
    public int Copies { get; init; } = 1;

    /// <summary>Null if its operators act on the whole state.</summary>
    public SectorPart? Part { get; init; }

    /// <param name="condition">The condition.</param>
    /// <param name="sites">The one-particle space.</param>
    /// <param name="model">The spin.</param>
    /// <param name="withCopies">Whether to list the blocks that are copies of others too.</param>
    public static List<BlockLayout> Of(Condition condition, Sites sites, SpinModel model, bool withCopies = false)
    {
        bool uncoupled = condition.Anticommutator && model.HasStrings;
        var classes = new Classes(sites, withCopies, uncoupled);
        classes.Add(condition.Pattern, inBorder: false);
        if (condition.Border is { } border)
            classes.Add(border, inBorder: true);

        // An anticommutator has no channels, but in a singlet a channel is just a rank.
        int? spin = model.Coupled ? model.Solved.Total?.Twice : null;
        if (condition.Anticommutator && spin != 0)
            spin = null;
        int reach = condition.Pattern.Length * sites.TwiceJ;
        var layouts = new List<BlockLayout>();
        for (int m = -reach; m <= reach; m += 2)
        {
            var label = new SpinLabel(spin, m + (spin ?? 0)) { IsUncoupled = uncoupled };
            foreach ((List<Member> members, int copies) in classes.Kept)
            {
                List<Member> held = members.FindAll(member => label.Holds(member.Local.TwiceRank));
                if (uncoupled && model.Saturated is { } saturated)
                    held.RemoveAll(member => saturated.AppearsIn(member.Local[label.FirstProjection]));
                if (held.Count == 0)
                    continue;
                string name = $"{condition.Name} {layouts.Count}";
                layouts.Add(new(condition, label, [.. held]) { Name = name, Copies = copies });
            }
        }

        return layouts;
    }

    public string PatternOf(bool inBorder) => inBorder ? Condition.Border! : Condition.Pattern;

    /// <summary>The members of each irrep, or of the first of each orbit.</summary>
    private sealed class Classes(Sites sites, bool keepsAll, bool uncoupled)
    {
        private readonly Dictionary<Irrep, List<Member>?> byIrrep = [];

        public List<(List<Member> Members, int Copies)> Kept { get; } = [];

        public void Add(string pattern, bool inBorder)
        {
            foreach (int[] tuple in sites.Tuples(pattern))
            {
                if (ListFor(pattern, tuple) is not { } members)
                    continue;
                TensorOperator[] multiplets = sites.Multiplets(pattern, Sites.Ranks(tuple), uncoupled);
                for (int i = 0; i < multiplets.Length; i++)
                    members.Add(new(inBorder, tuple, i, multiplets[i]));
            }
        }

        private List<Member>? ListFor(string pattern, int[] tuple)
        {
            Irrep irrep = sites.IrrepOf(pattern, tuple);
            if (byIrrep.TryGetValue(irrep, out List<Member>? known))
                return known;
            HashSet<Irrep> orbit = keepsAll ? [irrep] : sites.Orbit(pattern, tuple);
            foreach (Irrep copy in orbit)
                byIrrep[copy] = null;
            Kept.Add(([], orbit.Count));
            return byIrrep[irrep] = Kept[^1].Members;
        }
    }
}
