using System.Numerics;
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

    /// <summary>Null if the electrons all have one spin.</summary>
    private readonly MixedSpinPart? mixedPart;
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
        if (alpha.Electrons > 0 && beta.Electrons > 0)
            mixedPart = new MixedSpinPart(alpha, beta, source, team);
    }

    public double[] Diagonal(DeterminantSpace space)
    {
        var diagonal = new double[space.Dimension];
        var field = new double[alpha.Modes.Length];
        int fieldString = -1;
        void Visit(int index, int a, int b)
        {
            if (a != fieldString)
                mixedPart?.WriteField(alpha.Masks[a], field);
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
                mixedPart.AddRow(space, alphaClass, row, factor, vector.AsSpan(from), target.Row(row), worker);
            }

            if (mixedPart is not null)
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

    private static double Gather(int[] columns, double[] values, Matrix column)
    {
        double sum = 0;
        for (int k = 0; k < columns.Length; k++)
            sum += values[k] * column[columns[k], 0];
        return sum;
    }
}
