namespace V2RDM.Sdp;

/// <summary>What can be known of a program before it is built, and suffices to estimate its cost.</summary>
/// <param name="Variables">Their number.</param>
/// <param name="Blocks">The blocks, largest first.</param>
internal sealed record ProgramShape(double Variables, BlockShape[] Blocks)
{
    /// <summary>The iterations of the boundary-point method, with all blocks dense.</summary>
    public IterationGuess Iterations { get; init; } = IterationGuess.Usual;

    /// <summary>Null if no block can be structured.</summary>
    public LowRankShape? LowRank { get; init; }

    /// <summary>The entries of the equalities, with those that fill in when they are factorised.</summary>
    public double EqualityElements { get; init; }

    /// <summary>There may be more <see cref="Elements"/> than variables.</summary>
    public double ElementsPerVariable { get; init; } = 1;

    /// <summary>What the process holds beside the program and its solver.</summary>
    public double OtherBytes { get; init; }

    public static ProgramShape Of(SemidefiniteProgram program)
    {
        BlockShape ShapeOf(Block block) => new(block.Size, block.Entries.EntryCount);
        double filled = program.Equalities.PieceSizes.Sum(size => (double)size * size);
        return new(program.VariableCount, Array.ConvertAll(program.Blocks, ShapeOf))
        {
            EqualityElements = program.Equalities.Rows.EntryCount + filled,
        };
    }
}

/// <summary>One block.</summary>
/// <param name="Side">Its side.</param>
/// <param name="Entries">Those of its rows of L, if it is formed.</param>
internal sealed record BlockShape(int Side, double Entries)
{
    /// <summary>Null if it must be formed.</summary>
    public StructureShape? Structure { get; init; }

    /// <summary>Its entries in the <see cref="ElementForm"/>, if that has fewer.</summary>
    public double? EntriesInElements { get; init; }

    public double Packed => Side * (Side + 1.0) / 2;
}

/// <summary>One block as a <see cref="StructuredBlock"/>.</summary>
/// <param name="KernelWork">The operations of its kernels for one column of a thin matrix.</param>
/// <param name="BorderElements">Its side times the rows of its border.</param>
internal sealed record StructureShape(double KernelWork, double BorderElements);

/// <summary>What the structured blocks have in common.</summary>
/// <param name="AmpleRank">A rank that the dual of one seldom passes.</param>
/// <param name="TotalRank">About the sum of the ranks of all.</param>
/// <param name="Iterations">Those of the boundary-point method.</param>
internal sealed record LowRankShape(double AmpleRank, double TotalRank, IterationGuess Iterations)
{
    /// <summary>What a rank may reach if the optimum has far larger null spaces than usual; otherwise 0.</summary>
    public required double DegenerateRank { get; init; }

    /// <summary>Those of all kernels, packed.</summary>
    public required double KernelElements { get; init; }

    /// <summary>The variables in an element of a kernel or a border.</summary>
    public required double EntriesPerElement { get; init; }

    /// <summary>Those of LᵀL that are not zero.</summary>
    public required double NormalElements { get; init; }
}

/// <summary>The iterations of a typical run.</summary>
/// <param name="Count">Their number.</param>
/// <param name="Digits">The tolerance for which that holds, as a negative power of ten.</param>
/// <param name="Growth">The factor by which each further digit multiplies it.</param>
internal sealed record IterationGuess(double Count, double Digits, double Growth)
{
    public static IterationGuess Usual { get; } = new(Count: 300, Digits: 6, Growth: 2.5);

    /// <summary>A looser tolerance saves no more digits than this.</summary>
    public double MostSaved { get; init; } = double.PositiveInfinity;

    public double To(double tolerance)
    {
        double furtherDigits = Math.Max(-Math.Log10(tolerance) - Digits, -MostSaved);
        return Count * Math.Pow(Growth, furtherDigits);
    }
}
