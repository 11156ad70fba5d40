using V2RDM.Numerics;

namespace V2RDM.Hamiltonians;

/// <summary>One direction of a lattice.</summary>
internal readonly record struct Axis(int Length, Boundary Boundary)
{
    public bool IsClosed => Boundary != Boundary.Open;

    /// <summary>The wave number of an index, in units of π. Open directions take those of a periodic one.</summary>
    public double WaveNumber(int index) => (2.0 * index + (Boundary == Boundary.Antiperiodic ? 1 : 0)) / Length;

    /// <summary>A real wave, not normalised, that is even or odd under reflection in the middle.</summary>
    public double StandingWave(int index, int x)
    {
        if (!IsClosed)
            return double.SinPi((index + 1.0) * (x + 1) / (Length + 1));
        int halves = Boundary == Boundary.Periodic ? 2 * ((index + 1) / 2) : 2 * (index / 2) + 1;
        double phase = halves / 2.0 * (2.0 * x + 1) / Length;
        return index % 2 == 0 && halves != Length ? double.CosPi(phase) : double.SinPi(phase);
    }
}

/// <summary>The sites of a rectangular lattice and their neighbours. The last direction runs fastest.</summary>
internal sealed class LatticeGeometry
{
    /// <summary>What a model holds for each pair of sites.</summary>
    private const int BytesOfPair = 16;

    /// <exception cref="InputException">It is empty or too large, or the boundaries do not fit.</exception>
    public LatticeGeometry(IReadOnlyList<int> lengths, IReadOnlyList<Boundary> boundaries)
    {
        ArgumentNullException.ThrowIfNull(lengths);
        ArgumentNullException.ThrowIfNull(boundaries);
        if (lengths.Count == 0 || lengths.Any(length => length < 1))
            throw new InputException($"A Hubbard lattice needs sites in each direction; give a size such as 6 or 4x4.");
        if ((boundaries.Count != 1 && boundaries.Count != lengths.Count) || !boundaries.All(Enum.IsDefined))
        {
            throw new InputException(
                $"{boundaries.Count} boundaries do not fit a lattice of {lengths.Count} directions",
                $"give {Setting.Boundary} one of periodic, antiperiodic and open, or one for each direction"
            );
        }

        double sites = lengths.Aggregate(1.0, (product, length) => product * length);
        MemoryBudget.RequireArray(sites * sites, BytesOfPair, $"A lattice of {sites} sites", $"give a smaller one");
        Sites = (int)sites;
        Axis AxisOf(int length, int d) => new(length, length > 2 ? boundaries[d % boundaries.Count] : Boundary.Open);
        Axes = [.. lengths.Select(AxisOf)];
        Coordinates = [.. Enumerable.Range(0, Sites).Select(CoordinatesOf)];
    }

    public Axis[] Axes { get; }

    public int Sites { get; }

    /// <summary>Those of each site, which are also the indices of each wave.</summary>
    public int[][] Coordinates { get; }

    private int[] LongAxes => [.. Enumerable.Range(0, Axes.Length).Where(d => Axes[d].Length > 1)];

    public int SiteAt(IEnumerable<int> coordinates) =>
        coordinates.Zip(Axes).Aggregate(0, (site, next) => site * next.Second.Length + next.First);

    /// <summary>Each ordered pair of nearest neighbours, with the sign of a hop between them.</summary>
    public Dictionary<(int, int), double> Neighbours() => Pairs(LongAxes.Select(d => Step((d, 1))));

    /// <summary>The same for diagonal neighbours, or in a chain second ones.</summary>
    public Dictionary<(int, int), double> SecondNeighbours()
    {
        int[] axes = LongAxes;
        if (axes is [int only])
            return Pairs([Step((only, 2))]);
        IEnumerable<int[]> Diagonals(int[] plane) =>
            [Step((axes[plane[0]], 1), (axes[plane[1]], 1)), Step((axes[plane[0]], 1), (axes[plane[1]], -1))];
        return Pairs(Combinations.Tuples(axes.Length, 2).SelectMany(Diagonals));
    }

    /// <summary>Real orbitals, as rows over the sites, that show the reflections of the lattice as sign flips.</summary>
    public Matrix StandingWaves()
    {
        var waves = new Matrix(Sites, Sites);
        foreach ((int orbital, int[] indices) in Coordinates.Index())
        {
            Span<double> row = waves.Row(orbital);
            row.Fill(1);
            for (int d = 0; d < Axes.Length; d++)
            {
                for (int site = 0; site < Sites; site++)
                    row[site] *= Axes[d].StandingWave(indices[d], Coordinates[site][d]);
            }

            Vectors.Scale(1 / Vectors.Norm(row), row, row);
        }

        return waves;
    }

    private int[] CoordinatesOf(int site)
    {
        var coordinates = new int[Axes.Length];
        for (int d = Axes.Length - 1; d >= 0; d--)
            (site, coordinates[d]) = Math.DivRem(site, Axes[d].Length);
        return coordinates;
    }

    private int[] Step(params (int Axis, int Distance)[] parts)
    {
        var step = new int[Axes.Length];
        foreach ((int axis, int distance) in parts)
            step[axis] = distance;
        return step;
    }

    /// <summary>A pair that is joined in several ways gets the mean of their signs.</summary>
    private Dictionary<(int, int), double> Pairs(IEnumerable<int[]> steps)
    {
        var signs = new Dictionary<(int, int), List<double>>();
        foreach (int[] step in steps)
        {
            for (int site = 0; site < Sites; site++)
            {
                if (Hop(site, step) is not (int target, int sign))
                    continue;
                signs.ListAt((site, target)).Add(sign);
                signs.ListAt((target, site)).Add(sign);
            }
        }

        return signs.ToDictionary(pair => pair.Key, pair => pair.Value.Average());
    }

    /// <summary>Null past an open edge.</summary>
    private (int Target, int Sign)? Hop(int site, int[] step)
    {
        int[] target = [.. Coordinates[site].Zip(step, (x, distance) => x + distance)];
        int sign = 1;
        foreach ((int d, Axis axis) in Axes.Index())
        {
            if (target[d] >= 0 && target[d] < axis.Length)
                continue;
            if (!axis.IsClosed)
                return null;
            target[d] = (target[d] + axis.Length) % axis.Length;
            sign *= axis.Boundary == Boundary.Antiperiodic ? -1 : 1;
        }

        return (SiteAt(target), sign);
    }
}
