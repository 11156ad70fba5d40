using V2RDM.Spin;

namespace V2RDM.Hamiltonians;

/// <summary>
/// The quantum numbers that a calculation fixes. They are those of J for an atomic shell, and of S otherwise.
/// </summary>
/// <param name="Electrons">N.</param>
/// <param name="Total">S or J, or null if it is free.</param>
/// <param name="Projection">M, or null if it is free.</param>
internal sealed record Sector(int Electrons, HalfInteger? Total, HalfInteger? Projection)
{
    private const int MostTwice = 400;

    /// <summary>The irrep, numbered as the Hamiltonian's <see cref="IrrepLabels"/> are; null if it is free.</summary>
    public int? Irrep { get; init; }

    /// <summary>The fewest electrons that a spin of these quantum numbers leaves unpaired.</summary>
    public int LeastUnpaired => Math.Abs((Total ?? Projection)?.Twice ?? 0);

    /// <summary>Fills in the defaults, and refuses what these electrons in these orbitals cannot have.</summary>
    public static Sector Resolve(
        Hamiltonian hamiltonian,
        HalfInteger? spin,
        bool anySpin,
        HalfInteger? ms,
        HalfInteger? j
    )
    {
        if (spin is not null && anySpin)
            throw new InputException($"The spin is given both as {spin} and as any; choose one.");
        if (j is not null && hamiltonian.Origin.ShellMomentum is null)
            throw new InputException(
                $"J is defined only for an atomic shell; use {Setting.J} with {Setting.Shell}, or use {Setting.Spin}."
            );
        if (spin is not null && hamiltonian.Kind == OrbitalKind.Unrestricted)
        {
            throw new InputException(
                $"S² is undefined for unrestricted orbitals, whose α-β overlaps are unknown",
                $"use {Setting.AnySpin}, and {Setting.Ms} to choose Nα − Nβ"
            );
        }

        if (spin is not null && hamiltonian.Kind == OrbitalKind.Spinors)
        {
            FormattableString remedy = $"leave out {Setting.Spin}";
            if (hamiltonian.Origin.ShellMomentum is not null)
                remedy = $"use {Setting.J} to choose the level";
            throw new InputException($"S² is undefined for spinors", remedy);
        }

        if (ms is not null && !Symmetry.ConservesProjection(hamiltonian))
            throw new InputException($"This Hamiltonian does not conserve M; leave out {Setting.Ms}.");

        int n = hamiltonian.Electrons;
        Sector sector = hamiltonian.Kind switch
        {
            OrbitalKind.Restricted when !anySpin => Multiplet(
                n,
                spin ?? HalfInteger.FromTwice(Math.Abs(hamiltonian.SpinProjection.Twice)),
                ms
            ),
            OrbitalKind.Restricted or OrbitalKind.Unrestricted => new(n, null, ms ?? hamiltonian.SpinProjection),
            OrbitalKind.Spinors when j is { } total => Multiplet(n, total, ms),
            _ => new(n, spin, ms),
        };
        sector.Check(hamiltonian);
        return sector;
    }

    /// <summary>
    /// S₊ or J₊, where a total is imposed on modes. A symmetry that is used must then leave it unchanged too.
    /// </summary>
    public Hop[]? OperatorToKeep(Hamiltonian hamiltonian) =>
        hamiltonian.Kind != OrbitalKind.Restricted && Total is not null ? hamiltonian.Momentum!.Raising : null;

    /// <summary>Whether the irrep, if there is one, has a state in some restricted orbitals.</summary>
    public bool HasIrrepIn(Hamiltonian hamiltonian) =>
        Irrep is not { } irrep || hamiltonian.Origin.Irreps?.WithStates(this).Contains(irrep) == true;

    private static Sector Multiplet(int electrons, HalfInteger total, HalfInteger? projection) =>
        new(electrons, total, projection ?? total);

    private void Check(Hamiltonian hamiltonian)
    {
        AngularMomentum? shell = hamiltonian.Origin.ShellMomentum;
        int unpaired = Math.Min(Electrons, hamiltonian.Modes - Electrons);
        bool HasProjection(int twiceM)
        {
            if (shell is not null)
                return shell.CountStates(Electrons, twiceM) > 0;
            return Math.Abs(twiceM) <= unpaired && (unpaired - twiceM) % 2 == 0;
        }

        bool HasTotal(int twice)
        {
            // A multiplet begins at M = J wherever there are more states than at the next higher M.
            if (twice < 0 || !HasProjection(twice))
                return false;
            return shell is null || shell.CountStates(Electrons, twice) > shell.CountStates(Electrons, twice + 2);
        }

        InputException Impossible(string name, HalfInteger value, Func<int, bool> possible)
        {
            IEnumerable<int> candidates = Enumerable.Range(-MostTwice, 2 * MostTwice + 1);
            HalfInteger[] all = [.. candidates.Where(possible).Select(HalfInteger.FromTwice)];
            string choices =
                all.Length > 8 && shell is null ? $"{all[0]}, {all[1]}, ... {all[^1]}" : string.Join(", ", all);
            return new(
                $"{name} = {value} is impossible for {Electrons} electrons in {hamiltonian.Orbitals} orbitals",
                $"choose from {choices}"
            );
        }

        string symbol = shell is null ? "S" : "J";
        if (Total is { } total && !HasTotal(total.Twice))
            throw Impossible(shell is null ? "Spin S" : "J", total, HasTotal);
        if (Total is { } s && Projection is { } m && Math.Abs(m.Twice) > s.Twice)
        {
            string range = s.Twice == 0 ? "0" : $"from -{s} to {s}";
            throw new InputException(
                $"|M| = {HalfInteger.FromTwice(Math.Abs(m.Twice))} exceeds {symbol} = {s}",
                $"choose {Setting.Ms} {range}, or a higher {symbol}"
            );
        }

        if (Projection is { } projection && !HasProjection(projection.Twice))
            throw Impossible("M", projection, HasProjection);
    }
}
