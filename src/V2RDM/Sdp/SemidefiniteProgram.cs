using V2RDM.Numerics;

namespace V2RDM.Sdp;

/// <summary>A symmetric matrix that is affine in the variables and must be positive semidefinite.</summary>
/// <param name="Size">Its side.</param>
/// <param name="Entries">One row for each entry of its <see cref="Packed"/> form.</param>
/// <param name="TraceGroup">Blocks of one group have traces whose sum the equalities fix.</param>
/// <param name="Centring">
/// For each row, another row whose multiple may be subtracted from it to expose a small variance, or −1.
/// That changes no solution, only the conditioning.
/// </param>
internal sealed record Block(int Size, SparseRows Entries, int TraceGroup, int[] Centring)
{
    /// <summary>By this, a <see cref="Start"/> finds the same block in another program.</summary>
    public required string Name { get; init; }

    /// <summary>
    /// How often it counts in the sum of its group's traces: it stands for so many equivalent blocks.
    /// </summary>
    public int Copies { get; init; } = 1;
}

/// <summary>
/// Minimise Constant + Objective · x, where every equality is zero and every block is positive semidefinite.
/// </summary>
internal sealed record SemidefiniteProgram
{
    /// <param name="blocks">The blocks.</param>
    /// <param name="equalities">The equalities.</param>
    /// <param name="radius">A bound on the Euclidean norm of every feasible x.</param>
    public SemidefiniteProgram(Block[] blocks, Equalities equalities, double radius)
    {
        Blocks = blocks;
        Equalities = equalities;
        Radius = radius;
        Objective = new double[equalities.VariableCount];
        Offsets = new int[blocks.Length + 1];
        for (int k = 0; k < blocks.Length; k++)
            Offsets[k + 1] = checked(Offsets[k] + Packed.Length(blocks[k].Size));
    }

    /// <summary>The blocks, largest first.</summary>
    public Block[] Blocks { get; }

    public Equalities Equalities { get; }

    public double Radius { get; }

    public double[] Objective { get; init; }

    public double Constant { get; init; }

    /// <summary>Where each block starts in the stack of all packed blocks, and where the last one ends.</summary>
    public int[] Offsets { get; }

    public int VariableCount => Objective.Length;

    public int PackedLength => Offsets[^1];

    public int LargestBlock => Blocks.Length == 0 ? 0 : Blocks[0].Size;

    /// <summary>
    /// Further blocks, which only the boundary-point method can handle. Nothing else here counts them.
    /// </summary>
    public StructuredBlocks? Structured { get; init; }

    /// <summary>Makes a sparser form of the dense blocks; null if there is none.</summary>
    public Func<ElementForm>? InElements { get; init; }

    public static double Bytes(DividedShape shape)
    {
        double blocks = SparseRows.Bytes(shape.Packed, shape.Entries);
        double objective = sizeof(double) * shape.Variables;
        return blocks + objective + Equalities.Bytes(shape.Whole) + StructuredBlocks.Bytes(shape);
    }

    /// <summary>One block's part of a stack of packed blocks.</summary>
    public Span<double> Part(double[] stack, int block) =>
        stack.AsSpan(Offsets[block], Offsets[block + 1] - Offsets[block]);

    public double Value(ReadOnlySpan<double> x) => Constant + Vectors.Dot(Objective, x);
}
