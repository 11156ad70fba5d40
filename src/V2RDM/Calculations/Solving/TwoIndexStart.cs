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
    public static SolverState? For(RdmModel model, PreparedProblem problem, RunLimits limits, WorkerTeam team)
    {
        BlockLayout[] layouts = model.Plan.Layouts;
        if (!Array.Exists(layouts, layout => layout.Condition.Anticommutator) || problem.Options.Conditions.Order > 2)
            return null;
        if (problem.Options.MaxIterations - limits.Iterations < 2 * MostIterations)
            return null;
        var rough = new RdmModel(
            new ModelPlan(problem.Input, problem.Symmetry.Labels, problem.Plan.Spin, Conditions.DQG),
            team
        );
        var orbitals = new WorkingOrbitals(rough, problem.Adapted, team);
        SemidefiniteProgram small = orbitals.Program();
        SemidefiniteProgram large = model.Program(problem.Adapted, team);
        using var solver = new BoundaryPoint(small, Tolerance, orbitals, null, limits, team);
        Status status = solver.Run(MostIterations) ?? Status.IterationLimit;
        SolverState reached = new();
        SolverState start = new();
        solver.Exchange(reached, whole: false);
        orbitals.Exchange(start);
        double[] x = solver.Certify(status, tighten: false).X;
        double[] point = start.Arrays["point"] = new double[Simd.RoundUp(large.PackedLength, Anderson.Segment)];

        // Both plans are sorted stably by size, so the blocks that they share come in the same order.
        for (int k = 0, shared = 0; k < layouts.Length; k++)
        {
            if (layouts[k].Condition.Anticommutator)
            {
                large.Blocks[k].Entries.Multiply(x, large.Part(point, k));
                new BlockMetric(large.Blocks[k]).Exchange(start, k);
                continue;
            }

            small.Part(reached.Arrays["point"], shared).CopyTo(large.Part(point, k));
            start.Arrays[$"metric_{k}"] = reached.Arrays[$"metric_{shared++}"];
        }

        return new(start.Arrays);
    }
}
