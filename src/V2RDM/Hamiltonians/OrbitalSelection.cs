using static System.FormattableString;

namespace V2RDM.Hamiltonians;

/// <summary>
/// The orbitals that an <see cref="ActiveSpace"/> takes from one Hamiltonian, and what is doubtful there.
/// </summary>
public sealed class OrbitalSelection
{
    internal OrbitalSelection(int[] frozen, int[] active, OrbitalLevels levels, bool isByEnergy)
    {
        Frozen = frozen;
        Active = active;
        int[] dropped = [.. Enumerable.Range(0, levels.Occupations.Length).Except(frozen).Except(active)];
        Warnings = [.. Misplaced(frozen, dropped, levels, isByEnergy)];
        if (isByEnergy)
            Warnings = [.. Warnings, .. Split(active, frozen, levels), .. Split(active, dropped, levels)];
    }

    /// <summary>The frozen orbitals, from 0.</summary>
    public IReadOnlyList<int> Frozen { get; }

    /// <summary>The active orbitals, from 0, in the order that results have them.</summary>
    public IReadOnlyList<int> Active { get; }

    /// <summary>
    /// Sentences, which count orbitals from 1: where the low determinant leaves a frozen orbital unfilled or occupies a
    /// dropped one, and where a choice by energy splits a degenerate set.
    /// </summary>
    public IReadOnlyList<string> Warnings { get; }

    private static IEnumerable<string> Misplaced(int[] frozen, int[] dropped, OrbitalLevels levels, bool isByEnergy)
    {
        static string List(int[] orbitals) => string.Join(", ", orbitals.Select(p => Invariant($"{p + 1}")));

        int[] unfilled = Array.FindAll(frozen, p => levels.Occupations[p] < levels.Capacity);
        int[] occupied = Array.FindAll(dropped, p => levels.Occupations[p] > 0);
        var faults = new List<string>();
        if (unfilled.Length > 0)
            faults.Add($"does not fill some frozen orbitals ({List(unfilled)})");
        if (occupied.Length > 0)
            faults.Add($"occupies some that are dropped ({List(occupied)})");
        string remedy = isByEnergy
            ? "take a larger active space"
            : "if the input is not in order of energy, use --cas NELEC,NORB, or list the orbitals";
        if (faults.Count > 0)
            yield return $"the low determinant {string.Join(" and ", faults)}, so the energy may be far off; {remedy}.";
    }

    private static IEnumerable<string> Split(int[] active, int[] others, OrbitalLevels levels)
    {
        foreach (int inside in active)
        {
            if (Array.FindAll(others, other => levels.AreDegenerate(inside, other)) is not [int outside, ..])
                continue;
            string partner = Invariant($"its degenerate partner {outside + 1}");
            yield return Invariant(
                $"orbital {inside + 1} is active, but {partner} is not; change --cas to take both or neither."
            );
            yield break;
        }
    }
}
