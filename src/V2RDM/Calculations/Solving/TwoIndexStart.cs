using V2RDM.Numerics;
using V2RDM.Representability;
using V2RDM.Sdp;

namespace V2RDM.Calculations;

/// <summary>
/// The rough DQG solution that precedes stronger conditions, and costs next to nothing by comparison. Its bound holds
/// for them too, so a run that is stopped has at least that. Its point starts the boundary-point method with T1 or T2:
/// D, Q and G keep their point and metric, and the other blocks start at their values, with no dual.
/// </summary>
internal sealed class TwoIndexStart
{
    private const double Tolerance = 1e-3;
    private const int MostIterations = 200;

    private readonly WorkingOrbitals orbitals;
    private readonly SemidefiniteProgram small;
    private readonly BoundaryPointState reached;
    private readonly double[] x;

    private TwoIndexStart(PreparedProblem problem, Goal goal, int iterations, RunLimits limits, WorkerTeam team)
    {
        var plan = new ModelPlan(problem.Input, problem.Plan.Sites, problem.Plan.Spin, Conditions.DQG);
        orbitals = new WorkingOrbitals(new RdmModel(plan, team), problem.Adapted, team);
        small = orbitals.Program();
        var rough = new Goal(Tolerance, goal.Bound, NeedsProof: false);
        using var solver = new BoundaryPoint(small, rough, problem.Options.Solver, orbitals, null, limits, team);
        Status status = solver.Run(iterations) ?? Status.IterationLimit;
        reached = solver.SaveStart();
        HasOfferedBound = goal.NeedsProof && iterations == MostIterations;
        x = solver.Finish(status, tighten: HasOfferedBound).X;
    }

    /// <summary>Whether it had the iterations for a bound that is about DQG's.</summary>
    public bool HasOfferedBound { get; }

    /// <summary>Null if the conditions have no three-index part, or the iteration limit leaves no room.</summary>
    public static TwoIndexStart? For(PreparedProblem problem, Goal goal, RunLimits limits, WorkerTeam team)
    {
        if (!problem.Options.Conditions.StartsFromDqg)
            return null;

        // Structured blocks cannot do without: they keep the orbitals, and their first duals would have a large rank.
        int left = limits.IterationsLeft;
        int needed = problem.Cost.StructuredBlocks == 0 ? 2 * MostIterations : 3;
        return left < needed ? null : new(problem, goal, Math.Min(MostIterations, left / 3), limits, team);
    }

    /// <summary>For a run that has no use for the point. These iterations are not counted, and heed only the clock.</summary>
    public static void OfferBound(PreparedProblem problem, Goal goal, RunLimits limits, WorkerTeam team)
    {
        if (!goal.NeedsProof || !problem.Options.Conditions.IsStrongerThanDqg)
            return;
        _ = new TwoIndexStart(problem, goal, MostIterations, limits.Uncounted(), team);
        limits.Lap(Phase.Certificate);
    }

    /// <summary>The start for the model of all conditions.</summary>
    public BoundaryPointStage ExtendTo(RdmModel model)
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
                metrics[k] = MetricState.Identity(large.Blocks[k].Size);
            }
            else
            {
                small.Part(reached.Point, shared).CopyTo(large.Part(point, k));
                metrics[k] = reached.Metrics[shared];
                shared++;
            }
        }

        LowRankState? lowRank = large.Structured is null ? null : new(x, []);
        return new(orbitals.Save(), new(point, metrics) { LowRank = lowRank });
    }
}
