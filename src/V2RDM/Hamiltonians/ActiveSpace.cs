using System.Numerics;

namespace V2RDM.Hamiltonians;

/// <summary>Which orbitals are frozen (always full) and which are active. All others stay empty.</summary>
public sealed class ActiveSpace
{
    private readonly int frozenCount;
    private readonly int? activeCount;
    private readonly int[]? frozenList;
    private readonly int[]? activeList;

    /// <summary>The active electrons, where the orbitals are chosen by their energy.</summary>
    private int? activeElectrons;

    /// <summary>In the input's order: so many orbitals frozen, and the next so many active.</summary>
    /// <param name="frozen">The frozen orbitals, each with two electrons; or frozen spinors, each with one.</param>
    /// <param name="active">The active ones; null for all the rest.</param>
    public ActiveSpace(int frozen, int? active)
    {
        frozenCount = frozen;
        activeCount = active;
    }

    /// <summary>
    /// The listed orbitals (from 0) active, in that order, and the first so many of the others frozen.
    /// </summary>
    public ActiveSpace(int frozen, IEnumerable<int> active)
    {
        frozenCount = frozen;
        activeList = [.. active];
    }

    /// <summary>
    /// The listed orbitals (from 0) frozen, and the first so many of the others, or with null all of them, active.
    /// </summary>
    public ActiveSpace(IEnumerable<int> frozen, int? active)
    {
        frozenList = [.. frozen];
        activeCount = active;
    }

    /// <summary>Both listed, from 0: for inputs that are sorted by irrep and not by energy.</summary>
    public ActiveSpace(IEnumerable<int> frozen, IEnumerable<int> active)
    {
        frozenList = [.. frozen];
        activeList = [.. active];
    }

    /// <summary>
    /// So many electrons in so many orbitals around the Fermi level, whatever the input's order. The orbital energies
    /// are the diagonal of the Fock matrix of the low determinant, so the orbitals should be those of an SCF.
    /// </summary>
    public static ActiveSpace AroundFermiLevel(int electrons, int orbitals) =>
        new(0, orbitals) { activeElectrons = electrons };

    /// <summary>The orbitals that this takes from a Hamiltonian, with any warnings about them.</summary>
    /// <exception cref="InputException">The space does not fit these orbitals and electrons.</exception>
    public OrbitalSelection Select(Hamiltonian hamiltonian)
    {
        ArgumentNullException.ThrowIfNull(hamiltonian);
        RefuseShell(hamiltonian);
        return Select(new OrbitalLevels(hamiltonian), hamiltonian.Electrons);
    }

    /// <summary>The same among orbitals that are known only by their levels.</summary>
    internal OrbitalSelection Select(OrbitalLevels levels, int electrons)
    {
        var room = new Room(levels.Occupations.Length, levels.Capacity, electrons);
        (int[] frozen, int[] active) = Resolve(room, () => levels);
        return new(frozen, active, levels, isByEnergy: activeElectrons is not null);
    }

    /// <summary>The frozen and the active orbitals of a Hamiltonian, checked.</summary>
    internal (int[] Frozen, int[] Active) Resolve(Hamiltonian hamiltonian)
    {
        RefuseShell(hamiltonian);
        var room = new Room(hamiltonian.Orbitals, hamiltonian.Modes / hamiltonian.Orbitals, hamiltonian.Electrons);
        return Resolve(room, () => new OrbitalLevels(hamiltonian));
    }

    private static void RefuseShell(Hamiltonian hamiltonian)
    {
        if (hamiltonian.Origin.ShellMomentum is null)
            return;
        throw new InputException(
            $"An atomic shell has no active space",
            $"leave out {Setting.Frozen}, {Setting.Active} and {Setting.Cas}"
        );
    }

    private (int[] Frozen, int[] Active) Resolve(Room room, Func<OrbitalLevels> levels)
    {
        if (activeElectrons is { } wanted)
            return ByEnergy(room, levels, wanted, activeCount!.Value);
        (int n, int capacity, int electrons) = room;
        int frozen = frozenList?.Length ?? frozenCount;
        long size = activeList?.Length ?? activeCount ?? (long)n - frozen;
        if (frozen < 0 || size < 1 || frozen + size > n)
        {
            throw new InputException(
                $"{frozen} frozen and {size} active orbitals do not fit in {n}",
                $"give {Setting.Frozen} and {Setting.Active} with at least one active and at most {n} together"
            );
        }

        int[] listed = [.. frozenList ?? [], .. activeList ?? []];
        int[] others = [.. Enumerable.Range(0, n).Except(listed)];
        if (others.Length + listed.Length != n)
        {
            throw new InputException(
                $"The listed orbitals must be different ones among the {n} of the input",
                $"check {Setting.Frozen} and {Setting.Active}"
            );
        }

        int left = electrons - capacity * frozen;
        if (left < 0 || left > capacity * size)
        {
            throw new InputException(
                $"Freezing {frozen} orbitals leaves {left} of {electrons} electrons for {size} active ones",
                $"change {Setting.Frozen} or {Setting.Active}"
            );
        }

        return (frozenList ?? others[..frozenCount], activeList ?? others[frozenCount..][..(int)size]);
    }

    internal Hamiltonian Fold(Hamiltonian source)
    {
        (int[] frozenOrbitals, int[] activeOrbitals) = Resolve(source);
        Integrals g = source.Integrals;
        int indicesPerOrbital = g.Size / source.Orbitals;
        int electronsPerIndex = source.Kind == OrbitalKind.Restricted ? 2 : 1;
        int[] Indices(int[] orbitals) =>
            [.. orbitals.SelectMany(orbital => Enumerable.Range(indicesPerOrbital * orbital, indicesPerOrbital))];
        int[] core = Indices(frozenOrbitals);
        int[] active = Indices(activeOrbitals);
        Complex Fock(int p, int q)
        {
            Complex sum = g[p, q];
            foreach (int c in core)
                sum += electronsPerIndex * g[p, q, c, c] - g[p, c, c, q];
            return p == q ? sum.Real : sum;
        }

        Complex TwoBody(int p, int q, int r, int s) => g[active[p], active[q], active[r], active[s]];
        Integrals folded = g.Derive(active.Length, (p, q) => Fock(active[p], active[q]), TwoBody);
        double constant = source.Constant + core.Sum(c => electronsPerIndex * (g[c, c] + Fock(c, c)).Real / 2);
        int electrons = source.Electrons - electronsPerIndex * core.Length;
        return new(source.Kind, folded, constant, electrons, source.SpinProjection)
        {
            Origin = source.Origin.Among(active),
        };
    }

    private static (int[] Frozen, int[] Active) ByEnergy(
        Room room,
        Func<OrbitalLevels> levels,
        int electrons,
        int orbitals
    )
    {
        int capacity = room.Capacity;
        long inactive = (long)room.Electrons - electrons;
        if (electrons < 0 || inactive < 0 || inactive % capacity != 0)
        {
            throw new InputException(
                $"{electrons} active electrons of {room.Electrons} do not leave whole frozen orbitals",
                $"change the first number of {Setting.Cas}"
            );
        }

        int frozen = (int)inactive / capacity;
        int fewest = Math.Max(1, (electrons + capacity - 1) / capacity);
        int most = room.Orbitals - frozen;
        if (orbitals < fewest || orbitals > most)
        {
            throw new InputException(
                $"{electrons} active electrons can have from {fewest} to {most} orbitals here, not {orbitals}",
                $"change {Setting.Cas}"
            );
        }

        int[] order = levels().InOrder();
        return (order[..frozen], order[frozen..(frozen + orbitals)]);
    }

    /// <summary>The orbitals to choose from, the electrons of a full one, and the electrons of all.</summary>
    private readonly record struct Room(int Orbitals, int Capacity, int Electrons);
}
