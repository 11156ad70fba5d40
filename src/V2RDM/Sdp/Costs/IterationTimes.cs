using V2RDM.Numerics;

namespace V2RDM.Sdp;

/// <summary>
/// The seconds of one iteration of each method. They are those of one core of a fixed machine, so that the choice of
/// method is the same everywhere.
/// </summary>
internal static class IterationTimes
{
    private const double FlopSeconds = 1 / 50e9;

    /// <summary>The unit of <see cref="SchurRowCosts"/>.</summary>
    private const double PlaceSeconds = 1.1e-9;

    /// <summary>The thin products of the structured blocks, most of which are in single precision.</summary>
    private const double TrackerFlopSeconds = 1 / 75e9;

    /// <summary>Beside those, what a row of such a block and a variable cost, with their share of the metric.</summary>
    private const double RowSeconds = 0.25e-6;
    private const double VariableSeconds = 0.6e-6;

    public static double OfBoundaryPoint(DividedShape shape, TrackerSettings trackers)
    {
        double dense = shape.Dense.Sum(DenseSeconds);
        if (shape.Structured.Length == 0)
            return dense;
        double width = shape.TypicalRank + trackers.FurtherVectors + Simd.Line / 2;
        double structured = shape.Structured.Sum(block => StructuredSeconds(block, width));
        return dense + structured + VariableSeconds * shape.Variables;
    }

    public static double OfInteriorPoint(ProgramShape shape)
    {
        double factorisation = Math.Pow(shape.Variables, 3) / 3 * FlopSeconds;
        double substitution = shape.Variables * shape.Variables * 6e-9;
        return factorisation + substitution + shape.Blocks.Sum(block => InteriorSeconds(block, shape.Variables));
    }

    private static double DenseSeconds(BlockShape block)
    {
        double side = block.Side;
        double projection = 2e-6 + side * side * (8e-9 + side * 0.06e-9);
        return projection + block.Packed * 20e-9 + block.Entries * 4e-9;
    }

    private static double StructuredSeconds(BlockShape block, double width)
    {
        double kernels = block.Structure!.KernelWork * width;
        double tracker = 54 * block.Side * width * width;
        return 1e-4 + block.Side * RowSeconds + (kernels + tracker) * TrackerFlopSeconds;
    }

    /// <summary>A row of the Schur matrix takes the quicker of the two ways of <see cref="SchurBlock"/>.</summary>
    private static double InteriorSeconds(BlockShape block, double allVariables)
    {
        double side = block.Side;
        double entries = block.EntriesInElements ?? block.Entries;
        double variables = Math.Min(allVariables, entries);
        double perVariable = entries / Math.Max(variables, 1);
        double touchedRows = Math.Min(side, 2 * perVariable);
        var middleRow = new SchurRowCosts(side, entries / 2, variables / 2);
        double places = Math.Min(
            middleRow.ByProduct(touchedRows),
            middleRow.ByPlaces(1 + perVariable / PairSums.Width)
        );
        double scaling = 30e-6 + side * side * (150e-9 + 50 * side * FlopSeconds);
        return scaling + variables * (0.5e-6 + places * PlaceSeconds);
    }
}
