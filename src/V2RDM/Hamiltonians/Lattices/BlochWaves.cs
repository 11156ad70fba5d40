using System.Numerics;

namespace V2RDM.Hamiltonians;

/// <summary>
/// The orbitals of a lattice that are plane waves along its closed directions, and standing waves along its open ones.
/// In them the integrals are real with four-fold symmetry, and the point group only permutes the orbitals.
/// </summary>
internal sealed class BlochWaves
{
    private readonly LatticeGeometry geometry;
    private readonly Axis[] axes;

    /// <summary>For each direction, the value of each of its waves at each place.</summary>
    private readonly Complex[][][] factors;

    public BlochWaves(LatticeGeometry geometry)
    {
        this.geometry = geometry;
        axes = geometry.Axes;
        factors = Array.ConvertAll(axes, WavesAlong);
        Labels = Array.ConvertAll(geometry.Coordinates, LabelOf);
    }

    public int Count => geometry.Sites;

    /// <summary>The momentum of each orbital, and its parity in each open direction.</summary>
    public Irrep[] Labels { get; }

    /// <summary>
    /// The group of the reflections of closed directions and the exchanges of like directions, as the image of each
    /// orbital. The identity comes first.
    /// </summary>
    public int[][] PointGroup => field ??= FindPointGroup();

    /// <summary>The value of an orbital on a site.</summary>
    public Complex this[int orbital, int site]
    {
        get
        {
            Complex value = 1;
            for (int d = 0; d < axes.Length; d++)
                value *= factors[d][geometry.Coordinates[orbital][d]][geometry.Coordinates[site][d]];
            return value;
        }
    }

    /// <summary>Null unless this is a spin-free lattice with a closed direction.</summary>
    public static BlochWaves? Of(Hamiltonian hamiltonian)
    {
        if (hamiltonian is not { Kind: OrbitalKind.Restricted, Origin.Lattice.Geometry: { } geometry })
            return null;
        return geometry.Axes.Count(axis => axis.IsClosed) is > 0 and <= Residues.Capacity ? new(geometry) : null;
    }

    /// <summary>A lattice's Hamiltonian in these orbitals. It holds no table of two-electron integrals.</summary>
    public Hamiltonian Transform(Hamiltonian overSites)
    {
        LatticeModel model = overSites.Origin.Lattice!;
        var integrals = new Integrals(Count, eightFold: false, (p, q, r, s) => Repulsion(model, p, q, r, s));
        IEnumerable<int> sites = Enumerable.Range(0, Count);
        (int I, int J)[] bonds =
        [
            .. sites.SelectMany(_ => sites, (i, j) => (i, j)).Where(pair => overSites.Integrals[pair.i, pair.j] != 0),
        ];
        foreach (int[] orbitals in Irrep.Classes(Labels))
        {
            foreach ((int p, int q) in orbitals.SelectMany(_ => orbitals, (p, q) => (p, q)))
            {
                integrals[p, q] = bonds.Sum(bond =>
                    (Complex.Conjugate(this[p, bond.I]) * overSites.Integrals[bond.I, bond.J] * this[q, bond.J]).Real
                );
            }
        }

        return new(OrbitalKind.Restricted, integrals, overSites.Constant, overSites.Electrons, overSites.SpinProjection)
        {
            Origin = overSites.Origin.InWaves(this),
        };
    }

    private static Complex[][] WavesAlong(Axis axis)
    {
        Complex Value(int index, int x)
        {
            if (!axis.IsClosed)
                return axis.StandingWave(index, x) * Math.Sqrt(2.0 / (axis.Length + 1));
            (double sine, double cosine) = double.SinCosPi(axis.WaveNumber(index) * x);
            return new Complex(cosine, sine) / Math.Sqrt(axis.Length);
        }

        IEnumerable<int> range = Enumerable.Range(0, axis.Length);
        return [.. range.Select(index => range.Select(x => Value(index, x)).ToArray())];
    }

    private Irrep LabelOf(int[] indices)
    {
        Irrep label = default;
        foreach ((Axis axis, int index) in axes.Zip(indices).Where(entry => entry.First.Length > 1))
        {
            label = axis.IsClosed
                ? label with
                {
                    Momenta = label.Momenta.With(index, axis.Length),
                }
                : label with
                {
                    Parity = 2 * label.Parity + (ulong)(index % 2),
                };
        }

        return label;
    }

    /// <summary>(pq|rs). Both terms are products over the directions, and V has its bond in one of them.</summary>
    private double Repulsion(LatticeModel model, int p, int q, int r, int s)
    {
        int[][] indices = geometry.Coordinates;
        double onSite = 1;
        double onBond = 0;
        for (int d = 0; d < axes.Length; d++)
        {
            (double site, double bond) = Overlaps(d, indices[p][d], indices[q][d], indices[r][d], indices[s][d]);
            onBond = onBond * site + onSite * bond;
            onSite *= site;
        }

        return model.U * onSite + model.V * onBond;
    }

    /// <summary>Along one direction, the sum of the densities ab and ce on one site, and on two neighbours.</summary>
    private (double Site, double Bond) Overlaps(int d, int a, int b, int c, int e)
    {
        int length = axes[d].Length;
        if (axes[d].IsClosed)
            return (a - b + c - e) % length == 0
                ? (1.0 / length, 2 * double.CosPi(2.0 * (a - b) / length) / length)
                : (0, 0);

        Complex[][] waves = factors[d];
        (double site, double bond, double lastLeft, double lastRight) = (0, 0, 0, 0);
        for (int x = 0; x < length; x++)
        {
            double left = waves[a][x].Real * waves[b][x].Real;
            double right = waves[c][x].Real * waves[e][x].Real;
            site += left * right;
            bond += left * lastRight + lastLeft * right;
            (lastLeft, lastRight) = (left, right);
        }

        return (site, bond);
    }

    /// <summary>The closure of its generators.</summary>
    private int[][] FindPointGroup()
    {
        int[][] generators =
        [
            .. Generators()
                .Select(map => Array.ConvertAll(geometry.Coordinates, indices => geometry.SiteAt(map(indices)))),
        ];
        List<int[]> group =
        [
            [.. Enumerable.Range(0, Count)],
        ];
        HashSet<string> known = [string.Join(' ', group[0])];
        for (int next = 0; next < group.Count; next++)
        {
            foreach (int[] generator in generators)
            {
                int[] product = Array.ConvertAll(group[next], orbital => generator[orbital]);
                if (known.Add(string.Join(' ', product)))
                    group.Add(product);
            }
        }

        return [.. group];
    }

    private IEnumerable<Func<int[], IEnumerable<int>>> Generators()
    {
        foreach ((int d, Axis axis) in axes.Index())
        {
            int mirror = axis.Boundary == Boundary.Periodic ? axis.Length : axis.Length - 1;
            if (axis.IsClosed)
                yield return indices => indices.Select((index, e) => e == d ? (mirror - index) % axis.Length : index);

            // Directions of two sites are left apart, since many of them would make the group huge.
            int like = Array.IndexOf(axes, axis);
            if (like < d && axis.Length > 2)
                yield return indices =>
                    indices.Select((index, e) => e == d || e == like ? indices[d + like - e] : index);
        }
    }
}
