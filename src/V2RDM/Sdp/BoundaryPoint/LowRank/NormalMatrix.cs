using System.Runtime.CompilerServices;
using V2RDM.Numerics;

namespace V2RDM.Sdp;

/// <summary>
/// Sums LᵀL and Lᵀl over the structured blocks in their metric, entry by entry, without keeping L. The variables that
/// meet in an entry form small pieces, each of which is summed as a dense triangle.
/// </summary>
internal sealed class NormalMatrix
{
    /// <summary>The rows are dealt out into this many shares, which are summed apart and then added in order.</summary>
    private const int Shares = 8;

    /// <summary>
    /// So many successive rows stay together, since they touch much the same variables. Longer runs would make the
    /// shares uneven.
    /// </summary>
    private const int RunOfRows = 7;

    private readonly StructuredBlocks structure;
    private readonly WorkerTeam team;
    private readonly RowExpansion?[] expansions;
    private readonly Groups pieces;
    private readonly int[] pieceOf;
    private readonly Place[] places;

    /// <summary>The sums begin with Lᵀl, and the triangles follow.</summary>
    private readonly int length;

    public NormalMatrix(StructuredBlocks structure, int variableCount, WorkerTeam team)
    {
        this.structure = structure;
        this.team = team;
        expansions = new RowExpansion?[team.Size];
        (pieceOf, int count) = FindPieces(variableCount);
        pieces = Groups.ByKey(pieceOf, count);
        places = new Place[variableCount];
        length = variableCount;
        for (int piece = 0; piece < count; piece++)
        {
            for (int i = 0; i < pieces[piece].Length; i++)
            {
                places[pieces[piece][i]] = new(length, i);
                length = checked(length + i + 1);
            }
        }
    }

    /// <summary>LᵀL by rows, with Lᵀl as its constants: the gradient of ½|Lx + l|².</summary>
    public SparseRows Sum(RowMetric[] metrics)
    {
        var total = new double[length];
        var parts = new double[Math.Min(team.Size, Shares)][];
        for (int first = 0; first < Shares; first += parts.Length)
        {
            int count = Math.Min(parts.Length, Shares - first);
            int firstShare = first;
            team.For(count, (k, worker) => SumShare(firstShare + k, metrics, parts[k] ??= new double[length], worker));
            foreach (double[] part in parts.AsSpan(0, count))
                Vectors.AddScaled(1, part, total);
        }

        return ToRows(total);
    }

    private (int[] PieceOf, int Count) FindPieces(int variableCount)
    {
        // Which variables meet does not depend on the values of the means, nor on who finds it.
        double[] means = new double[structure.Blocks.Max(block => block.Size)];
        var partitions = new Partition?[team.Size];
        void JoinShare(int share, int worker)
        {
            var sink = new Joiner(partitions[worker] ??= new Partition(variableCount));
            for (int block = 0; block < structure.Blocks.Length; block++)
                Expand(share, block, means, ref sink, worker);
        }

        team.For(Shares, JoinShare);
        var all = new Partition(variableCount);
        foreach (Partition partition in partitions.OfType<Partition>())
        {
            (int[] own, int count) = partition.Pieces();
            var groups = Groups.ByKey(own, count);
            for (int variable = 0; variable < variableCount; variable++)
                all.Join(variable, groups[own[variable]][0]);
        }

        return all.Pieces();
    }

    private void SumShare(int share, RowMetric[] metrics, double[] sums, int worker)
    {
        Array.Clear(sums);
        for (int block = 0; block < metrics.Length; block++)
        {
            var sink = new Adder(places, metrics[block].Scales, sums);
            Expand(share, block, metrics[block].Means, ref sink, worker);
        }
    }

    private void Expand<TSink>(int share, int block, double[] means, ref TSink sink, int worker)
        where TSink : struct, IEntrySink
    {
        RowExpansion expansion = expansions[worker] ??= new RowExpansion(structure);
        for (int row = 0; row < structure.Blocks[block].Size; row++)
        {
            if ((row / RunOfRows + block) % Shares == share)
                expansion.Expand(block, means, row, ref sink);
        }
    }

    private SparseRows ToRows(double[] sums)
    {
        var builder = new SparseRowsBuilder(places.Length, 2 * (length - sums.AsSpan().Count(0.0)));
        for (int variable = 0; variable < places.Length; variable++)
        {
            foreach (int other in pieces[pieceOf[variable]])
            {
                double value = sums[Slot(places[variable], places[other])];
                if (value != 0)
                    builder.Add(other, value);
            }

            builder.AddConstant(sums[variable]);
            builder.EndRow();
        }

        return builder.Build();
    }

    [MethodImpl(Simd.Inline)]
    private static int Slot(Place a, Place b) => Math.Max(a.RowStart, b.RowStart) + Math.Min(a.Index, b.Index);

    /// <summary>
    /// Where a variable's row of its triangle begins among the sums, and its number within the piece.
    /// </summary>
    private readonly record struct Place(int RowStart, int Index);

    private readonly struct Joiner(Partition partition) : IEntrySink
    {
        [MethodImpl(Simd.Inline)]
        public void Take(int row, int column, ReadOnlySpan<int> variables, ReadOnlySpan<double> values)
        {
            int first = -1;
            foreach (int variable in variables)
            {
                if (first < 0)
                    first = variable;
                else if (variable >= 0)
                    partition.Join(first, variable);
            }
        }
    }

    private readonly struct Adder(Place[] places, double[] scales, double[] sums) : IEntrySink
    {
        [MethodImpl(Simd.Inline)]
        public void Take(int row, int column, ReadOnlySpan<int> variables, ReadOnlySpan<double> values)
        {
            double scale = scales[row] * scales[column];
            double weight = (row == column ? 1 : 2) * scale * scale;
            for (int a = 0; a < variables.Length; a++)
            {
                if (variables[a] < 0)
                    continue;
                Place own = places[variables[a]];
                double weighted = weight * values[a];
                for (int b = 0; b < variables.Length; b++)
                {
                    if (variables[b] < 0)
                        sums[variables[a]] += weighted * values[b];
                    else if (b <= a)
                        sums[Slot(own, places[variables[b]])] += weighted * values[b];
                }
            }
        }
    }
}
