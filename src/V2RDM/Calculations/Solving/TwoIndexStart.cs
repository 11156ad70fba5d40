using V2RDM.Numerics;
using V2RDM.Representability;
using V2RDM.Sdp;

namespace V2RDM.Calculations;

/// <summary>
/// A start for the boundary-point method with T1 or T2: the rough DQG solution, whose iterations cost next to nothing
/// by comparison. D, Q and G keep their point and metric; the other blocks start at their values, with no dual.
/// </summary>
internal static class TwoIndexStart
{
    private const double Tolerance = 1e-3;
    private const int MostIterations = 200;

    /// <summary>Null if the conditions have no three-index part, or the iteration limit leaves no room.</summary>
    public static BoundaryPointStage? For(
        RdmModel model,
        PreparedProblem problem,
        BestBound bound,
        RunLimits limits,
        WorkerTeam team
    )
    {
        bool hasThreeIndexPart = Array.Exists(model.Plan.Layouts, layout => layout.Condition.Anticommutator);
        if (!hasThreeIndexPart || problem.Options.Conditions.Order > 2)
            return null;

        // Structured blocks cannot do without: they keep the orbitals, and their first duals would have a large rank.
        int left = limits.IterationsLeft;
        int needed = model.Constraints.Structured is null ? 2 * MostIterations : 3;
        if (left < needed)
            return null;

        var plan = new ModelPlan(problem.Input, problem.Plan.Sites, problem.Plan.Spin, Conditions.DQG);
        var orbitals = new WorkingOrbitals(new RdmModel(plan, team), problem.Adapted, team);
        SemidefiniteProgram small = orbitals.Program();

        // A bound under fewer conditions holds under all of them.
        var goal = new Goal(Tolerance, bound, NeedsProof: false);
        using var solver = new BoundaryPoint(small, goal, orbitals, null, limits, team);
        Status status = solver.Run(Math.Min(MostIterations, left / 3)) ?? Status.IterationLimit;
        BoundaryPointState reached = solver.SaveStart();
        double[] x = solver.Finish(status, tighten: false).X;
        return new(orbitals.Save(), Extend(reached, x, small, model));
    }

    private static BoundaryPointState Extend(
        BoundaryPointState reached,
        double[] x,
        SemidefiniteProgram small,
        RdmModel model
    )
    {
        SemidefiniteProgram large = model.Constraints;
        var point = new double[BlockStack.PaddedLength(large.PackedLength)];
        var metrics = new MetricState[large.Blocks.Length];

        // Both plans are sorted stably by size, so the blocks that they share come in the same order.
        int shared = 0;
        for (int k = 0; k < metrics.Length; k++)
        {
            if (model.DenseLayouts[k].Condition.Anticommutator)
            {
                large.Blocks[k].Entries.Multiply(x, large.Part(point, k));
                metrics[k] = new RowMetric(large.Blocks[k].Size, Tuning.Balance).Save();
            }
            else
            {
                small.Part(reached.Point, shared).CopyTo(large.Part(point, k));
                metrics[k] = reached.Metrics[shared];
                shared++;
            }
        }

        return new(point, metrics) { LowRank = large.Structured is null ? null : new(x, []) };
    }
}
