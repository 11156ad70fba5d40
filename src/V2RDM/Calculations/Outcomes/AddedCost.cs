namespace V2RDM.Calculations;

/// <summary>What a workflow is estimated to add to the peak memory and the wall time of one solve.</summary>
internal readonly record struct AddedCost(double Bytes, double Seconds)
{
    public static AddedCost operator +(AddedCost a, AddedCost b) => new(a.Bytes + b.Bytes, a.Seconds + b.Seconds);
}
