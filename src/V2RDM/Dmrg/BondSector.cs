namespace V2RDM.Dmrg;

/// <summary>The electrons and the total spin of the orbitals to the left of a bond.</summary>
internal readonly record struct BondSector(int Electrons, int TwiceSpin)
{
    /// <summary>With one more orbital, which is empty, lowers the spin, raises it, or is full.</summary>
    public BondSector[] Next =>
        [this, new(Electrons + 1, TwiceSpin - 1), new(Electrons + 1, TwiceSpin + 1), new(Electrons + 2, TwiceSpin)];

    /// <summary>How many electrons must come or go to turn one into the other.</summary>
    public int Distance(BondSector other) =>
        Math.Max(Math.Abs(Electrons - other.Electrons), Math.Abs(TwiceSpin - other.TwiceSpin));

    /// <summary>Those that the orbitals on the right can complete to the whole, by rising electrons and then spin.</summary>
    public static IEnumerable<BondSector> Between(int leftOrbitals, int rightOrbitals, BondSector whole)
    {
        for (int electrons = 0; electrons <= whole.Electrons; electrons++)
        {
            int leftSingles = MostSingles(leftOrbitals, electrons);
            int rightSingles = MostSingles(rightOrbitals, whole.Electrons - electrons);
            for (int twiceSpin = electrons % 2; twiceSpin <= leftSingles; twiceSpin += 2)
            {
                if (Math.Abs(twiceSpin - whole.TwiceSpin) <= rightSingles)
                    yield return new(electrons, twiceSpin);
            }
        }
    }

    /// <summary>Negative if the electrons do not fit.</summary>
    private static int MostSingles(int orbitals, int electrons) => Math.Min(electrons, 2 * orbitals - electrons);
}
