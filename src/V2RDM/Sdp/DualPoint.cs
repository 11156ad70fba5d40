using V2RDM.Numerics;

namespace V2RDM.Sdp;

/// <summary>
/// What a <see cref="Certificate"/> is made from: a Z for each dense block, which is nearly positive.
/// </summary>
/// <param name="Program">The program, whose objective is already less by tr(Z M) of any structured blocks.</param>
/// <param name="Dual">The stack of packed blocks Z.</param>
/// <param name="Lowest">For each block, a number that its lowest eigenvalue is not below.</param>
internal sealed record DualPoint(SemidefiniteProgram Program, double[] Dual, double[] Lowest)
{
    /// <summary>The blocks that the program sets to zero by further equalities, if it does.</summary>
    public VanishingBlocks? Vanishing { get; init; }

    public double LowerBound() => Certificate.LowerBound(Program, Dual, Lowest);

    /// <summary>
    /// The positive point with the same bound. Each group of blocks gets the multiple of the identity that
    /// the certificate has paid for.
    /// </summary>
    public DualPoint MadePositive()
    {
        if (Vanishing is not null)
            return Vanishing.Absorb(this).MadePositive();
        double[] deficits = Certificate.Deficits(Program, Lowest);
        double[] shifted = [.. Dual];
        foreach ((int k, Block block) in Program.Blocks.Index())
        {
            Span<double> z = Program.Part(shifted, k);
            for (int i = 0; i < block.Size; i++)
                z[Packed.Index(block.Size, i, i)] -= block.Copies * deficits[block.TraceGroup];
        }

        return new(Program, shifted, new double[Lowest.Length]);
    }

    /// <inheritdoc cref="Certificate.Gradient"/>
    public double[] Gradient() => Certificate.Gradient(Program, Dual);

    /// <summary>R with Z = R Rᵀ, for one block. What rounding has made of a zero eigenvalue is left out.</summary>
    public Matrix Factor(int block)
    {
        const double Rounding = 1e-16;
        int size = Program.Blocks[block].Size;
        (double[] values, Matrix vectors) = Eigensolver.Decompose(Packed.ToMatrix(Program.Part(Dual, block), size));
        double least = Math.Max(0, Rounding * values[^1]);
        int rank = values.Count(value => value > least);
        for (int i = size - rank; i < size; i++)
            Vectors.Scale(Math.Sqrt(values[i]), vectors.Row(i), vectors.Row(i));
        return vectors.RowRange(size - rank, rank).Transposed.Copy();
    }
}
