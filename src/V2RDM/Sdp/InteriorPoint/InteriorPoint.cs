using V2RDM.Numerics;

namespace V2RDM.Sdp;

/// <summary>
/// The infeasible primal-dual path-following method, with Nesterov-Todd scaling and Mehrotra's corrector (Todd, Toh
/// and Tütüncü). It needs about twenty iterations for any accuracy, each with a dense matrix as wide as x.
/// </summary>
internal sealed class InteriorPoint : IDisposable
{
    /// <summary>Iterations without a better point after which rounding is taken to have won.</summary>
    private const int Patience = 6;

    private readonly ReducedProgram program;
    private readonly WorkerTeam team;
    private readonly RunLimits limits;
    private readonly Cone cone;
    private readonly SchurMatrix schur;
    private readonly InteriorBlock[] blocks;
    private readonly double[] y;

    public InteriorPoint(SemidefiniteProgram original, RunLimits limits, WorkerTeam team)
    {
        this.limits = limits;
        this.team = team;
        program = new ReducedProgram(original, team);
        cone = new Cone(original, team);
        schur = new SchurMatrix(program, team);
        y = new double[program.FreeCount];

        // Z is an energy: start it at the size of the objective that the equalities leave, so that units do not matter.
        double[] gradient = [.. original.Objective];
        program.Original.Equalities.Project(gradient, constantWeight: 0);
        double dualStart = Math.Max(Vectors.MaxAbs(gradient), 1e-8);
        blocks = Array.ConvertAll(program.Blocks, block => new InteriorBlock(block, dualStart));
        limits.Lap(Phase.Setup);
    }

    /// <summary>Called between iterations, when <see cref="Exchange"/> may be used to save.</summary>
    public Action? AfterIteration { get; set; }

    /// <summary>Saves or restores the point.</summary>
    public void Exchange(SolverState state)
    {
        state.Exchange("free_variables", y);
        foreach (InteriorBlock block in blocks)
        {
            state.Exchange(FormattableString.Invariant($"primal_{block.Block.Index}"), block.S);
            state.Exchange(FormattableString.Invariant($"dual_{block.Block.Index}"), block.Z);
        }
    }

    public Solution Solve(double tolerance)
    {
        Solution? best = null;
        double leastError = double.PositiveInfinity;
        int sinceBest = 0;
        var bestDual = new double[program.Original.PackedLength];
        Status? status = null;
        while (status is null)
        {
            double[] x = program.Expand(y);
            double[] dualResidual = Adjoint(block => block.Z);
            Vectors.MultiplyAdd(-1, dualResidual, program.Objective, dualResidual);
            team.For(blocks.Length, (k, _) => blocks[k].Measure(x));

            // The duality gap, and what each infeasibility can be worth against the other side's solution.
            double gap = blocks.Sum(block => Vectors.Dot(block.S, block.Z));
            double primal = program.Original.Value(x);
            double dual =
                primal - gap - blocks.Sum(block => Vectors.Dot(block.Residual, block.Z)) - Vectors.Dot(dualResidual, y);
            double error =
                gap
                + blocks.Sum(block => Vectors.Norm(block.Residual) * Vectors.Norm(block.Z))
                + Vectors.Norm(dualResidual) * Math.Max(1, Vectors.Norm(y));
            if (y.Length == 0)
            {
                dual = primal;
                error = 0;
            }

            limits.Report(primal, dual, error);
            if (error < leastError || best is null)
            {
                best = new(Status.Converged, x, primal, dual, 0);
                leastError = error;
                sinceBest = 0;
                if (y.Length > 0)
                    Embed(bestDual);
            }

            status =
                error <= tolerance / 2
                    ? Status.Converged
                    : limits.Exhausted()
                        ?? (++sinceBest > Patience || !TryStep(dualResidual, gap) ? Status.Stalled : null);
            if (status is null)
                AfterIteration?.Invoke();
        }

        double bound = Certificate.LowerBound(program.Original, bestDual, cone);
        limits.Lap(Phase.Certificate);
        return best! with { Status = leastError <= tolerance ? Status.Converged : status.Value, LowerBound = bound };
    }

    public void Dispose() => cone.Dispose();

    private bool TryStep(double[] dualResidual, double gap)
    {
        bool positive = true;
        team.For(blocks.Length, (k, worker) =>
        {
            if (!blocks[k].TryScale(cone.Solver(worker)))
                positive = false;
        });
        limits.Lap(Phase.Projection);
        if (!positive)
            return false;
        MemoryBudget.Reclaim(4.0 * y.Length * y.Length + 40.0 * program.Original.PackedLength);
        schur.Factorise(Array.ConvertAll(blocks, block => block.Weight));
        limits.Lap(Phase.LinearSolve);

        (double[] step, double primal, double dual) = Direction(dualResidual, refinements: 0);
        primal = Math.Min(primal, 1);
        dual = Math.Min(dual, 1);
        double shrink = blocks.Sum(block => block.GapAfter(primal, dual)) / gap;
        double mu = gap / blocks.Sum(block => block.Block.Size);
        double centring = Math.Min(1, shrink * shrink);
        team.For(blocks.Length, (k, _) => blocks[k].AimAtCentre(centring * mu));

        (step, primal, dual) = Direction(dualResidual, refinements: 3);
        double caution = 0.9 + 0.08 * Math.Min(1, Math.Min(primal, dual));
        primal = Math.Min(1, caution * primal);
        dual = Math.Min(1, caution * dual);
        Vectors.AddScaled(primal, step, y);
        team.For(blocks.Length, (k, _) => blocks[k].Move(primal, dual));
        limits.Lap(Phase.Projection);
        return double.IsFinite(Vectors.Norm(y));
    }

    /// <summary>
    /// The Newton step toward the blocks' targets, refined against the dual equalities, and how far it can go.
    /// </summary>
    private (double[] Step, double Primal, double Dual) Direction(double[] dualResidual, int refinements)
    {
        var step = new double[y.Length];
        double last = double.PositiveInfinity;
        double enough = 1e-14 * Vectors.Norm(program.Objective) + 1e-3 * Vectors.Norm(dualResidual);
        for (int round = 0; ; round++)
        {
            double[] x = program.Expand(step, constantWeight: 0);
            team.For(blocks.Length, (k, _) => blocks[k].Follow(x));
            if (round > refinements)
                break;
            double[] mismatch = Adjoint(block => block.StepZ);
            Vectors.AddScaled(-1, dualResidual, mismatch);
            double size = Vectors.Norm(mismatch);
            if (round > 0 && size <= enough || round > 1 && size > last / 2)
                break;
            last = size;
            Cholesky.Solve(schur.Factor, mismatch);
            Vectors.AddScaled(1, mismatch, step);
        }

        team.For(blocks.Length, (k, worker) => blocks[k].FindReach(cone.Solver(worker)));
        return (step, blocks.Min(block => block.Reach.Primal), blocks.Min(block => block.Reach.Dual));
    }

    /// <summary>Σ tr(A_i B) for each free variable.</summary>
    private double[] Adjoint(Func<InteriorBlock, double[]> matrix)
    {
        double[] original = new double[program.Substitution.Count];
        double[] free = new double[y.Length];
        foreach (InteriorBlock block in blocks)
            block.Block.Entries.AddTransposed(1, matrix(block), original);
        program.Substitution.AddTransposed(1, original, free);
        return free;
    }

    private void Embed(double[] stack)
    {
        foreach (InteriorBlock block in blocks)
        {
            Span<double> part = program.Original.Part(stack, block.Block.Index);
            for (int i = 0; i < block.Z.Length; i++)
                part[block.Block.Positions[i]] = block.Z[i];
        }
    }
}
