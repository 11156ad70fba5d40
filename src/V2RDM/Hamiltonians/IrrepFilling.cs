namespace V2RDM.Hamiltonians;

/// <summary>Finds a configuration of a spin and an irrep, or that there is none.</summary>
internal static class IrrepFilling
{
    /// <summary>The electrons in each orbital, as near the first orbitals as can be; null if there is no way.</summary>
    /// <param name="parities">The irrep of each spatial orbital, as bits that multiply by exclusive or.</param>
    /// <param name="electrons">Their number.</param>
    /// <param name="unpaired">The fewest orbitals that must hold a single one.</param>
    /// <param name="parity">The irrep.</param>
    public static int[]? Earliest(int[] parities, int electrons, int unpaired, int parity)
    {
        // Of all ways to one tally with the orbitals so far, only the earliest matters.
        var ways = new Dictionary<Tally, Way> { [default] = new(Lateness: 0, Occupation: 0, Before: null) };
        for (int p = 0; p < parities.Length; p++)
        {
            var longer = new Dictionary<Tally, Way>();
            foreach ((Tally tally, Way way) in ways)
            {
                for (int occupation = 0; occupation <= Math.Min(2, electrons - tally.Electrons); occupation++)
                {
                    Tally next = occupation == 1 ? tally.WithOpen(parities[p], unpaired) : tally;
                    next = next with { Electrons = tally.Electrons + occupation };
                    int lateness = way.Lateness + p * occupation;
                    if (!longer.TryGetValue(next, out Way? known) || lateness < known.Lateness)
                        longer[next] = new(lateness, occupation, way);
                }
            }

            ways = longer;
        }

        return ways.GetValueOrDefault(new(electrons, unpaired, parity))?.Occupations();
    }

    /// <summary>Open orbitals beyond those that the spin needs are not counted.</summary>
    private readonly record struct Tally(int Electrons, int Open, int Parity)
    {
        public Tally WithOpen(int parity, int needed) => new(Electrons, Math.Min(Open + 1, needed), Parity ^ parity);
    }

    /// <param name="Lateness">The sum of the electrons' orbital numbers.</param>
    /// <param name="Occupation">That of the last orbital.</param>
    /// <param name="Before">The way through the others.</param>
    private sealed record Way(int Lateness, int Occupation, Way? Before)
    {
        public int[] Occupations() => Before is null ? [] : [.. Before.Occupations(), Occupation];
    }
}
