using System.Runtime.CompilerServices;
using V2RDM.Numerics;

namespace V2RDM.Sdp;

/// <summary>
/// x = argmin c·x + ½|Lx + l − r|² subject to the equalities, by direct factorisation. LᵀL falls apart into small
/// pieces, which are gathered into chunks that fit the cache and that threads solve independently.
/// </summary>
internal sealed class AffineProjection
{
    /// <summary>Entries of L in a chunk: with the factor, a tenth of a second-level cache.</summary>
    private const int ChunkEntries = 6000;

    /// <summary>
    /// A chunk's rows are sorted into those of one entry, those of two, and the rest. Most are short, and get loops
    /// without branches.
    /// </summary>
    private const int Shapes = 3;

    private readonly Chunk[] chunks;
    private readonly WorkerTeam team;
    private readonly Action<int, int> solveChunk;
    private readonly Action<int, int> rescaleChunk;
    private readonly int variableCount;
    private double[] target = [];

    /// <param name="program">The program, for its objective and equalities.</param>
    /// <param name="blocks">
    /// The rows of L and l for each block, before their weights, which <see cref="Rescale"/> must set.
    /// </param>
    /// <param name="team">The threads.</param>
    public AffineProjection(SemidefiniteProgram program, SparseRows[] blocks, WorkerTeam team)
    {
        this.team = team;
        variableCount = program.VariableCount;
        solveChunk = SolveChunk;
        rescaleChunk = RescaleChunk;
        SparseRows equalities = program.Equalities.Rows;
        (int[] order, int[] chunkStarts) = Arrange(blocks, equalities, variableCount);
        int[] chunkOf = new int[variableCount];
        int[] local = new int[variableCount];
        chunks = new Chunk[chunkStarts.Length - 1];
        for (int c = 0; c < chunks.Length; c++)
        {
            for (int at = chunkStarts[c]; at < chunkStarts[c + 1]; at++)
            {
                chunkOf[order[at]] = c;
                local[order[at]] = at - chunkStarts[c];
            }
        }

        // Rows that are identically zero share the last slot; other constant rows go with the first chunk.
        int[] keys = Slots = new int[program.PackedLength];
        int[] equalityKeys = new int[equalities.Count];
        team.For(blocks.Length, (k, _) => AssignRows(blocks[k], chunkOf, keys.AsSpan(program.Offsets[k])));
        AssignRows(equalities, chunkOf, equalityKeys);
        (int[] rowStarts, int[] positions) = Partition.Group(keys, Shapes * chunks.Length);
        (int[] equalityStarts, int[] equalityRows) = Partition.Group(equalityKeys, Shapes * chunks.Length);
        Images = new double[positions.Length + 1];
        Slots.AsSpan().Fill(positions.Length);
        for (int slot = 0; slot < positions.Length; slot++)
            Slots[positions[slot]] = slot;

        team.For(chunks.Length, (c, _) =>
        {
            int[] variables = order[chunkStarts[c]..chunkStarts[c + 1]];
            int[] rows = positions[rowStarts[Shapes * c]..rowStarts[Shapes * (c + 1)]];
            chunks[c] = new Chunk(
                variables,
                Array.ConvertAll(variables, v => program.Objective[v]),
                rows,
                rowStarts[(Shapes * c)..(Shapes * (c + 1))],
                Gather(blocks, program.Offsets, rows, local),
                Gather(
                    [equalities],
                    [0, equalities.Count],
                    equalityRows.AsSpan(equalityStarts[Shapes * c]..equalityStarts[Shapes * (c + 1)]),
                    local
                )
            );
            chunks[c].Start(Images);
        });
    }

    /// <summary>Lx + l at the last solution: the entry at position i of the stack is Images[Slots[i]].</summary>
    public double[] Images { get; }

    public int[] Slots { get; }

    /// <summary>
    /// Multiplies each row by the factor at its position in the stack, and factorises. Allocates nothing.
    /// </summary>
    public void Rescale(double[] factors)
    {
        target = factors;
        team.For(chunks.Length, rescaleChunk);
    }

    /// <summary>Solves for a new r, and returns c·x. Allocates nothing.</summary>
    public double Solve(double[] r)
    {
        target = r;
        team.For(chunks.Length, solveChunk);
        double value = 0;
        foreach (Chunk chunk in chunks)
            value += chunk.Value;
        return value;
    }

    /// <summary>The last solution.</summary>
    public double[] Variables()
    {
        var x = new double[variableCount];
        foreach (Chunk chunk in chunks)
            chunk.CopyVariables(x);
        return x;
    }

    /// <summary>
    /// Orders the variables by piece, and within it the most coupled last, which keeps the factor sparse.
    /// </summary>
    private static (int[] Order, int[] ChunkStarts) Arrange(SparseRows[] blocks, SparseRows equalities, int variables)
    {
        var partition = new Partition(variables);
        var degrees = new int[variables];
        partition.Join(equalities);
        foreach (SparseRows rows in blocks)
        {
            partition.Join(rows);
            foreach (int column in rows.Columns.AsSpan(0, rows.Starts[^1]))
                degrees[column]++;
        }

        (int[] pieceOf, int pieces) = partition.Pieces();
        (int[] starts, int[] order) = Partition.Group(pieceOf, pieces);
        var chunkStarts = new List<int> { 0 };
        var keys = new int[variables];
        for (int piece = 0, entries = 0; piece < pieces; piece++)
        {
            for (int at = starts[piece]; at < starts[piece + 1]; at++)
                entries += keys[at] = degrees[order[at]];
            if (starts[piece + 1] - starts[piece] > 18)
                Array.Sort(keys, order, starts[piece], starts[piece + 1] - starts[piece]);
            if (entries < ChunkEntries && piece < pieces - 1)
                continue;
            chunkStarts.Add(starts[piece + 1]);
            entries = 0;
        }

        return (order, [.. chunkStarts]);
    }

    private static void AssignRows(SparseRows rows, int[] chunkOf, Span<int> keys)
    {
        for (int row = 0; row < rows.Count; row++)
        {
            int length = rows.Starts[row + 1] - rows.Starts[row];
            int shape = rows.Constants[row] == 0 && length is 1 or 2 ? length - 1 : Shapes - 1;
            keys[row] =
                length > 0 ? Shapes * chunkOf[rows.Columns[rows.Starts[row]]] + shape
                : rows.Constants[row] != 0 ? shape
                : -1;
        }
    }

    private static SparseRows Gather(SparseRows[] blocks, int[] offsets, ReadOnlySpan<int> positions, int[] local)
    {
        var builder = new SparseRowsBuilder(positions.Length, 2 * positions.Length);
        int block = 0;
        foreach (int position in positions)
        {
            if (position < offsets[block])
                block = 0;
            while (position >= offsets[block + 1])
                block++;
            builder.AddRow(1, blocks[block], position - offsets[block]);
            builder.EndRow();
        }

        SparseRows rows = builder.Build();
        foreach (ref int column in rows.Columns.AsSpan(0, rows.Starts[^1]))
            column = local[column];
        return rows;
    }

    private void SolveChunk(int chunk, int worker) => chunks[chunk].Solve(target, Images);

    private void RescaleChunk(int chunk, int worker) => chunks[chunk].Rescale(target, Images);

    private sealed unsafe class Chunk(
        int[] variables,
        double[] objective,
        int[] positions,
        int[] firstSlots,
        SparseRows rows,
        SparseRows equalities
    )
    {
        private readonly int firstSlot = firstSlots[0];
        private readonly int singles = firstSlots[1] - firstSlots[0];
        private readonly int doubles = firstSlots[2] - firstSlots[0];
        private readonly SparseFactor factor = new(rows, equalities, variables.Length);
        private readonly double[] solution = new double[variables.Length + equalities.Count];
        private readonly double[] step = new double[variables.Length + equalities.Count];

        public double Value { get; private set; }

        public void Start(double[] images) => rows.Constants.CopyTo(images, firstSlot);

        public void CopyVariables(double[] x)
        {
            for (int i = 0; i < variables.Length; i++)
                x[variables[i]] = solution[i];
        }

        public void Rescale(double[] factors, double[] images)
        {
            for (int row = 0; row < positions.Length; row++)
            {
                double weight = factors[positions[row]];
                rows.Constants[row] *= weight;
                images[firstSlot + row] *= weight;
                for (int at = rows.Starts[row]; at < rows.Starts[row + 1]; at++)
                    rows.Values[at] *= weight;
            }

            factor.Factorise(rows, equalities, step);
        }

        /// <summary>
        /// Solves for the change from the last solution, so that each iteration also refines the one before.
        /// </summary>
        [MethodImpl(Simd.Hot)]
        public void Solve(double[] target, double[] images)
        {
            int n = variables.Length;
            int count = positions.Length;
            int singles = this.singles;
            int doubles = this.doubles;
            Vectors.Scale(-1, objective, step);
            equalities.AddTransposed(-1, solution.AsSpan(n), step);
            equalities.Multiply(solution, step.AsSpan(n));
            Vectors.Scale(-1, step.AsSpan(n), step.AsSpan(n));
            fixed (
                double* r = target,
                    y = images.AsSpan(firstSlot, count),
                    value = rows.Values,
                    constant = rows.Constants,
                    b = step,
                    x = solution
            )
            fixed (
                int* position = positions,
                    start = rows.Starts,
                    column = rows.Columns
            )
            {
                nint row,
                    at;
                for (row = 0; row < count; row++)
                    y[row] = r[position[row]] - y[row];
                for (row = 0; row < singles; row++)
                    b[column[row]] += value[row] * y[row];
                for (at = row; row < doubles; row++, at += 2)
                {
                    b[column[at]] += value[at] * y[row];
                    b[column[at + 1]] += value[at + 1] * y[row];
                }

                for (; row < count; row++)
                {
                    double difference = y[row];
                    for (nint end = start[row + 1]; at < end; at++)
                        b[column[at]] += value[at] * difference;
                }

                factor.Solve(step);
                Vectors.AddScaled(1, step, solution);
                for (row = 0; row < singles; row++)
                    y[row] = value[row] * x[column[row]];
                for (at = row; row < doubles; row++, at += 2)
                    y[row] = value[at] * x[column[at]] + value[at + 1] * x[column[at + 1]];
                for (; row < count; row++)
                {
                    double sum = constant[row];
                    for (nint end = start[row + 1]; at < end; at++)
                        sum += value[at] * x[column[at]];
                    y[row] = sum;
                }
            }

            Value = Vectors.Dot(objective, solution);
        }
    }
}
