namespace V2RDM.Sdp;

/// <summary>The part of the iterate in the structured blocks, whatever the precision of its trackers.</summary>
internal interface ILowRankPart : IIteratePart, IAcceleratedPart
{
    /// <summary>The norm of the newest Z of the structured blocks, in the metric.</summary>
    double DualNorm { get; }

    /// <summary>LᵀL of these blocks, in the present metric.</summary>
    Stiffness Stiffness();

    /// <summary>Minus the gradient of their ½|Lx + l − (2M − s)|², for the last projection.</summary>
    double[] ForceAt(double[] x);

    /// <summary>The image of the newest Z, in double precision and by the variables of the program.</summary>
    DualImage PreciseImage();

    /// <summary>For each block, the R of that Z = R Rᵀ, outside the metric.</summary>
    Matrix[] PlainFactors();

    /// <summary>Spends one more step of the trackers on the next projection.</summary>
    void SharpenNextProjection();

    /// <summary>The factor by which the present scales magnify the error of a projection on its way into f.</summary>
    double Magnification();
}
