namespace V2RDM.Representability;

/// <summary>
/// A product of up to four ladder operators, times a power of S₋ on its right. Creators come first, and within each
/// kind α comes before β, and a lower orbital before a higher. A ladder m + 1 creates the spin orbital m, which is 2p
/// for pα and 2p + 1 for pβ; −(m + 1) annihilates it; and 0 is none.
/// </summary>
internal readonly record struct Term(short First, short Second, short Third, short Fourth, short Lowerings)
{
    public const int MostLadders = 4;

    public short this[int place] =>
        place switch
        {
            0 => First,
            1 => Second,
            2 => Third,
            _ => Fourth,
        };

    public int Length
    {
        get
        {
            int length = 0;
            while (length < MostLadders && this[length] != 0)
                length++;
            return length;
        }
    }

    /// <summary>The same with every ladder on orbital 0: what is left if the orbitals are disregarded.</summary>
    public Term Word => new(OnFirst(First), OnFirst(Second), OnFirst(Third), OnFirst(Fourth), Lowerings);

    public static int Ladder(int mode, bool creates) => creates ? mode + 1 : -(mode + 1);

    public static int OrbitalOf(int ladder) => (Math.Abs(ladder) - 1) / 2;

    /// <summary>A ladder of the same kind and spin on another orbital.</summary>
    public static int Moved(int ladder, int orbital) => Ladder(2 * orbital + SpinOf(ladder), creates: ladder > 0);

    /// <summary>Puts ladders, whose creators come first, in order. The sign is 0 if one of them repeats.</summary>
    public static (Term Term, int Sign) Of(ReadOnlySpan<int> ladders, int lowerings)
    {
        Span<int> sorted = [0, 0, 0, 0];
        ladders.CopyTo(sorted);
        int sign = 1;
        for (int next = 1; next < ladders.Length; next++)
        {
            for (int at = next; at > 0 && Order(sorted[at - 1]) >= Order(sorted[at]); at--)
            {
                sign = sorted[at - 1] == sorted[at] ? 0 : -sign;
                (sorted[at - 1], sorted[at]) = (sorted[at], sorted[at - 1]);
            }
        }

        return (new((short)sorted[0], (short)sorted[1], (short)sorted[2], (short)sorted[3], (short)lowerings), sign);
    }

    private static int SpinOf(int ladder) => (Math.Abs(ladder) - 1) % 2;

    private static short OnFirst(short ladder) => (short)(ladder == 0 ? 0 : Moved(ladder, 0));

    private static int Order(int ladder)
    {
        int kindAndSpin = (ladder > 0 ? 0 : 2) + SpinOf(ladder);
        return kindAndSpin * short.MaxValue + OrbitalOf(ladder);
    }
}
