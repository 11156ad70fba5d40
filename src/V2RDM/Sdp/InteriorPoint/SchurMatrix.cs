using V2RDM.Numerics;

namespace V2RDM.Sdp;

/// <summary>
/// The matrix Σ tr(A_i W A_j W) of an interior-point step, built from the sparse constraint matrices A_i.
/// </summary>
internal sealed class SchurMatrix
{
    private const int ElementsPerItem = 8;

    private readonly ReducedProgram program;
    private readonly WorkerTeam team;
    private readonly Elements elements;
    private readonly SchurBlock[] blocks;
    private readonly SchurBlock.Scratch?[] scratch;

    /// <summary>Each worker's combination of rows of the matrix over the elements.</summary>
    private readonly double[]?[] mixedRows;

    /// <summary>How each free variable moves the variables, and the elements.</summary>
    private readonly SparseRows byFree;
    private readonly SparseRows directions;

    /// <summary>The matrix over the elements.</summary>
    private readonly Matrix full;

    public SchurMatrix(ReducedProgram program, WorkerTeam team)
    {
        this.program = program;
        this.team = team;
        scratch = new SchurBlock.Scratch?[team.Size];
        mixedRows = new double[]?[team.Size];
        ElementForm? form = program.Original.InElements?.Invoke();
        elements = form?.Elements ?? new(program.Original.VariableCount);
        blocks = new SchurBlock[program.Blocks.Length];
        void Prepare(int k, int worker)
        {
            ReducedBlock block = program.Blocks[k];
            SparseRows rows = form?.EntriesOf(block.Index).Select(block.Positions) ?? block.Entries;
            blocks[k] = new(block.Size, rows, elements.Count);
        }

        team.For(blocks.Length, Prepare);
        byFree = program.Substitution.Transposed(program.FreeCount);
        directions = elements.ByVariable is { } map ? byFree.Times(map) : byFree;
        full = new Matrix(elements.Count, elements.Count);
        Factor = new Matrix(program.FreeCount, program.FreeCount);
    }

    /// <summary>The Cholesky factor over the free variables.</summary>
    public Matrix Factor { get; }

    /// <summary>
    /// The matrix and its factor, the blocks by element, and each worker's squares.
    /// </summary>
    public static double Bytes(DividedShape shape, int threads)
    {
        double matrices = sizeof(double) * (Math.Pow(shape.ElementCount, 2) + Math.Pow(shape.Variables, 2));
        double scratch = threads * 3 * sizeof(double) * Math.Pow(shape.LargestSide, 2);
        return matrices + SchurBlock.Bytes(1.5 * shape.Entries) + scratch;
    }

    /// <param name="weights">The scaling matrix W of each block.</param>
    /// <param name="shift">The share by which the diagonal is raised.</param>
    public void Factorise(Matrix[] weights, double shift = 1e-15)
    {
        Array.Clear(full.Data);
        for (int k = 0; k < blocks.Length; k++)
            AddBlock(blocks[k], weights[k]);
        Mirror();
        team.For(Factor.Rows, Substitute);

        // Near the optimum the matrix is singular to rounding. An unknown whose pivot is lost then takes no step.
        var floors = new double[Factor.Rows];
        for (int i = 0; i < floors.Length; i++)
        {
            Factor[i, i] *= 1 + shift;
            floors[i] = 1e-16 * Factor[i, i];
        }

        Cholesky.TryFactor(Factor, team, floors);
    }

    /// <summary>Row i of (P N)ᵀ H (P N), where the variables are x₀ + N y, and P makes the elements of them.</summary>
    private void Substitute(int i, int worker)
    {
        double[] row = mixedRows[worker] ??= new double[full.Rows];
        Array.Clear(row);
        for (int at = directions.Starts[i]; at < directions.Starts[i + 1]; at++)
            Vectors.AddScaled(directions.Values[at], full.Row(directions.Columns[at]), row);
        byFree.Multiply(elements.ToVariables(row, WorkerTeam.Serial), Factor.Row(i));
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

    private void AddBlock(SchurBlock block, Matrix weight)
    {
        void AddRows(int item, int worker)
        {
            SchurBlock.Scratch own = scratch[worker] ??= new(program.Original.LargestBlock);
            int end = Math.Min(block.Elements.Length, (item + 1) * ElementsPerItem);
            for (int i = item * ElementsPerItem; i < end; i++)
                block.AddRow(i, weight, full.Row(block.Elements[i]), own);
        }

        team.For(Simd.CountParts(block.Elements.Length, ElementsPerItem), AddRows);
    }
}
