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

    /// <summary>Called between iterations, when the state may be saved.</summary>
    public Action? AfterIteration { get; set; }

    public InteriorPointState Save() => new([.. y], Array.ConvertAll(blocks, block => block.Save()));

    public void Restore(InteriorPointState state)
    {
        SavedState.Restore(state.FreeVariables, y, "point");
        SavedState.Require(state.Blocks.Length == blocks.Length, "point");
        for (int k = 0; k < blocks.Length; k++)
            blocks[k].Restore(state.Blocks[k]);
    }

    public Solution Solve(double tolerance)
    {
        Measurement? best = null;
        var bestDual = new double[program.Original.PackedLength];
        int sinceBest = 0;
        Status? status = null;
        while (status is null)
        {
            Measurement now = Measure();
            limits.Report(now.Primal, now.Dual, now.Error);
            if (best is null || now.Error < best.Error)
            {
                best = now;
                sinceBest = 0;
                if (y.Length > 0)
                    Embed(bestDual);
            }

            sinceBest++;
            status = now.Error <= tolerance / 2 ? Status.Converged : limits.Exhausted();
            if (status is null && (sinceBest > Patience || !TryStep(now)))
                status = Status.Stalled;
            if (status is null)
                AfterIteration?.Invoke();
        }

        double bound = Certificate.LowerBound(program.Original, bestDual, cone);
        limits.Lap(Phase.Certificate);
        Status outcome = best!.Error <= tolerance ? Status.Converged : status.Value;
        return new(outcome, best.X, best.Primal, best.Dual, bound);
    }

    public void Dispose() => cone.Dispose();

    private bool TryStep(Measurement now)
    {
        var scaled = new bool[blocks.Length];
        team.For(blocks.Length, (k, worker) => scaled[k] = blocks[k].TryScale(cone.Solver(worker)));
        limits.Lap(Phase.Projection);
        if (Array.IndexOf(scaled, false) >= 0)
            return false;
        MemoryBudget.Reclaim(4.0 * y.Length * y.Length + 40.0 * program.Original.PackedLength);
        schur.Factorise(Array.ConvertAll(blocks, block => block.Weight));
        limits.Lap(Phase.LinearSolve);

        // The further a step straight at the optimum would close the gap, the less the real one needs to aim at the
        // centre.
        Direction predictor = FindDirection(now.DualResidual, refinements: 0);
        double predictedPrimal = Math.Min(predictor.PrimalReach, 1);
        double predictedDual = Math.Min(predictor.DualReach, 1);
        double shrink = blocks.Sum(block => block.GapAfter(predictedPrimal, predictedDual)) / now.Gap;
        double centring = Math.Min(1, shrink * shrink);
        double mu = now.Gap / blocks.Sum(block => block.Block.Size);
        team.For(blocks.Length, (k, _) => blocks[k].AimAtCentre(centring * mu));

        // Stop short of the boundary, and the more so the shorter the step is.
        Direction corrector = FindDirection(now.DualResidual, refinements: 3);
        double caution = 0.9 + 0.08 * Math.Min(1, Math.Min(corrector.PrimalReach, corrector.DualReach));
        double primalLength = Math.Min(1, caution * corrector.PrimalReach);
        double dualLength = Math.Min(1, caution * corrector.DualReach);
        Vectors.AddScaled(primalLength, corrector.Step, y);
        team.For(blocks.Length, (k, _) => blocks[k].Move(primalLength, dualLength));
        limits.Lap(Phase.Projection);
        return double.IsFinite(Vectors.Norm(y));
    }

    /// <summary>The Newton step toward the blocks' targets, refined against the dual equalities.</summary>
    private Direction FindDirection(double[] dualResidual, int refinements)
    {
        var step = new double[y.Length];
        double enough = 1e-14 * Vectors.Norm(program.Objective) + 1e-3 * Vectors.Norm(dualResidual);
        double lastSize = double.PositiveInfinity;
        for (int round = 0; ; round++)
        {
            double[] x = program.Expand(step, constantWeight: 0);
            team.For(blocks.Length, (k, _) => blocks[k].Follow(x));
            if (round > refinements)
                break;
            double[] mismatch = Adjoint(block => block.StepZ);
            Vectors.AddScaled(-1, dualResidual, mismatch);
            double size = Vectors.Norm(mismatch);
            bool accurate = round > 0 && size <= enough;
            bool stagnant = round > 1 && size > lastSize / 2;
            if (accurate || stagnant)
                break;
            lastSize = size;
            Cholesky.Solve(schur.Factor, mismatch);
            Vectors.AddScaled(1, mismatch, step);
        }

        team.For(blocks.Length, (k, worker) => blocks[k].FindReach(cone.Solver(worker)));
        return new(step, blocks.Min(block => block.Reach.Primal), blocks.Min(block => block.Reach.Dual));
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

    private Measurement Measure()
    {
        double[] x = program.Expand(y);
        double[] dualResidual = Adjoint(block => block.Z);
        Vectors.Subtract(program.Objective, dualResidual, dualResidual);
        team.For(blocks.Length, (k, _) => blocks[k].Measure(x));
        double gap = blocks.Sum(block => Vectors.Dot(block.S, block.Z));
        double primal = program.Original.Value(x);
        if (y.Length == 0)
            return new(x, dualResidual, gap, primal, primal, 0);

        double primalMisfit = blocks.Sum(block => Vectors.Dot(block.Residual, block.Z));
        double dual = primal - gap - primalMisfit - Vectors.Dot(dualResidual, y);

        // What each infeasibility can be worth against the other side's solution.
        double primalRisk = blocks.Sum(block => Vectors.Norm(block.Residual) * Vectors.Norm(block.Z));
        double dualRisk = Vectors.Norm(dualResidual) * Math.Max(1, Vectors.Norm(y));
        return new(x, dualResidual, gap, primal, dual, gap + primalRisk + dualRisk);
    }

    /// <summary>Where the method stands.</summary>
    /// <param name="X">The original variables.</param>
    /// <param name="DualResidual">c − LᵀZ, over the free variables.</param>
    /// <param name="Gap">Σ tr(S Z).</param>
    /// <param name="Primal">The primal objective.</param>
    /// <param name="Dual">The dual objective.</param>
    /// <param name="Error">The gap, plus what the infeasibilities can be worth.</param>
    private sealed record Measurement(
        double[] X,
        double[] DualResidual,
        double Gap,
        double Primal,
        double Dual,
        double Error
    );

    /// <summary>A step of the free variables, and the longest multiples of it that keep S and Z positive.</summary>
    private sealed record Direction(double[] Step, double PrimalReach, double DualReach);
}
