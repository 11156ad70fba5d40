namespace V2RDM.Calculations;

/// <summary>A way to solve a v2RDM problem.</summary>
internal enum Strategy
{
    /// <summary>The boundary-point method, until it has cost as much as another way would.</summary>
    ImpatientBoundaryPoint,

    /// <summary>The boundary-point method, to the end.</summary>
    BoundaryPoint,

    /// <summary>
    /// The same without symmetry. An iteration costs more, but in orbitals localised on sites far fewer may be needed.
    /// </summary>
    LocalisedBoundaryPoint,

    InteriorPoint,
}

/// <summary>
/// All that the choice of strategies depends on. Costs are in iterations of the boundary-point method.
/// </summary>
/// <param name="Requested">The method that the user asked for.</param>
/// <param name="Preferred">That method, or for <see cref="Method.Auto"/> the one estimated to be faster.</param>
/// <param name="Resumed">The strategy whose state a checkpoint holds, if any.</param>
/// <param name="InteriorCost">The cost of the interior-point method; null if it does not fit in memory.</param>
/// <param name="LocalisedCost">
/// The cost of a localised run; null if it does not fit, or no run has yet shown that the orbitals would localise.
/// </param>
internal sealed record Situation(
    Method Requested,
    Method Preferred,
    Strategy? Resumed = null,
    int? InteriorCost = null,
    int? LocalisedCost = null
)
{
    /// <summary>The cost of the cheapest other way; null if there is none.</summary>
    public int? Patience =>
        (InteriorCost, LocalisedCost) is (int interior, int localised)
            ? Math.Min(interior, localised)
            : InteriorCost ?? LocalisedCost;
}

/// <summary>Which strategies are tried, and in what order. Each runs only if the one before it has stalled.</summary>
internal static class StrategyPlan
{
    public static List<Strategy> For(Situation situation)
    {
        Strategy first = First(situation);
        List<Strategy> plan = [first];
        if (situation.Requested != Method.Auto)
            return plan;

        bool interiorIsOpen = situation.InteriorCost is not null;
        if (interiorIsOpen && first != Strategy.InteriorPoint)
            plan.Add(Strategy.InteriorPoint);
        if (situation.LocalisedCost is { } localisedCost)
        {
            bool interiorIsCheaper = situation.InteriorCost < localisedCost;
            plan.Insert(interiorIsCheaper ? plan.Count : 1, Strategy.LocalisedBoundaryPoint);
        }
        else if (interiorIsOpen)
        {
            plan.Add(Strategy.BoundaryPoint);
        }

        return plan;
    }

    private static Strategy First(Situation situation)
    {
        if (situation.Resumed == Strategy.LocalisedBoundaryPoint)
            return Strategy.LocalisedBoundaryPoint;
        bool auto = situation.Requested == Method.Auto;
        bool followsCheckpoint = auto && situation.InteriorCost is not null && situation.Resumed is not null;
        bool interior = followsCheckpoint
            ? situation.Resumed == Strategy.InteriorPoint
            : situation.Preferred == Method.InteriorPoint;
        if (interior)
            return Strategy.InteriorPoint;
        return auto ? Strategy.ImpatientBoundaryPoint : Strategy.BoundaryPoint;
    }
}
