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

    /// <summary>A piece of up to so many variables fills in whatever their order.</summary>
    private const int LargestUnorderedPiece = 18;

    private readonly AffineChunk[] chunks;
    private readonly WorkerTeam team;
    private readonly Action<int, int> solveChunk;
    private readonly int variableCount;
    private readonly bool hasStiffness;
    private double[] target = [];
    private double[]? currentForce;

    /// <param name="program">The program, for its objective and equalities.</param>
    /// <param name="blocks">The rows of L and l for each block, before their weights.</param>
    /// <param name="factors">Those weights, by the rows' positions in the stack.</param>
    /// <param name="stiffness">The matrix of a further quadratic term, if every solve will be given its force.</param>
    /// <param name="team">The threads.</param>
    public AffineProjection(
        SemidefiniteProgram program,
        SparseRows[] blocks,
        double[] factors,
        Stiffness? stiffness,
        WorkerTeam team
    )
    {
        const int Shapes = RowShapes.Count;
        this.team = team;
        variableCount = program.VariableCount;
        hasStiffness = stiffness is not null;
        solveChunk = SolveChunk;
        SparseRows equalities = program.Equalities.Rows;
        Groups variables = Arrange(blocks, stiffness, equalities, variableCount);
        chunks = new AffineChunk[variables.Starts.Length - 1];
        var chunkOf = new int[variableCount];
        var placeInChunk = new int[variableCount];
        for (int c = 0; c < chunks.Length; c++)
        {
            Span<int> members = variables[c];
            for (int i = 0; i < members.Length; i++)
            {
                chunkOf[members[i]] = c;
                placeInChunk[members[i]] = i;
            }
        }

        var rowKeys = new int[program.PackedLength];
        var equalityKeys = new int[equalities.Count];
        team.For(blocks.Length, (k, _) => AssignRows(blocks[k], chunkOf, rowKeys.AsSpan(program.Offsets[k])));
        AssignRows(equalities, chunkOf, equalityKeys);
        var rows = Groups.ByKey(rowKeys, Shapes * chunks.Length);
        var equalityRows = Groups.ByKey(equalityKeys, Shapes * chunks.Length);

        // Rows that are identically zero share the last slot.
        Images = new double[rows.Items.Length + 1];
        Slots = new int[program.PackedLength];
        Array.Fill(Slots, rows.Items.Length);
        for (int slot = 0; slot < rows.Items.Length; slot++)
            Slots[rows.Items[slot]] = slot;

        void BuildChunk(int c, int worker)
        {
            int[] own = variables[c].ToArray();
            double[] objective = Array.ConvertAll(own, v => program.Objective[v]);
            int[] positions = rows.Of(Shapes * c, Shapes).ToArray();
            var shapes = new RowShapes(rows.Starts[Shapes * c], rows[Shapes * c].Length, rows[Shapes * c + 1].Length);
            SparseRows ownRows = Gather(blocks, program.Offsets, positions, placeInChunk);
            Span<int> equalityPositions = equalityRows.Of(Shapes * c, Shapes);
            SparseRows ownEqualities = Gather([equalities], [0, equalities.Count], equalityPositions, placeInChunk);
            SparseRows? ownStiffness = stiffness?.Triangle(own, placeInChunk);
            chunks[c] = new AffineChunk(own, objective, positions, shapes, ownRows, ownEqualities, ownStiffness);
            chunks[c].Start(Images);
            chunks[c].Rescale(factors, Images, ownStiffness);
        }

        team.For(chunks.Length, BuildChunk);
    }

    /// <summary>Lx + l at the last solution: the entry at position i of the stack is Images[Slots[i]].</summary>
    public double[] Images { get; }

    public int[] Slots { get; }

    /// <inheritdoc cref="SparseFactor.LeastPivotShare"/>
    public double LeastPivotShare => chunks.Aggregate(1.0, (least, chunk) => Math.Min(least, chunk.LeastPivotShare));

    /// <summary>The chunks' copy of L, and for each row its image, its slot and its position.</summary>
    public static double BytesOfRows(double rows, double entries) =>
        SparseRows.Bytes(rows, entries) + (sizeof(double) + 2 * sizeof(int)) * rows;

    /// <summary>At its peak, which is while it is built.</summary>
    public static double Bytes(DividedShape shape)
    {
        double held = BytesOfRows(shape.Packed, shape.Entries) + AffineChunk.BytesPerVariable * shape.Variables;
        double equalities = Equalities.Bytes(shape.Whole);
        double stiffness = SparseRows.Bytes(rows: 0, shape.NormalElements);
        double factors = SparseFactor.Bytes(shape.Variables, shape.Whole.EqualityElements + shape.NormalElements);

        // The centred rows that it is given, their transposes, and the two lists by which it sorts them.
        double building = SparseRows.Bytes(shape.Packed, 2 * shape.Entries) + 2 * sizeof(int) * shape.Packed;
        return held + equalities + stiffness + factors + building;
    }

    /// <summary>Multiplies each row by the factor at its position in the stack, and factorises.</summary>
    /// <exception cref="InvalidOperationException">It was built with a stiffness, which it does not keep.</exception>
    public void Rescale(double[] factors)
    {
        if (hasStiffness)
            throw new InvalidOperationException("A projection with a stiffness must be built anew.");
        team.For(chunks.Length, (c, _) => chunks[c].Rescale(factors, Images, stiffness: null));
    }

    /// <summary>Solves for a new r, and returns c·x. Allocates nothing.</summary>
    /// <param name="r">What the rows aim at.</param>
    /// <param name="force">Minus the gradient of any further term, at the last solution.</param>
    public double Solve(double[] r, double[]? force)
    {
        target = r;
        currentForce = force;
        team.For(chunks.Length, solveChunk);
        double value = 0;
        foreach (AffineChunk chunk in chunks)
            value += chunk.Value;
        return value;
    }

    /// <summary>The last solution.</summary>
    public double[] Variables()
    {
        var x = new double[variableCount];
        foreach (AffineChunk chunk in chunks)
            chunk.CopyVariables(x);
        return x;
    }

    /// <summary>
    /// Multiplies the objective that later solves minimise. The value that they return stays that of the plain one.
    /// </summary>
    public void ScaleObjective(double factor)
    {
        foreach (AffineChunk chunk in chunks)
            chunk.ScaleObjective(factor);
    }

    /// <summary>
    /// The variables of each chunk: by piece, and within it the most coupled last, which keeps the factor sparse.
    /// </summary>
    private static Groups Arrange(SparseRows[] blocks, Stiffness? stiffness, SparseRows equalities, int variables)
    {
        var partition = new Partition(variables);
        var degrees = new int[variables];
        partition.Join(equalities);
        stiffness?.Link(partition, degrees);
        foreach (SparseRows rows in blocks)
        {
            partition.Join(rows);
            foreach (int column in rows.Columns.AsSpan(0, rows.EntryCount))
                degrees[column]++;
        }

        (int[] pieceOf, int pieceCount) = partition.Pieces();
        (int[] starts, int[] order) = Groups.ByKey(pieceOf, pieceCount);
        int[] orderedDegrees = Array.ConvertAll(order, variable => degrees[variable]);
        var chunkStarts = new List<int> { 0 };
        int entries = 0;
        for (int piece = 0; piece < pieceCount; piece++)
        {
            int size = starts[piece + 1] - starts[piece];
            foreach (int degree in orderedDegrees.AsSpan(starts[piece], size))
                entries += degree;
            if (size > LargestUnorderedPiece)
                Array.Sort(orderedDegrees, order, starts[piece], size);
            if (entries < ChunkEntries && piece < pieceCount - 1)
                continue;
            chunkStarts.Add(starts[piece + 1]);
            entries = 0;
        }

        return new([.. chunkStarts], order);
    }

    /// <summary>
    /// Gives each row a key for its chunk and its shape. A constant goes with the first chunk, and a zero with none.
    /// </summary>
    private static void AssignRows(SparseRows rows, int[] chunkOf, Span<int> keys)
    {
        for (int row = 0; row < rows.Count; row++)
        {
            int first = rows.Starts[row];
            int length = rows.Starts[row + 1] - first;
            bool hasConstant = rows.Constants[row] != 0;
            int chunk = length > 0 ? chunkOf[rows.Columns[first]] : 0;
            keys[row] = length > 0 || hasConstant ? RowShapes.Count * chunk + RowShapes.Of(length, hasConstant) : -1;
        }
    }

    /// <summary>The rows at some positions of the stack, over the variables of their chunk.</summary>
    private static SparseRows Gather(
        SparseRows[] blocks,
        int[] offsets,
        ReadOnlySpan<int> positions,
        int[] placeInChunk
    )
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
        foreach (ref int column in rows.Columns.AsSpan(0, rows.EntryCount))
            column = placeInChunk[column];
        return rows;
    }

    private void SolveChunk(int chunk, int worker) => chunks[chunk].Solve(target, currentForce, Images);
}
