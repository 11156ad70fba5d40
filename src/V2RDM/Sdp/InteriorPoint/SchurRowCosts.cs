using V2RDM.Numerics;

namespace V2RDM.Sdp;

/// <summary>
/// What the two ways of a <see cref="SchurBlock"/> cost for one row, in the time that <see cref="PairSums"/> takes for
/// one place.
/// </summary>
/// <param name="Side">That of the block.</param>
/// <param name="LaterEntries">The entries of the row's own matrix A, and of all later ones.</param>
/// <param name="LaterElements">The number of those matrices.</param>
internal readonly record struct SchurRowCosts(double Side, double LaterEntries, double LaterElements)
{
    private const double Run = 5;
    private const double RowOfPairs = 8;
    private const double Lookup = 0.5;
    private const double Operation = 1.0 / 75;
    private const double OperationsToStore = 6;

    /// <param name="passes">One for each <see cref="PairSums.Width"/> entries of A.</param>
    public double ByPlaces(double passes) => passes * (LaterEntries + Run * LaterElements + RowOfPairs * Side);

    /// <param name="touchedRows">The rows in which A has entries.</param>
    public double ByProduct(double touchedRows)
    {
        double operations = (touchedRows + OperationsToStore) * Side * Side;
        return Operation * operations + Lookup * LaterEntries;
    }
}
