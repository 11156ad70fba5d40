using V2RDM.Sdp;
using V2RDM.Spin;

namespace V2RDM.Representability;

/// <summary>
/// Finds the combinations of real RDM elements that the permutations of the sites leave unchanged, by summing each
/// element over the group. Up to two particles such a sum has only signs. From three on, the multiplets of a tuple mix.
/// </summary>
/// <param name="elements">The elements, numbered.</param>
internal sealed class VariableOrbits(RdmVariables elements)
{
    /// <summary>A sum whose square is below this has cancelled.</summary>
    private const double Cancelled = 1e-12;

    private readonly Sites sites = elements.Sites;
    private readonly Dictionary<string, double[,]> mixings = [];
    private readonly SparseRowsBuilder variables = new();
    private readonly List<byte> ranks = [];

    /// <summary>Each element as a combination of the variables, and twice the rank of each variable.</summary>
    /// <param name="classes">The ascending tuples of sites of each order and irrep, as the elements have them.</param>
    public (SparseRows Orbits, List<byte> Ranks) Find(List<List<int[]>> classes)
    {
        foreach (List<int[]> tuples in classes)
        {
            Image[][] images = [.. tuples.Select(ImagesOf)];
            for (int a = 0; a < images.Length; a++)
            {
                for (int b = 0; b <= a; b++)
                {
                    if (IsFirstOfOrbit(images[a], images[b]))
                        AddOrbit(tuples[a].Length, images[a], images[b]);
                }
            }
        }

        return (variables.Build().Transposed(elements.Count), ranks);
    }

    private static bool IsFirstOfOrbit(Image[] left, Image[] right)
    {
        (int, int) Key(int g) => (Math.Max(left[g].Code, right[g].Code), Math.Min(left[g].Code, right[g].Code));
        for (int g = 1; g < left.Length; g++)
        {
            if (Key(g).CompareTo(Key(0)) < 0)
                return false;
        }

        return true;
    }

    private static double Dot(Dictionary<int, double> a, Dictionary<int, double> b) =>
        a.Sum(entry => entry.Value * b.GetValueOrDefault(entry.Key));

    private Image[] ImagesOf(int[] tuple)
    {
        string pattern = new('+', tuple.Length);
        Image Under(int[] permutation)
        {
            int[] moved = Array.ConvertAll(tuple, site => permutation[site]);
            int[] sorted = [.. moved.Order()];
            int[] sortedRanks = Array.ConvertAll(sites.Multiplets(pattern, Sites.Ranks(sorted)), own => own.TwiceRank);
            return new(sites.CodeOf(sorted), sortedRanks, Mixing(pattern, Sites.Ranks(moved)));
        }

        return Array.ConvertAll(sites.Permutations, Under);
    }

    /// <summary>The multiplets on some sites in their given order, as columns over those in ascending order.</summary>
    private double[,] Mixing(string pattern, int[] localSites)
    {
        string key = string.Join(' ', localSites);
        if (mixings.TryGetValue(key, out double[,]? known))
            return known;
        TensorOperator[] moved = sites.Multiplets(pattern, localSites);
        TensorOperator[] sorted = sites.Multiplets(pattern, [.. localSites.Order()]);
        var mixing = new double[sorted.Length, moved.Length];
        foreach ((int i, TensorOperator target) in sorted.Index())
        {
            foreach (
                (int j, TensorOperator source) in moved.Index().Where(entry => entry.Item.TwiceRank == target.TwiceRank)
            )
                mixing[i, j] = target[target.TwiceRank].Overlap(source[target.TwiceRank]);
        }

        return mixings[key] = mixing;
    }

    /// <summary>Adds an orthonormal basis of the sums of the elements between two tuples.</summary>
    private void AddOrbit(int order, Image[] left, Image[] right)
    {
        List<Dictionary<int, double>> basis = [];
        foreach ((int a, int leftRank) in left[0].TwiceRanks.Index())
        {
            foreach ((int b, int rightRank) in right[0].TwiceRanks.Index())
            {
                int lowest = Math.Abs(leftRank - rightRank);
                for (int k = lowest; k <= Math.Min(leftRank + rightRank, elements.TwiceHighestRank); k += 2)
                {
                    Dictionary<int, double> sum = [];
                    for (int g = 0; g < left.Length; g++)
                        AddImage(sum, order, (left[g], a), (right[g], b), offset: (k - lowest) / 2);
                    if (TryAdd(basis, sum))
                        ranks.Add((byte)k);
                }
            }
        }
    }

    /// <summary>Adds the image of an element and of its mirror. Those two differ by (−1)^(λ − λ′).</summary>
    private void AddImage(
        Dictionary<int, double> sum,
        int order,
        (Image Tuple, int Multiplet) left,
        (Image Tuple, int Multiplet) right,
        int offset
    )
    {
        foreach ((int a, int leftRank) in left.Tuple.TwiceRanks.Index())
        {
            foreach ((int b, int rightRank) in right.Tuple.TwiceRanks.Index())
            {
                double weight = left.Tuple.Mixing[a, left.Multiplet] * right.Tuple.Mixing[b, right.Multiplet];
                if (weight * weight < Cancelled)
                    continue;
                int row = elements.PositionOf(order, left.Tuple.Code) + a;
                int column = elements.PositionOf(order, right.Tuple.Code) + b;
                int first =
                    row >= column
                        ? elements.First(order, left.Tuple.Code, a, right.Tuple.Code, b)
                        : elements.First(order, right.Tuple.Code, b, left.Tuple.Code, a);
                if (row == column)
                    weight *= 2;
                if (row < column && (leftRank - rightRank) % 4 != 0)
                    weight = -weight;
                sum[first + offset] = sum.GetValueOrDefault(first + offset) + weight;
            }
        }
    }

    private bool TryAdd(List<Dictionary<int, double>> basis, Dictionary<int, double> vector)
    {
        foreach (Dictionary<int, double> earlier in basis)
        {
            double overlap = Dot(vector, earlier);
            foreach ((int element, double value) in earlier.Where(_ => overlap != 0))
                vector[element] = vector.GetValueOrDefault(element) - overlap * value;
        }

        double square = Dot(vector, vector);
        if (square < Cancelled)
            return false;
        basis.Add(vector.ToDictionary(entry => entry.Key, entry => entry.Value / Math.Sqrt(square)));
        foreach ((int element, double value) in basis[^1].Where(entry => entry.Value * entry.Value > Cancelled))
            variables.Add(element, value);
        variables.EndRow();
        return true;
    }

    /// <summary>What one permutation makes of a tuple.</summary>
    /// <param name="Code">The new tuple, in ascending order.</param>
    /// <param name="TwiceRanks">Those of its multiplets.</param>
    /// <param name="Mixing">The images of the old multiplets, as columns over those.</param>
    private sealed record Image(int Code, int[] TwiceRanks, double[,] Mixing);
}
