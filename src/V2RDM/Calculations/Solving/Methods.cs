using V2RDM.Sdp;

namespace V2RDM.Calculations;

/// <summary>Between the public name of a method and the solver's own.</summary>
internal static class Methods
{
    public static Algorithm ToAlgorithm(this Method method) =>
        method switch
        {
            Method.BoundaryPoint => Algorithm.BoundaryPoint,
            Method.InteriorPoint => Algorithm.InteriorPoint,
            _ => Algorithm.Auto,
        };

    public static Method ToMethod(this Algorithm algorithm) =>
        algorithm == Algorithm.InteriorPoint ? Method.InteriorPoint : Method.BoundaryPoint;
}
