using V2RDM.Sdp;

namespace V2RDM.Representability;

/// <summary>
/// Numbers the further variables of a <see cref="CountSplit"/>. A sector has its weight, and its own value of each
/// variable that conserves the count. A cut between two sectors has its own value of each that does not. Those of the
/// main sector and of one cut beside it are what the others leave of the whole state's, and get no numbers. A pool
/// also has the product of each variable of the 1-RDM with the count. Spelt out, those long sums would join all
/// variables in the solver's linear system; as equalities they cost next to nothing.
/// </summary>
internal sealed class SectorVariables
{
    private readonly bool[] moves;

    /// <summary>The place of each variable of the whole state among those of its kind.</summary>
    private readonly int[] places;
    private readonly Copies sectors;
    private readonly Copies cuts;
    private readonly int oneBody;

    /// <param name="split">The split.</param>
    /// <param name="whole">The variables of the whole state.</param>
    /// <param name="first">The first free number.</param>
    public SectorVariables(CountSplit split, RdmVariables whole, int first)
    {
        Split = split;
        moves = whole.MoveElectrons(split.IsOdd);
        oneBody = whole.OneBodyCount;
        places = new int[moves.Length];

        // The weight is the first variable of a sector.
        int conserving = 1;
        int moving = 0;
        for (int variable = 0; variable < moves.Length; variable++)
            places[variable] = moves[variable] ? moving++ : conserving++;

        int main = split.Window.PlaceOf(split.Window.Main);
        sectors = new(first, conserving, split.Window.Sectors, Implied: main);
        cuts = new(sectors.End, moving, split.Last, Implied: Math.Min(main, split.Last - 1));
    }

    public CountSplit Split { get; }

    /// <summary>The first number that it leaves free.</summary>
    public int End => cuts.End + oneBody * Split.Pools.Count();

    /// <summary>The sectors that have numbers.</summary>
    public IEnumerable<int> Explicit => Enumerable.Range(0, sectors.Count).Where(sector => sector != sectors.Implied);

    /// <summary>Those of the whole state that change the count.</summary>
    public IEnumerable<int> Moving => Enumerable.Range(0, moves.Length).Where(variable => moves[variable]);

    /// <summary>Adds a row over the whole state's variables, as it is in the sum of some sectors.</summary>
    public void AddWithin(Range range, SparseRows rows, int row, SparseRowsBuilder target) =>
        Add(sectors, range, rows, row, target);

    /// <summary>The same for a row that changes the count, between a sector and the next.</summary>
    public void AddAcross(int cut, SparseRows rows, int row, SparseRowsBuilder target) =>
        Add(cuts, cut..(cut + 1), rows, row, target);

    /// <summary>The number of the product of a variable of the 1-RDM with the count, in a pool.</summary>
    public int ProductIn(int pool, int variable) => cuts.End + (pool > 0 && Split.PoolsBelow ? oneBody : 0) + variable;

    /// <summary>The squared norm of each sector.</summary>
    public double[] Weights(double[] x)
    {
        var weights = new double[sectors.Count];
        foreach (int sector in Explicit)
            weights[sector] = x[sectors.FirstOf(sector)];
        weights[sectors.Implied] = 1 - weights.Sum();
        return weights;
    }

    private void Add(Copies copies, Range range, SparseRows rows, int row, SparseRowsBuilder target)
    {
        bool IsSummed(int copy) => copy >= range.Start.Value && copy < range.End.Value;
        bool isRemainder = IsSummed(copies.Implied);
        if (isRemainder)
            target.AddRow(1, rows, row);
        double sign = isRemainder ? -1 : 1;
        for (int copy = 0; copy < copies.Count; copy++)
        {
            if (IsSummed(copy) == isRemainder)
                continue;
            int first = copies.FirstOf(copy);
            if (rows.Constants[row] != 0)
                target.Add(first, sign * rows.Constants[row]);
            for (int at = rows.Starts[row]; at < rows.Starts[row + 1]; at++)
                target.Add(first + places[rows.Columns[at]], sign * rows.Values[at]);
        }
    }

    /// <summary>Sets of variables of one length, side by side, but for the one that is implied.</summary>
    private sealed record Copies(int First, int Length, int Count, int Implied)
    {
        public int End => checked(First + Length * Math.Max(0, Count - 1));

        public int FirstOf(int copy) => First + Length * (copy < Implied ? copy : copy - 1);
    }
}
