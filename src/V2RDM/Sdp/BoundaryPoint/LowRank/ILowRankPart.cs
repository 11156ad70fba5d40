namespace V2RDM.Sdp;

/// <summary>The part of the iterate in the structured blocks, whatever the precision of its trackers.</summary>
internal interface ILowRankPart : IIteratePart, IAcceleratedPart
{
    /// <summary>The image of the newest Z, in double precision.</summary>
    DualImage PreciseImage();
}
