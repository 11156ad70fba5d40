using V2RDM.Numerics;

namespace V2RDM.Sdp;

/// <summary>
/// A program without equalities or constant null spaces, as an interior-point method needs it. The equalities are
/// solved for some of the variables. If M(x) v = 0 for every x, then M is positive exactly when it is so without one
/// row in which v is not zero; dropping such rows keeps the blocks as sparse as they were.
/// </summary>
internal sealed class ReducedProgram
{
    public ReducedProgram(SemidefiniteProgram program, WorkerTeam team)
    {
        Original = WithVanishingBlocks(program);
        (Substitution, FreeCount) = Eliminate(Original.Equalities);
        var random = new Random(1);
        var probes = new double[3][];
        for (int i = 0; i < probes.Length; i++)
        {
            probes[i] = new double[program.VariableCount];
            foreach (ref double x in probes[i].AsSpan())
                x = 2 * random.NextDouble() - 1;
            Original.Equalities.Project(probes[i]);
        }

        var blocks = new ReducedBlock[program.Blocks.Length];
        team.For(blocks.Length, (k, _) => blocks[k] = Reduce(k, program.Blocks[k], probes));
        Blocks = Array.FindAll(blocks, block => block.Size > 0);
        Objective = new double[FreeCount];
        Substitution.AddTransposed(1, program.Objective, Objective);
        Constant = program.Value(Substitution.Constants);
    }

    /// <summary>The program, with any further equalities that it implies.</summary>
    public SemidefiniteProgram Original { get; }

    /// <summary>The original variables as affine functions of the free ones.</summary>
    public SparseRows Substitution { get; }

    public int FreeCount { get; }

    public ReducedBlock[] Blocks { get; }

    /// <summary>Over the free variables.</summary>
    public double[] Objective { get; }

    public double Constant { get; }

    public double[] Expand(double[] free, double constantWeight = 1)
    {
        var x = new double[Substitution.Count];
        Substitution.Multiply(free, x, constantWeight);
        return x;
    }

    /// <summary>
    /// Positive blocks whose traces add up to zero are zero, as Q is when there are fewer than two holes.
    /// </summary>
    private static SemidefiniteProgram WithVanishingBlocks(SemidefiniteProgram program)
    {
        HashSet<int> vanishing =
        [
            .. program
                .Blocks.Select(block => block.TraceGroup)
                .Distinct()
                .Where(group => Certificate.LargestTrace(program, group) < 1e-7),
        ];
        if (vanishing.Count == 0)
            return program;
        var rows = new SparseRowsBuilder();
        foreach (
            SparseRows source in program
                .Blocks.Where(block => vanishing.Contains(block.TraceGroup))
                .Select(block => block.Entries)
                .Prepend(program.Equalities.Rows)
        )
        {
            for (int row = 0; row < source.Count; row++, rows.EndRow())
                rows.AddRow(1, source, row);
        }

        return new(program.Blocks, new Equalities(rows.Build(), program.VariableCount), program.Radius)
        {
            Objective = program.Objective,
            Constant = program.Constant,
        };
    }

    /// <summary>
    /// Gauss-Jordan elimination on each piece of the equalities, pivoting on the largest entry of each row.
    /// </summary>
    private static (SparseRows Substitution, int Free) Eliminate(Equalities equalities)
    {
        SparseRows rows = equalities.Rows;
        var solved = new (int[] Columns, Matrix Table, int Row)?[equalities.VariableCount];
        var place = new int[solved.Length];
        int first = 0;
        int free = 0;
        foreach (int count in equalities.PieceSizes)
        {
            int[] columns = [.. rows.Columns[rows.Starts[first]..rows.Starts[first + count]].Distinct()];
            for (int j = 0; j < columns.Length; j++)
                place[columns[j]] = j;
            var table = new Matrix(count, columns.Length + 1);
            for (int i = 0; i < count; i++, first++)
            {
                for (int at = rows.Starts[first]; at < rows.Starts[first + 1]; at++)
                    table[i, place[rows.Columns[at]]] = rows.Values[at];
                table[i, columns.Length] = rows.Constants[first];
            }

            for (int i = 0; i < count; i++)
            {
                int pivot = 0;
                for (int j = 1; j < columns.Length; j++)
                    pivot = Math.Abs(table[i, j]) > Math.Abs(table[i, pivot]) ? j : pivot;
                Vectors.Scale(1 / table[i, pivot], table.Row(i), table.Row(i));
                for (int other = 0; other < count; other++)
                {
                    if (other != i && table[other, pivot] != 0)
                        Vectors.AddScaled(-table[other, pivot], table.Row(i), table.Row(other));
                }

                solved[columns[pivot]] = (columns, table, i);
            }
        }

        for (int v = 0; v < solved.Length; v++)
            place[v] = solved[v] is null ? free++ : -1;
        var builder = new SparseRowsBuilder(solved.Length);
        for (int v = 0; v < solved.Length; v++, builder.EndRow())
        {
            if (solved[v] is not var (columns, table, row))
            {
                builder.Add(place[v], 1);
                continue;
            }

            builder.AddConstant(-table[row, columns.Length]);
            for (int j = 0; j < columns.Length; j++)
            {
                if (place[columns[j]] >= 0 && Math.Abs(table[row, j]) > 1e-14)
                    builder.Add(place[columns[j]], -table[row, j]);
            }
        }

        return (builder.Build(), free);
    }

    /// <summary>What a block annihilates at three random points, it annihilates everywhere.</summary>
    private static ReducedBlock Reduce(int index, Block block, double[][] probes)
    {
        var gram = new Matrix(block.Size, block.Size);
        double[] packed = new double[block.Entries.Count];
        foreach (double[] probe in probes)
        {
            block.Entries.Multiply(probe, packed);
            Matrix value = Packed.ToMatrix(packed, block.Size);
            Product.Add(value, value, gram);
        }

        int[] kept = Cholesky.IndependentRows(gram, 1e-10 * Math.Max(1, Vectors.MaxAbs(gram.Data)));
        int[] positions = new int[Packed.Length(kept.Length)];
        for (int i = 0, at = 0; i < kept.Length; i++)
        {
            for (int j = i; j < kept.Length; j++)
                positions[at++] = Packed.Index(block.Size, kept[i], kept[j]);
        }

        return new(index, kept.Length, block.Entries.Select(positions), positions);
    }
}

/// <summary>A principal part of a block.</summary>
/// <param name="Index">The original block.</param>
/// <param name="Size">The rows kept.</param>
/// <param name="Entries">Its packed entries, over the original variables.</param>
/// <param name="Positions">Where those lie in the packed original.</param>
internal sealed record ReducedBlock(int Index, int Size, SparseRows Entries, int[] Positions);
