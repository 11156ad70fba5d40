using System.Numerics;
using V2RDM.Hamiltonians;
using V2RDM.Numerics;

namespace V2RDM.Fci;

/// <summary>
/// Applies a <see cref="TwoBodyOperator"/> to a CI vector, string by string (after Olsen, Roos, Jørgensen and Jensen).
/// Each row of the result is written by one thread, so the result does not depend on their number.
/// </summary>
internal sealed class Sigma
{
    private const int RowsPerItem = 64;

    private readonly StringSpace alpha;
    private readonly StringSpace beta;
    private readonly Action poll;
    private readonly WorkerTeam team;
    private readonly SameSpinMatrix alphaPart;
    private readonly SameSpinMatrix betaPart;
    private readonly (int[] Starts, Link[] Links)[][] alphaLinks = [];

    /// <summary>
    /// For each β class and source class, the links as places in the product: twice the place, plus one if the sign is
    /// −.
    /// </summary>
    private readonly (int[] Starts, int[] Places)[][] betaLinks = [];

    /// <summary>For each α pair, its coefficients with the β pairs of the opposite irrep.</summary>
    private readonly double[][] mixed = [];
    private readonly int[] placeOfBetaPair = [];
    private readonly MatrixBuffer<double>[] scratch;

    /// <param name="alpha">The α strings.</param>
    /// <param name="beta">The β strings.</param>
    /// <param name="source">The operator.</param>
    /// <param name="poll">Called for each row, here and in every product. It may throw, to end the work.</param>
    /// <param name="team">The threads.</param>
    public Sigma(StringSpace alpha, StringSpace beta, TwoBodyOperator source, Action poll, WorkerTeam team)
    {
        this.poll = poll;
        this.alpha = alpha;
        this.beta = beta;
        this.team = team;
        scratch = [.. Enumerable.Range(0, team.Size).Select(_ => new MatrixBuffer<double>())];
        alphaPart = new SameSpinMatrix(alpha, source, poll, team);
        betaPart = new SameSpinMatrix(beta, source, poll, team);
        if (alpha.Electrons == 0 || beta.Electrons == 0)
            return;

        // A β excitation is listed under the irrep of the α excitations that undo its change of symmetry.
        int n = alpha.Modes.Length;
        var betaPairs = new Dictionary<Irrep, List<int>>();
        placeOfBetaPair = new int[n * n];
        for (int rs = 0; rs < n * n; rs++)
        {
            List<int> pairs = betaPairs.ListAt(beta.Labels[rs % n] - beta.Labels[rs / n]);
            placeOfBetaPair[rs] = pairs.Count;
            pairs.Add(rs);
        }

        double[] Coefficients(int p, int q)
        {
            if (!betaPairs.TryGetValue(alpha.Labels[p] - alpha.Labels[q], out List<int>? pairs))
                return [];
            double Coefficient(int rs) =>
                source.Two(alpha.Modes[p], beta.Modes[rs / n], alpha.Modes[q], beta.Modes[rs % n]);
            return [.. pairs.ConvertAll(Coefficient)];
        }

        mixed = new double[n * n][];
        alphaLinks = new (int[], Link[])[alpha.Irreps.Length][];
        betaLinks = new (int[], int[])[beta.Irreps.Length][];
        team.For(n * n, (pq, _) => mixed[pq] = Coefficients(pq / n, pq % n));
        team.For(alphaLinks.Length, (c, _) => alphaLinks[c] = alpha.LinksInto(c));
        team.For(betaLinks.Length, (c, _) => betaLinks[c] = [.. beta.LinksInto(c).Select(AsPlaces)]);
    }

    public double[] Diagonal(DeterminantSpace space)
    {
        var diagonal = new double[space.Dimension];
        var field = new double[alpha.Modes.Length];
        int fieldString = -1;
        void Visit(int index, int a, int b)
        {
            if (a != fieldString && mixed.Length > 0)
                WriteField(alpha.Masks[a], field);
            fieldString = a;
            double sum = alphaPart.Diagonal[a] + betaPart.Diagonal[b];
            for (ulong rest = beta.Masks[b]; rest != 0; rest &= rest - 1)
                sum += field[BitOperations.TrailingZeroCount(rest)];
            diagonal[index] = sum;
        }

        space.ForEach(Visit);
        return diagonal;
    }

    /// <summary>result += factor · operator · vector, from the given offsets.</summary>
    public void Add(DeterminantSpace space, double factor, double[] vector, int from, double[] result, int to)
    {
        for (int a = 0; a < alpha.Irreps.Length; a++)
        {
            int alphaClass = a;
            int rows = alpha.SizeOf(a);
            int width = space.Width(a);
            if (width == 0)
                continue;
            Matrix source = new(vector, from + space.Offsets[a], rows, width, width, 1);
            Matrix target = new(result, to + space.Offsets[a], rows, width, width, 1);
            AddSameSpin(alphaPart, alpha.Starts[a], factor, source, target);
            if (beta.Electrons > 0)
                AddSameSpin(betaPart, beta.Starts[space.Partners[a]], factor, source.Transposed, target.Transposed);

            void AddMixedRow(int row, int worker)
            {
                poll();
                for (int other = 0; other < alphaLinks.Length; other++)
                    AddMixed(space, alphaClass, row, other, factor, vector.AsSpan(from), target.Row(row), worker);
            }

            if (alphaLinks.Length > 0)
                team.For(rows, AddMixedRow);
        }
    }

    /// <summary>
    /// target += factor · part · source, on strips of columns that are copied out so that they stay in the cache.
    /// </summary>
    private void AddSameSpin(SameSpinMatrix part, int firstString, double factor, Matrix source, Matrix target)
    {
        void AddRows(int item, int worker)
        {
            poll();
            int end = Math.Min(source.Rows, (item + 1) * RowsPerItem);
            for (int row = item * RowsPerItem; row < end; row++)
            {
                int[] columns = part.Columns[firstString + row];
                double[] values = part.Values[firstString + row];
                for (int j = 0; j < source.Columns; j++)
                    target[row, j] += factor * Gather(columns, values, source.Slice(0, j, source.Rows, 1));
            }
        }

        void AddStrip(int item, int worker)
        {
            poll();
            int first = item * SparseStrip.Width;
            int count = Math.Min(SparseStrip.Width, source.Columns - first);
            Matrix strip = scratch[worker].Shape(source.Rows, SparseStrip.Width);
            Span<double> sums = stackalloc double[SparseStrip.Width];
            source.Slice(0, first, source.Rows, count).CopyTo(strip.Slice(0, 0, source.Rows, count));
            for (int row = 0; row < source.Rows; row++)
            {
                int place = firstString + row;
                SparseStrip.Combine(part.Columns[place], part.Values[place], strip.Row(0), sums);
                for (int j = 0; j < count; j++)
                    target[row, first + j] += factor * sums[j];
            }
        }

        bool tooNarrowForStrips = source.Columns < SparseStrip.Width / 4;
        if (tooNarrowForStrips)
            team.For(Simd.CountParts(source.Rows, RowsPerItem), AddRows);
        else
            team.For(Simd.CountParts(source.Columns, SparseStrip.Width), AddStrip);
    }

    /// <summary>The repulsion that the electrons of an α string exert on a β electron in each orbital.</summary>
    private void WriteField(ulong alphaString, double[] field)
    {
        int diagonalStep = field.Length + 1;
        for (int r = 0; r < field.Length; r++)
        {
            int betaPair = placeOfBetaPair[r * diagonalStep];
            field[r] = 0;
            for (ulong rest = alphaString; rest != 0; rest &= rest - 1)
                field[r] += mixed[BitOperations.TrailingZeroCount(rest) * diagonalStep][betaPair];
        }
    }

    private static double Gather(int[] columns, double[] values, Matrix column)
    {
        double sum = 0;
        for (int k = 0; k < columns.Length; k++)
            sum += values[k] * column[columns[k], 0];
        return sum;
    }

    /// <summary>
    /// The α excitations from one class as a matrix product over all β pairs and strings, then the β excitations.
    /// </summary>
    private void AddMixed(
        DeterminantSpace space,
        int alphaClass,
        int row,
        int sourceClass,
        double factor,
        ReadOnlySpan<double> vector,
        Span<double> target,
        int worker
    )
    {
        (int[] starts, Link[] all) = alphaLinks[alphaClass][sourceClass];
        ReadOnlySpan<Link> links = all.AsSpan(starts[row]..starts[row + 1]);
        int width = space.Width(sourceClass);
        int pairs = links.IsEmpty ? 0 : mixed[links[0].Pair].Length;
        if (width == 0 || pairs == 0)
            return;

        int stride = Padded(width);
        Matrix buffer = scratch[worker].Shape(pairs + links.Length + links.Length * pairs / stride + 1, stride);
        Matrix product = buffer.Slice(0, 0, pairs, stride);
        Matrix sources = buffer.Slice(pairs, 0, links.Length, stride);
        Matrix coefficients = buffer.Slice(pairs + links.Length, 0, links.Length, pairs) with { RowStride = pairs };
        for (int k = 0; k < links.Length; k++)
        {
            Vectors.Scale(factor * links[k].Sign, mixed[links[k].Pair], coefficients.Row(k));
            vector.Slice(space.Offsets[sourceClass] + links[k].Source * width, width).CopyTo(sources.Row(k));
        }

        Product.Assign(coefficients.Transposed, sources, product);
        (starts, int[] places) = betaLinks[space.Partners[alphaClass]][space.Partners[sourceClass]];
        SparseStrip.AddSigned(starts, places, product.Row(0), target);
    }

    /// <summary>Rows of whole vectors, since a ragged edge costs a thin product as much as all the rest.</summary>
    private static int Padded(int width) => Simd.RoundUp(width, Simd.Line);

    private (int[] Starts, int[] Places) AsPlaces((int[] Starts, Link[] Links) list, int sourceClass)
    {
        int stride = Padded(beta.SizeOf(sourceClass));
        int SignedPlace(Link link) => 2 * (placeOfBetaPair[link.Pair] * stride + link.Source) + (link.Sign < 0 ? 1 : 0);
        return (list.Starts, Array.ConvertAll(list.Links, SignedPlace));
    }
}
