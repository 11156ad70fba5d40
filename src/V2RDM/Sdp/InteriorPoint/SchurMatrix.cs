using V2RDM.Numerics;

namespace V2RDM.Sdp;

/// <summary>
/// The matrix Σ tr(A_i W A_j W) of an interior-point step, built from the sparse constraint matrices A_i.
/// </summary>
internal sealed class SchurMatrix
{
    private const int VariablesPerItem = 8;

    private readonly ReducedProgram program;
    private readonly WorkerTeam team;
    private readonly ByVariable[] blocks;
    private readonly Scratch?[] scratch;
    private readonly Matrix full;

    public SchurMatrix(ReducedProgram program, WorkerTeam team)
    {
        this.program = program;
        this.team = team;
        scratch = new Scratch?[team.Size];
        int count = program.Substitution.Count;
        blocks = Array.ConvertAll(program.Blocks, block => new ByVariable(block, count));
        full = new Matrix(count, count);
        Factor = new Matrix(program.FreeCount, program.FreeCount);
    }

    /// <summary>The Cholesky factor over the free variables.</summary>
    public Matrix Factor { get; }

    /// <summary>
    /// The matrix and its factor, both triangles of the blocks by variable, and each worker's squares.
    /// </summary>
    public static double Bytes(DividedShape shape, int threads)
    {
        double matrices = 2 * sizeof(double) * Math.Pow(shape.Variables, 2);
        double scratch = threads * 3 * sizeof(double) * Math.Pow(shape.LargestSide, 2);
        return matrices + SparseRows.Bytes(rows: 0, 2 * shape.Entries) + scratch;
    }

    /// <param name="weights">The scaling matrix W of each block.</param>
    /// <param name="shift">The share by which the diagonal is raised.</param>
    public void Factorise(Matrix[] weights, double shift = 1e-15)
    {
        Array.Clear(full.Data);
        for (int k = 0; k < blocks.Length; k++)
            AddBlock(blocks[k], weights[k]);
        Mirror();
        team.For(Factor.Rows, Substitute(program.Substitution.Transposed(program.FreeCount)));

        // Near the optimum the matrix is singular to rounding. An unknown whose pivot is lost then takes no step.
        var floors = new double[Factor.Rows];
        for (int i = 0; i < floors.Length; i++)
        {
            Factor[i, i] *= 1 + shift;
            floors[i] = 1e-16 * Factor[i, i];
        }

        Cholesky.TryFactor(Factor, team, floors);
    }

    /// <summary>Row i of Nᵀ H N, where x = x₀ + N y.</summary>
    private Action<int, int> Substitute(SparseRows byFree)
    {
        var rows = new double[team.Size][];
        return (i, worker) =>
        {
            double[] row = rows[worker] ??= new double[full.Rows];
            Array.Clear(row);
            for (int at = byFree.Starts[i]; at < byFree.Starts[i + 1]; at++)
                Vectors.AddScaled(byFree.Values[at], full.Row(byFree.Columns[at]), row);
            byFree.Multiply(row, Factor.Row(i));
        };
    }

    /// <summary>Copies the upper triangle to the lower.</summary>
    private void Mirror()
    {
        const int Tile = 64;
        void MirrorStrip(int strip, int worker)
        {
            int first = strip * Tile;
            int rows = Math.Min(Tile, full.Rows - first);
            full.Slice(0, first, first, rows).Transposed.CopyTo(full.Slice(first, 0, rows, first));
            for (int i = first; i < first + rows; i++)
            {
                for (int j = first; j < i; j++)
                    full[i, j] = full[j, i];
            }
        }

        team.For(Simd.CountParts(full.Rows, Tile), MirrorStrip);
    }

    /// <summary>
    /// Adds tr(A W A′ W) for the matrix A of one variable, and the matrix A′ of it and of each later one.
    /// </summary>
    private void AddRow(ByVariable block, int index, Matrix w, Scratch own)
    {
        double[] product = Sandwich(block, index, w, own);
        double[] values = block.Values;
        int[] places = block.Places;
        Span<double> row = full.Row(block.Variables[index]);
        int at = block.Starts[index];
        for (int other = index; other < block.Variables.Length; other++)
        {
            double sum = 0;
            for (int end = block.Starts[other + 1]; at < end; at++)
                sum += values[at] * product[places[at]];
            row[block.Variables[other]] += sum;
        }
    }

    /// <summary>The upper triangle of W A W, as Wᵀ (A W) over only the rows in which A has entries.</summary>
    private static double[] Sandwich(ByVariable block, int index, Matrix w, Scratch own)
    {
        int n = w.Rows;
        Matrix left = Matrix.Over(own.Left, n, n);
        Matrix right = Matrix.Over(own.Right, n, n);
        int touched = 0;
        void AddEntry(int p, int q, double value)
        {
            // A slot left over from another variable is known by not pointing back to this row.
            int slot = own.Slots[p];
            if (slot >= touched || own.Rows[slot] != p)
            {
                slot = touched++;
                own.Slots[p] = slot;
                own.Rows[slot] = p;
                w.Row(p).CopyTo(left.Row(slot));
                right.Row(slot).Clear();
            }

            Vectors.AddScaled(value, w.Row(q), right.Row(slot));
        }

        for (int at = block.Starts[index]; at < block.Starts[index + 1]; at++)
        {
            (int p, int q) = Math.DivRem(block.Places[at], n);
            AddEntry(p, q, block.Values[at] / 2);
            AddEntry(q, p, block.Values[at] / 2);
        }

        Matrix product = Matrix.Over(own.Product, n, n);
        Product.AssignUpper(left.Slice(0, 0, touched, n).Transposed, right.Slice(0, 0, touched, n), product);
        return own.Product;
    }

    private void AddBlock(ByVariable block, Matrix weight)
    {
        void AddRows(int item, int worker)
        {
            Scratch own = scratch[worker] ??= new Scratch(program.Original.LargestBlock);
            int end = Math.Min(block.Variables.Length, (item + 1) * VariablesPerItem);
            for (int i = item * VariablesPerItem; i < end; i++)
                AddRow(block, i, weight, own);
        }

        team.For(Simd.CountParts(block.Variables.Length, VariablesPerItem), AddRows);
    }

    /// <summary>
    /// A block's entries by variable, as places in its upper triangle and values with off-diagonal ones doubled.
    /// </summary>
    private sealed class ByVariable
    {
        public ByVariable(ReducedBlock block, int variables)
        {
            SparseRows columns = block.Entries.Transposed(variables);
            var places = new int[block.Entries.Count];
            for (int i = 0, at = 0; i < block.Size; i++)
            {
                for (int j = i; j < block.Size; j++)
                    places[at++] = i * block.Size + j;
            }

            Variables = [.. Enumerable.Range(0, variables).Where(v => columns.Starts[v] < columns.Starts[v + 1])];
            Starts = [.. Array.ConvertAll(Variables, v => columns.Starts[v]), columns.Columns.Length];
            Places = columns.Columns;
            Values = columns.Values;
            for (int at = 0; at < Places.Length; at++)
            {
                Places[at] = places[Places[at]];
                Values[at] *= Packed.Weight(Places[at] / block.Size, Places[at] % block.Size);
            }
        }

        public int[] Variables { get; }

        public int[] Starts { get; }

        public int[] Places { get; }

        public double[] Values { get; }
    }

    private sealed class Scratch(int size)
    {
        public double[] Left { get; } = new double[size * size];

        public double[] Right { get; } = new double[size * size];

        public double[] Product { get; } = new double[size * size];

        public int[] Slots { get; } = new int[size];

        public int[] Rows { get; } = new int[size];
    }
}
