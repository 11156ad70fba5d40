namespace V2RDM.Hamiltonians;

/// <summary>An irreducible representation of an abelian group: a set of labels that add.</summary>
/// <param name="Parity">Up to 64 labels modulo 2, from sign flips.</param>
/// <param name="Charge">Twice the projection of S or J.</param>
/// <param name="Momenta">Labels of any other order: crystal momenta, L_z, the electrons of a fragment.</param>
internal readonly record struct Irrep(ulong Parity, int Charge, Residues Momenta = default)
{
    /// <summary>Sign flips beyond these are not used: a parity is one 64-bit word.</summary>
    public const int MostFlips = 64;

    public static Irrep operator +(Irrep a, Irrep b) =>
        new(a.Parity ^ b.Parity, a.Charge + b.Charge, Residues.Combine(a.Momenta, b.Momenta, 1));

    public static Irrep operator -(Irrep a, Irrep b) =>
        new(a.Parity ^ b.Parity, a.Charge - b.Charge, Residues.Combine(a.Momenta, b.Momenta, -1));

    /// <summary>Written out, since the generated one asks for a comparer, which is compiled at run time.</summary>
    public bool Equals(Irrep other) => Parity == other.Parity && Charge == other.Charge && Momenta == other.Momenta;

    public override int GetHashCode() => (31 * Parity.GetHashCode() + Charge) * 31 + Momenta.GetHashCode();

    /// <summary>The places of each irrep among some labels.</summary>
    public static int[][] Classes(Irrep[] labels)
    {
        var classes = new Dictionary<Irrep, List<int>>();
        for (int p = 0; p < labels.Length; p++)
            classes.ListAt(labels[p]).Add(p);
        return [.. classes.Values.Select(places => places.ToArray())];
    }

    /// <summary>Saved checkpoints hold this text, so it must not change.</summary>
    public override string ToString() =>
        Momenta.Moduli == 0
            ? FormattableString.Invariant($"{Parity}:{Charge}")
            : FormattableString.Invariant($"{Parity}:{Charge}:{Momenta.Values:x}/{Momenta.Moduli:x}");
}

/// <summary>Up to four whole numbers, each modulo its own. The default is zero under any moduli.</summary>
/// <param name="Values">Sixteen bits for each.</param>
/// <param name="Moduli">Likewise. Equality ignores them.</param>
internal readonly record struct Residues(ulong Values, ulong Moduli)
{
    public const int Capacity = 4;

    /// <summary>It stands in for the modulus of a label that runs over all integers.</summary>
    public const int LargestModulus = ushort.MaxValue;

    private const int Bits = 16;

    /// <summary>a + sign · b.</summary>
    public static Residues Combine(Residues a, Residues b, int sign)
    {
        ulong moduli = a.Moduli | b.Moduli;
        ulong values = 0;
        for (int shift = 0; shift < Capacity * Bits && moduli >> shift != 0; shift += Bits)
        {
            int modulus = (ushort)(moduli >> shift);
            int sum = (ushort)(a.Values >> shift) + sign * (ushort)(b.Values >> shift);
            if (sum < 0 || sum >= modulus)
                sum -= sign * modulus;
            values |= (ulong)(uint)sum << shift;
        }

        return new(values, moduli);
    }

    /// <summary>These, with one more in front.</summary>
    public Residues With(long value, int modulus)
    {
        long residue = (value % modulus + modulus) % modulus;
        return new(Values << Bits | (ulong)residue, Moduli << Bits | (uint)modulus);
    }

    public bool Equals(Residues other) => Values == other.Values;

    public override int GetHashCode() => Values.GetHashCode();
}
