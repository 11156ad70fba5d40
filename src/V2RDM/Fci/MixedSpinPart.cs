using System.Numerics;
using System.Runtime.CompilerServices;
using V2RDM.Numerics;

namespace V2RDM.Fci;

/// <summary>The part of an operator that moves one α and one β electron.</summary>
internal sealed class MixedSpinPart
{
    private readonly MixedCoefficients coefficients;
    private readonly (int[] Starts, Link[] Links)[][] alphaLinks;

    /// <summary>For each β class and source class.</summary>
    private readonly BetaLinks[][] betaLinks;

    /// <summary>For each worker.</summary>
    private readonly Scratch[] scratch;

    public MixedSpinPart(StringSpace alpha, StringSpace beta, TwoBodyOperator source, WorkerTeam team)
    {
        coefficients = new MixedCoefficients(alpha, beta, source, team);
        scratch = [.. Enumerable.Range(0, team.Size).Select(_ => new Scratch())];
        HashSet<int> withExcess = [.. coefficients.Excesses.SelectMany(row => row, (_, excess) => excess.Pair)];
        BetaLinks Arrange((int[] Starts, Link[] Links) list, int sourceClass)
        {
            int stride = Padded(beta.SizeOf(sourceClass));
            int SignedPlace(Link link) =>
                2 * (coefficients.Places[link.Pair] * stride + link.Source) + (link.Sign < 0 ? 1 : 0);
            return new(list.Starts, Array.ConvertAll(list.Links, SignedPlace), ByPair(list, withExcess));
        }

        alphaLinks = new (int[], Link[])[alpha.Irreps.Length][];
        betaLinks = new BetaLinks[beta.Irreps.Length][];
        team.For(alphaLinks.Length, (c, _) => alphaLinks[c] = alpha.LinksInto(c));
        team.For(betaLinks.Length, (c, _) => betaLinks[c] = [.. beta.LinksInto(c).Select(Arrange)]);
    }

    /// <summary>The repulsion that the electrons of an α string exert on a β electron in each orbital.</summary>
    public void WriteField(ulong alphaString, double[] field)
    {
        int diagonalStep = field.Length + 1;
        for (int r = 0; r < field.Length; r++)
        {
            int place = coefficients.Places[r * diagonalStep];
            field[r] = 0;
            for (ulong rest = alphaString; rest != 0; rest &= rest - 1)
                field[r] += coefficients.Rows[BitOperations.TrailingZeroCount(rest) * diagonalStep][place];
        }
    }

    /// <summary>
    /// target += factor · this · vector, in the row of one α string. The α excitations from each class are a matrix
    /// product over all β pairs and strings, from which the β excitations then pick.
    /// </summary>
    public void AddRow(
        DeterminantSpace space,
        int alphaClass,
        int row,
        double factor,
        ReadOnlySpan<double> vector,
        Span<double> target,
        int worker
    )
    {
        for (int sourceClass = 0; sourceClass < alphaLinks.Length; sourceClass++)
        {
            (int[] starts, Link[] all) = alphaLinks[alphaClass][sourceClass];
            ReadOnlySpan<Link> links = all.AsSpan(starts[row]..starts[row + 1]);
            int width = space.Width(sourceClass);
            int pairs = links.IsEmpty ? 0 : coefficients.Rows[links[0].Pair].Length;
            if (width == 0 || pairs == 0)
                continue;

            BetaLinks beta = betaLinks[space.Partners[alphaClass]][space.Partners[sourceClass]];
            int stride = Padded(width);
            Matrix product = scratch[worker].Product.Shape(pairs, stride);
            Matrix sources = scratch[worker].Sources.Shape(links.Length, stride);
            Matrix weights = scratch[worker].Weights.Shape(links.Length, pairs);
            for (int k = 0; k < links.Length; k++)
            {
                double signed = factor * links[k].Sign;
                Vectors.Scale(signed, coefficients.Rows[links[k].Pair], weights.Row(k));
                vector.Slice(space.Offsets[sourceClass] + links[k].Source * width, width).CopyTo(sources.Row(k));
                foreach ((int pair, double excess) in coefficients.Excesses[links[k].Pair])
                    AddMoves(signed * excess, beta.Moves.GetValueOrDefault(pair), sources.Row(k), target);
            }

            Product.Assign(weights.Transposed, sources, product);
            SparseStrip.AddSigned(beta.Starts, beta.Places, product.Row(0), target);
        }
    }

    /// <summary>Rows of whole vectors, since a ragged edge costs a thin product as much as all the rest.</summary>
    private static int Padded(int width) => Simd.RoundUp(width, Simd.Line);

    private static Dictionary<int, Move[]> ByPair((int[] Starts, Link[] Links) list, HashSet<int> wanted)
    {
        var moves = new Dictionary<int, List<Move>>();
        for (int target = 0; target < list.Starts.Length - 1; target++)
        {
            foreach (Link link in list.Links.AsSpan(list.Starts[target]..list.Starts[target + 1]))
            {
                if (wanted.Contains(link.Pair))
                    moves.ListAt(link.Pair).Add(new(link.Source, target, link.Sign));
            }
        }

        return moves.ToDictionary(entry => entry.Key, entry => entry.Value.ToArray());
    }

    [MethodImpl(Simd.Hot)]
    private static void AddMoves(double factor, ReadOnlySpan<Move> moves, Span<double> source, Span<double> target)
    {
        foreach (Move move in moves)
            target[move.Target] += factor * move.Sign * source[move.Source];
    }

    /// <summary>What one β excitation makes of one string.</summary>
    private readonly record struct Move(int Source, int Target, double Sign);

    /// <param name="Starts">Where the links of each string begin.</param>
    /// <param name="Places">Each as a place in the product: twice the place, plus one if the sign is −.</param>
    /// <param name="Moves">The links of the pairs that have an excess, by pair.</param>
    private sealed record BetaLinks(int[] Starts, int[] Places, Dictionary<int, Move[]> Moves);

    /// <summary>The matrices of <see cref="AddRow"/>.</summary>
    private sealed class Scratch
    {
        public MatrixBuffer<double> Weights { get; } = new();

        public MatrixBuffer<double> Sources { get; } = new();

        public MatrixBuffer<double> Product { get; } = new();
    }
}
