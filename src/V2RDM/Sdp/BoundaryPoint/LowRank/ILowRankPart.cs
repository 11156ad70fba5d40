namespace V2RDM.Sdp;

/// <summary>The part of the iterate in the structured blocks, whatever the precision of its trackers.</summary>
internal interface ILowRankPart : IIteratePart, IAcceleratedPart
{
    /// <summary>Gives the trackers one more step in the next projection.</summary>
    void SharpenNextProjection();

    /// <summary>The image of the newest Z, in double precision.</summary>
    DualImage PreciseImage();

    /// <summary>The factor by which the present scales magnify the trackers' rounding on its way into the residual.</summary>
    double Magnification();
}
