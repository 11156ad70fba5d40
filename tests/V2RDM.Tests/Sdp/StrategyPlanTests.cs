using V2RDM.Sdp;

namespace V2RDM.Tests.Sdp;

public class StrategyPlanTests
{
    private static readonly Situation Auto = new(Algorithm.Auto, Algorithm.BoundaryPoint);

    [Fact]
    public void ANamedMethodIsTheOnlyOne()
    {
        Assert.Equal(
            [Strategy.BoundaryPoint],
            StrategyPlan.For(new(Algorithm.BoundaryPoint, Algorithm.BoundaryPoint, null, 10, 10))
        );
        Assert.Equal(
            [Strategy.InteriorPoint],
            StrategyPlan.For(new(Algorithm.InteriorPoint, Algorithm.InteriorPoint, Strategy.BoundaryPoint, 10))
        );
    }

    [Fact]
    public void EachSolverGivesWayToTheOther()
    {
        Situation fits = Auto with { InteriorCost = 500 };
        Assert.Equal(
            [Strategy.ImpatientBoundaryPoint, Strategy.InteriorPoint, Strategy.BoundaryPoint],
            StrategyPlan.For(fits)
        );
        Assert.Equal(
            [Strategy.InteriorPoint, Strategy.BoundaryPoint],
            StrategyPlan.For(fits with { Preferred = Algorithm.InteriorPoint })
        );
    }

    [Fact]
    public void TheCheaperOtherWayComesFirst()
    {
        Situation both = Auto with { InteriorCost = 500, AlternativeCost = 900 };
        Assert.True(both.HasOtherWay);
        Assert.Equal(
            [Strategy.ImpatientBoundaryPoint, Strategy.InteriorPoint, Strategy.AlternativeBoundaryPoint],
            StrategyPlan.For(both)
        );
        Assert.Equal(
            [Strategy.ImpatientBoundaryPoint, Strategy.AlternativeBoundaryPoint, Strategy.InteriorPoint],
            StrategyPlan.For(both with { AlternativeCost = 300 })
        );
    }

    [Fact]
    public void WhatDoesNotFitIsLeftOut()
    {
        Assert.False(Auto.HasOtherWay);
        Assert.Equal([Strategy.ImpatientBoundaryPoint], StrategyPlan.For(Auto));
        Assert.Equal(
            [Strategy.ImpatientBoundaryPoint, Strategy.AlternativeBoundaryPoint],
            StrategyPlan.For(Auto with { AlternativeCost = 300 })
        );
    }

    [Fact]
    public void ACheckpointResumesItsOwnStrategy()
    {
        Situation fits = Auto with { InteriorCost = 500 };
        Assert.Equal(Strategy.InteriorPoint, StrategyPlan.For(fits with { Resumed = Strategy.InteriorPoint })[0]);
        Assert.Equal(
            Strategy.AlternativeBoundaryPoint,
            StrategyPlan.For(fits with { Resumed = Strategy.AlternativeBoundaryPoint })[0]
        );
        Assert.Equal(
            Strategy.ImpatientBoundaryPoint,
            StrategyPlan.For(fits with { Preferred = Algorithm.InteriorPoint, Resumed = Strategy.BoundaryPoint })[0]
        );
    }
}
