using V2RDM.Representability;

namespace V2RDM.Engine;

/// <summary>When a front end should advise on the conditions.</summary>
internal static class Advice
{
    /// <summary>Whether their error is so large that dynamic correlation on top of it misleads.</summary>
    public static bool AreTooWeakForCorrelation(Conditions conditions) => !conditions.IsAccurate;

    /// <summary>Whether their last digits can take far longer than the first.</summary>
    public static bool AreSlowToConverge(Conditions conditions) => conditions.Pace != Pace.Quick;
}
