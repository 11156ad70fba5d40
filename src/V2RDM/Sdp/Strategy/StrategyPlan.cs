namespace V2RDM.Sdp;

/// <summary>A way to solve a program.</summary>
internal enum Strategy
{
    /// <summary>The boundary-point method, until another way is likely to be cheaper than going on.</summary>
    ImpatientBoundaryPoint,

    /// <summary>The boundary-point method, to the end.</summary>
    BoundaryPoint,

    /// <summary>The same on the <see cref="IProgramSource{TForm}.Alternative"/>.</summary>
    AlternativeBoundaryPoint,

    InteriorPoint,
}

/// <summary>
/// All that the choice of strategies depends on. Costs are in iterations of the boundary-point method.
/// </summary>
/// <param name="Requested">The method that the user asked for.</param>
/// <param name="Preferred">That method, or for <see cref="Algorithm.Auto"/> the one estimated to be faster.</param>
/// <param name="Resumed">The strategy whose state a checkpoint holds, if any.</param>
/// <param name="InteriorCost">The cost of the interior-point method; null if it does not fit in memory.</param>
/// <param name="AlternativeCost">
/// The cost of the alternative; null if it does not fit, or no run has yet spoken for it.
/// </param>
internal sealed record Situation(
    Algorithm Requested,
    Algorithm Preferred,
    Strategy? Resumed = null,
    int? InteriorCost = null,
    int? AlternativeCost = null
)
{
    public bool HasOtherWay => InteriorCost is not null || AlternativeCost is not null;
}

/// <summary>Which strategies are tried, and in what order. Each runs only if the one before it has stalled.</summary>
internal static class StrategyPlan
{
    public static List<Strategy> For(Situation situation)
    {
        Strategy first = First(situation);
        List<Strategy> plan = [first];
        if (situation.Requested != Algorithm.Auto)
            return plan;

        bool interiorIsOpen = situation.InteriorCost is not null;
        if (interiorIsOpen && first != Strategy.InteriorPoint)
            plan.Add(Strategy.InteriorPoint);
        if (situation.AlternativeCost is { } alternativeCost)
        {
            bool interiorIsCheaper = situation.InteriorCost < alternativeCost;
            plan.Insert(interiorIsCheaper ? plan.Count : 1, Strategy.AlternativeBoundaryPoint);
        }
        else if (interiorIsOpen)
        {
            plan.Add(Strategy.BoundaryPoint);
        }

        return plan;
    }

    private static Strategy First(Situation situation)
    {
        if (situation.Resumed == Strategy.AlternativeBoundaryPoint)
            return Strategy.AlternativeBoundaryPoint;
        bool auto = situation.Requested == Algorithm.Auto;
        bool followsCheckpoint = auto && situation.InteriorCost is not null && situation.Resumed is not null;
        bool interior = followsCheckpoint
            ? situation.Resumed == Strategy.InteriorPoint
            : situation.Preferred == Algorithm.InteriorPoint;
        if (interior)
            return Strategy.InteriorPoint;
        return auto ? Strategy.ImpatientBoundaryPoint : Strategy.BoundaryPoint;
    }
}
