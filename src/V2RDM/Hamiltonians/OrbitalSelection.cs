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
        Remarks = [.. Misplaced(frozen, dropped, levels, isByEnergy)];
        if (isByEnergy || levels.AreCanonical)
            Remarks = [.. Remarks, .. Split(active, frozen, levels), .. Split(active, dropped, levels)];
    }

    /// <summary>The frozen orbitals, from 0.</summary>
    public IReadOnlyList<int> Frozen { get; }

    /// <summary>The active orbitals, from 0, in the order that results have them.</summary>
    public IReadOnlyList<int> Active { get; }

    /// <summary>
    /// Sentences, which count orbitals from 1: where the low determinant leaves a frozen orbital unfilled or occupies a
    /// dropped one, and where a choice by energy splits a degenerate set.
    /// </summary>
    public IReadOnlyList<string> Warnings => Remark.Texts(Remarks);

    /// <summary>The same, for a front end that has its own names for the options.</summary>
    public IReadOnlyList<Remark> Remarks { get; }

    private static IEnumerable<Remark> Misplaced(int[] frozen, int[] dropped, OrbitalLevels levels, bool isByEnergy)
    {
        int[] unfilled = Array.FindAll(frozen, p => levels.Occupations[p] < levels.Capacity);
        int[] occupied = Array.FindAll(dropped, p => levels.Occupations[p] > 0);
        FormattableString lacks = $"does not fill some frozen orbitals ({new OrbitalNumbers(unfilled)})";
        FormattableString exceeds = $"occupies some that are dropped ({new OrbitalNumbers(occupied)})";
        FormattableString fault = unfilled.Length > 0 ? lacks : exceeds;
        if (unfilled.Length > 0 && occupied.Length > 0)
            fault = $"{lacks} and {exceeds}";

        FormattableString remedy = $"if the input is not in order of energy, use {Setting.Cas}, or list the orbitals";
        if (isByEnergy)
            remedy = $"take a larger active space";
        if (unfilled.Length + occupied.Length > 0)
            yield return new($"the low determinant {fault}, so the energy may be far off", remedy);
    }

    private static IEnumerable<Remark> Split(int[] active, int[] others, OrbitalLevels levels)
    {
        foreach (int inside in active)
        {
            if (Array.FindAll(others, other => levels.AreDegenerate(inside, other)) is not [int outside, ..])
                continue;
            FormattableString partner = $"its degenerate partner {new OrbitalNumbers(outside)}";
            yield return new(
                $"orbital {new OrbitalNumbers(inside)} is active, but {partner} is not",
                $"change the active space to take both or neither"
            );
            yield break;
        }
    }
}
