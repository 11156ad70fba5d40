using System.Numerics;

namespace V2RDM.Fci;

/// <summary>The orbitals that hold an α electron and those that hold a β electron. The α creators come first.</summary>
internal readonly record struct Determinant(ulong Alpha, ulong Beta)
{
    public Configuration Configuration => new(Alpha & Beta, Alpha ^ Beta);

    /// <summary>The sign that it takes to put the creators in order of their orbitals instead.</summary>
    public int OrbitalOrderSign()
    {
        int crossings = 0;
        for (ulong rest = Beta; rest != 0; rest &= rest - 1)
            crossings += BitOperations.PopCount(Alpha >> BitOperations.TrailingZeroCount(rest) >> 1);
        return 1 - 2 * (crossings & 1);
    }

    public override int GetHashCode() => Configuration.Mix(Alpha, Beta);
}

/// <summary>
/// The orbitals that hold two electrons and those that hold one. S² mixes only determinants of one configuration.
/// </summary>
internal readonly record struct Configuration(ulong Closed, ulong Open)
{
    public int OpenCount => BitOperations.PopCount(Open);

    /// <summary>The determinant in which the open orbitals have spin α where a pattern has a bit.</summary>
    public Determinant With(ulong pattern)
    {
        ulong up = 0;
        for (ulong rest = Open; pattern != 0; rest &= rest - 1, pattern >>= 1)
            up |= rest & (0 - rest) & (0 - (pattern & 1));
        return new(Closed | up, Closed | (Open ^ up));
    }

    public int Occupation(int orbital) => (int)(2 * (Closed >> orbital & 1) + (Open >> orbital & 1));

    /// <summary>After one electron has moved; null if it cannot.</summary>
    public Configuration? Moved(int from, int to)
    {
        if (from == to || Occupation(from) == 0 || Occupation(to) == 2)
            return null;
        ulong closed = (Closed & ~(1UL << from)) | (Open & 1UL << to);
        return new(closed, Open ^ 1UL << from ^ 1UL << to);
    }

    /// <summary>A hash that is the same in every process, so that orders which depend on it are too.</summary>
    public static int Mix(ulong first, ulong second)
    {
        ulong mixed = first * 0x9E3779B97F4A7C15 + second * 0xC2B2AE3D27D4EB4F;
        return (int)(((mixed ^ mixed >> 29) * 0xBF58476D1CE4E5B9) >> 32);
    }

    public override int GetHashCode() => Mix(Closed, Open);
}
