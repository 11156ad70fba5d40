namespace V2RDM.Dmrg;

/// <summary>The electrons, the total spin and the irrep of the orbitals to the left of a bond.</summary>
internal readonly record struct BondSector(int Electrons, int TwiceSpin, int Parity = 0)
{
    /// <summary>With one more orbital of some irrep, which is empty, lowers the spin, raises it, or is full.</summary>
    public BondSector[] Next(int parity) =>
        [
            this,
            new(Electrons + 1, TwiceSpin - 1, Parity ^ parity),
            new(Electrons + 1, TwiceSpin + 1, Parity ^ parity),
            new(Electrons + 2, TwiceSpin, Parity),
        ];

    /// <summary>How many electrons must come or go to turn one into the other.</summary>
    public int Distance(BondSector other) =>
        Math.Max(Math.Abs(Electrons - other.Electrons), Math.Abs(TwiceSpin - other.TwiceSpin));

    /// <summary>
    /// The electrons and spins that the orbitals on the right can complete to the whole, by rising electrons and spin.
    /// </summary>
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
