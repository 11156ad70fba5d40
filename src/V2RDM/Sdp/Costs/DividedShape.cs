using V2RDM.Numerics;

namespace V2RDM.Sdp;

/// <summary>A shape whose blocks are divided into those that a method forms, and those that it does not.</summary>
internal sealed class DividedShape
{
    /// <param name="whole">The shape.</param>
    /// <param name="structured">How many of the blocks that allow it, the largest first, are never formed.</param>
    public DividedShape(ProgramShape whole, int structured)
    {
        Whole = whole;
        Structured = [.. whole.Blocks.Where(block => block.Structure is not null).Take(structured)];
        Dense = [.. whole.Blocks.Except<BlockShape>(Structured, ReferenceEqualityComparer.Instance)];
        Packed = Dense.Sum(block => block.Packed);
        Entries = Dense.Sum(block => block.Entries);
    }

    public ProgramShape Whole { get; }

    public BlockShape[] Dense { get; }

    public BlockShape[] Structured { get; }

    public double Variables => Whole.Variables;

    /// <summary>That of the program's <see cref="Elements"/>.</summary>
    public double ElementCount => Whole.ElementsPerVariable * Whole.Variables;

    /// <summary>The packed elements of the dense blocks, which are the rows of L.</summary>
    public double Packed { get; }

    /// <summary>The entries of those rows.</summary>
    public double Entries { get; }

    /// <summary>Of a dense block.</summary>
    public double LargestSide => Dense.Length == 0 ? 0 : Dense[0].Side;

    /// <summary>Of the dual of a structured block.</summary>
    public double TypicalRank => Math.Min(Whole.LowRank!.AmpleRank, Whole.LowRank.TotalRank / Structured.Length);

    /// <summary>Of all structured blocks together.</summary>
    public double StructuredRows => Structured.Sum(block => (double)block.Side);

    /// <summary>The elements of their kernels and borders.</summary>
    public double StructuredElements =>
        Structured.Length == 0
            ? 0
            : Whole.LowRank!.KernelElements + Structured.Sum(block => block.Structure!.BorderElements);

    /// <summary>The entries of those.</summary>
    public double StructuredEntries => StructuredElements * (Whole.LowRank?.EntriesPerElement ?? 0);

    /// <inheritdoc cref="LowRankShape.NormalElements"/>
    public double NormalElements => Structured.Length == 0 ? 0 : Whole.LowRank!.NormalElements;

    /// <summary>
    /// Early iterates and cooled ones have about twice the typical rank, or the limit after it has grown once.
    /// </summary>
    public double PeakRank(TrackerSettings trackers)
    {
        LowRankShape ranks = Whole.LowRank!;
        double usual = Math.Max(trackers.FirstRankLimit + Simd.Line, Math.Min(ranks.AmpleRank, 2 * TypicalRank));
        return Math.Max(usual, Math.Min(ranks.DegenerateRank, Structured[0].Side));
    }

    /// <summary>Whether every array can be indexed by a 32-bit number.</summary>
    public bool IsAddressable => Math.Max(Packed, Entries) < int.MaxValue / 2;
}
