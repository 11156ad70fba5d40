using static V2RDM.Calculations.Strategy;

namespace V2RDM.Tests.Calculations;

public class StrategyPlanTests
{
    private static readonly Situation Auto = new(Method.Auto, Method.BoundaryPoint);

    [Fact]
    public void ANamedMethodIsTheOnlyOne()
    {
        Assert.Equal([BoundaryPoint], StrategyPlan.For(new(Method.BoundaryPoint, Method.BoundaryPoint, null, 10, 10)));
        Assert.Equal(
            [InteriorPoint],
            StrategyPlan.For(new(Method.InteriorPoint, Method.InteriorPoint, BoundaryPoint, 10))
        );
    }

    [Fact]
    public void EachSolverGivesWayToTheOther()
    {
        Situation fits = Auto with { InteriorCost = 500 };
        Assert.Equal([ImpatientBoundaryPoint, InteriorPoint, BoundaryPoint], StrategyPlan.For(fits));
        Assert.Equal([InteriorPoint, BoundaryPoint], StrategyPlan.For(fits with { Preferred = Method.InteriorPoint }));
    }

    [Fact]
    public void TheCheaperOtherWayComesFirst()
    {
        Situation both = Auto with { InteriorCost = 500, LocalisedCost = 900 };
        Assert.Equal(500, both.Patience);
        Assert.Equal([ImpatientBoundaryPoint, InteriorPoint, LocalisedBoundaryPoint], StrategyPlan.For(both));
        Assert.Equal(
            [ImpatientBoundaryPoint, LocalisedBoundaryPoint, InteriorPoint],
            StrategyPlan.For(both with { LocalisedCost = 300 })
        );
    }

    [Fact]
    public void WhatDoesNotFitIsLeftOut()
    {
        Assert.Null(Auto.Patience);
        Assert.Equal([ImpatientBoundaryPoint], StrategyPlan.For(Auto));
        Assert.Equal(
            [ImpatientBoundaryPoint, LocalisedBoundaryPoint],
            StrategyPlan.For(Auto with { LocalisedCost = 300 })
        );
    }

    [Fact]
    public void ACheckpointResumesItsOwnStrategy()
    {
        Situation fits = Auto with { InteriorCost = 500 };
        Assert.Equal(InteriorPoint, StrategyPlan.For(fits with { Resumed = InteriorPoint })[0]);
        Assert.Equal(LocalisedBoundaryPoint, StrategyPlan.For(fits with { Resumed = LocalisedBoundaryPoint })[0]);
        Assert.Equal(
            ImpatientBoundaryPoint,
            StrategyPlan.For(fits with { Preferred = Method.InteriorPoint, Resumed = BoundaryPoint })[0]
        );
    }
}
