using V2RDM.Numerics;
using V2RDM.Spin;

namespace V2RDM.Fci;

/// <summary>
/// Some configurations, each with all its determinants of M = S, so that the space is closed under S². It only grows,
/// and the determinants keep their places.
/// </summary>
internal sealed class SelectedSpace(SlaterRules rules, HalfInteger spin)
{
    /// <summary>A configuration with more determinants than this is never worth its cost.</summary>
    private const int LargestConfiguration = 200_000;
    private const int ConfigurationsPerItem = 512;

    private readonly SpinPatterns?[] patterns = new SpinPatterns?[rules.Orbitals + 1];
    private readonly double[] sizes =
    [
        .. Enumerable
            .Range(0, rules.Orbitals + 1)
            .Select(open => open < spin.Twice ? 0 : Combinations.Count(open, (open - spin.Twice) / 2)),
    ];
    private readonly HashSet<Configuration> members = [];
    private readonly List<(int First, int Open)> places = [];
    private readonly List<sbyte> signs = [];

    public HalfInteger Spin => spin;

    public List<Determinant> Determinants { get; } = [];

    /// <summary>For each determinant, the mean energy of its configuration: a diagonal that keeps the spin.</summary>
    public List<double> MeanEnergies { get; } = [];

    public int Count => Determinants.Count;

    public bool Holds(Configuration configuration) => members.Contains(configuration);

    /// <summary>The determinants that a configuration would bring; zero if it cannot be taken.</summary>
    public int SizeOf(Configuration configuration) =>
        sizes[configuration.OpenCount] is var size and <= LargestConfiguration ? (int)size : 0;

    public void Add(Configuration configuration)
    {
        if (SizeOf(configuration) == 0 || !members.Add(configuration))
            return;
        int open = configuration.OpenCount;
        places.Add((Count, open));
        double energy = rules.Mean(configuration, spin);
        foreach (ulong pattern in (patterns[open] ??= new(open, spin)).Patterns)
        {
            Determinant determinant = configuration.With(pattern);
            Determinants.Add(determinant);
            signs.Add((sbyte)determinant.OrbitalOrderSign());
            MeanEnergies.Add(energy);
        }
    }

    /// <summary>Removes every spin but S from a vector.</summary>
    public void Project(double[] vector, WorkerTeam team)
    {
        int longest = patterns.Max(own => own?.RaisedCount ?? 0);
        var scratch = new double[team.Size][];
        void ProjectSome(int item, int worker)
        {
            for (
                int k = item * ConfigurationsPerItem;
                k < Math.Min(places.Count, (item + 1) * ConfigurationsPerItem);
                k++
            )
            {
                (int first, int open) = places[k];
                SpinPatterns own = patterns[open]!;
                Span<double> amplitudes = vector.AsSpan(first, own.Patterns.Length);
                FlipSigns(amplitudes, first);
                own.Project(amplitudes, scratch[worker] ??= new double[longest]);
                FlipSigns(amplitudes, first);
            }
        }

        team.For(Simd.CountParts(places.Count, ConfigurationsPerItem), ProjectSome);
    }

    private void FlipSigns(Span<double> amplitudes, int first)
    {
        for (int i = 0; i < amplitudes.Length; i++)
            amplitudes[i] *= signs[first + i];
    }
}
