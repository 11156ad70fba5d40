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

    /// <summary>The most corrections of a step against the dual equalities.</summary>
    private const int MostRefinements = 8;

    /// <summary>The risk is priced with the present Z, and the optimal one may be somewhat larger.</summary>
    private const double RiskWeight = 1.5;

    /// <summary>
    /// A step may miss the dual equalities by this share of the tolerance, and of what they are off already.
    /// </summary>
    private const double HarmlessMismatch = 0.1;

    /// <summary>Far more than rounding adds to M(x) − S in a run, and far less than one misplaced row does.</summary>
    private const double MisfitRounding = 1e-6;

    private readonly Goal goal;

    private readonly ReducedProgram program;
    private readonly WorkerTeam team;
    private readonly RunLimits limits;
    private readonly Cone cone;
    private readonly SchurMatrix schur;
    private readonly InteriorBlock[] blocks;
    private readonly double[] y;

    /// <summary>Whether the plain factor of the Schur matrix has lost a step its accuracy.</summary>
    private bool needsSharpFactor;

    public InteriorPoint(SemidefiniteProgram original, Goal goal, RunLimits limits, WorkerTeam team)
    {
        this.goal = goal;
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

    public static double Bytes(DividedShape shape, int threads)
    {
        double blocks = shape.Dense.Sum(InteriorBlock.Bytes);
        double certificate = sizeof(double) * shape.Packed;
        double schur = SchurMatrix.Bytes(shape, threads);
        return ReducedProgram.Bytes(shape) + blocks + certificate + schur + Cone.Bytes(shape, threads);
    }

    /// <summary>What <see cref="Save"/> returns.</summary>
    public static double SavedBytes(DividedShape shape) => 2 * sizeof(double) * shape.Packed;

    public InteriorPointState Save() => new([.. y], Array.ConvertAll(blocks, block => block.Save()));

    /// <summary>
    /// Rounding decides which variables and rows the reduction keeps, so a point from another kind of processor can
    /// mean something else. Then the method stays at its start. That shows in M(x) − S, which steps only shorten.
    /// </summary>
    public void Restore(InteriorPointState state)
    {
        InteriorPointState start = Save();
        double[] misfitAtStart = Misfit();
        Load(state);
        if (DistanceFromLine(Misfit(), misfitAtStart) > MisfitRounding)
            Load(start);
    }

    public Solution Solve()
    {
        Measurement best = Measure();
        Status status = Iterate(ref best);
        double error = Error(best);
        return new(error <= goal.Tolerance ? Status.Converged : status, best.X, best.Primal, best.Dual, error)
        {
            AwaitsProof = RiskWeight * best.PrimalRisk <= goal.Tolerance,
        };
    }

    public void Dispose() => cone.Dispose();

    /// <summary>How far a point lies from the nearest multiple of a direction.</summary>
    private static double DistanceFromLine(double[] point, double[] direction)
    {
        double square = Vectors.Dot(direction, direction);
        double along = square > 0 ? Vectors.Dot(point, direction) / square : 0;
        double[] across = LongVectors.Combine(WorkerTeam.Serial, (1, point), (-along, direction));
        return Vectors.Norm(across);
    }

    /// <summary>M(x) − S of all blocks, in one vector.</summary>
    private double[] Misfit()
    {
        double[] x = program.Expand(y);
        team.For(blocks.Length, (k, _) => blocks[k].Measure(x));
        return [.. blocks.SelectMany(block => block.Residual)];
    }

    private void Load(InteriorPointState state)
    {
        SavedState.Restore(state.FreeVariables, y, "point");
        SavedState.Require(state.Blocks.Length == blocks.Length, "point");
        for (int k = 0; k < blocks.Length; k++)
            blocks[k].Restore(state.Blocks[k]);
    }

    private bool TryStep(Measurement now)
    {
        var scaled = new bool[blocks.Length];
        team.For(blocks.Length, (k, worker) => scaled[k] = blocks[k].TryScale(cone.Solver(worker)));
        limits.Lap(Phase.Projection);
        if (Array.IndexOf(scaled, false) >= 0)
            return false;
        Garbage.KeepDown();
        Factorise();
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
        Direction corrector = FindDirection(now.DualResidual, MostRefinements);
        if (!needsSharpFactor && IsInaccurate(corrector, now) && SharpFactor.IsAffordable(program))
        {
            needsSharpFactor = true;
            return TryStep(now);
        }

        double caution = 0.9 + 0.08 * Math.Min(1, Math.Min(corrector.PrimalReach, corrector.DualReach));
        double primalLength = Math.Min(1, caution * corrector.PrimalReach);
        double dualLength = Math.Min(1, caution * corrector.DualReach);
        Vectors.AddScaled(primalLength, corrector.Step, y);
        team.For(blocks.Length, (k, _) => blocks[k].Move(primalLength, dualLength));
        limits.Lap(Phase.Projection);
        return double.IsFinite(Vectors.Norm(y));
    }

    private void Factorise()
    {
        Matrix[] weights = Array.ConvertAll(blocks, block => block.Weight);
        if (!needsSharpFactor)
        {
            schur.Factorise(weights);
            return;
        }

        schur.Factorise(weights, SharpFactor.Shift);
        SharpFactor.Correct(schur.Factor, program, blocks, team);
    }

    private bool IsInaccurate(Direction direction, Measurement now) =>
        direction.Mismatch > HarmlessMismatch * Math.Max(goal.Tolerance, Vectors.Norm(now.DualResidual));

    /// <summary>The Newton step toward the blocks' targets, refined against the dual equalities.</summary>
    private Direction FindDirection(double[] dualResidual, int refinements)
    {
        var step = new double[y.Length];
        double enough = 1e-15 * Vectors.Norm(program.Objective) + 1e-3 * Vectors.Norm(dualResidual);
        double lastSize = double.PositiveInfinity;
        double size = 0;
        team.For(blocks.Length, (k, _) => blocks[k].BeginStep());
        for (int round = 0; round <= refinements; round++)
        {
            double[] mismatch = Adjoint(block => block.StepZ);
            Vectors.AddScaled(-1, dualResidual, mismatch);
            size = Vectors.Norm(mismatch);
            bool accurate = round > 0 && size <= enough;
            bool stagnant = round > 1 && size > lastSize / 2;
            if (accurate || stagnant)
                break;
            lastSize = size;
            Cholesky.Solve(schur.Factor, mismatch);
            Vectors.AddScaled(1, mismatch, step);
            double[] change = program.Expand(mismatch, constantWeight: 0);
            team.For(blocks.Length, (k, _) => blocks[k].AddToStep(change, onlyScaled: refinements == 0));
        }

        team.For(blocks.Length, (k, worker) => blocks[k].FindReach(cone.Solver(worker)));
        return new(step, blocks.Min(block => block.Reach.Primal), blocks.Min(block => block.Reach.Dual), size);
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

    private Measurement Measure()
    {
        double[] x = program.Expand(y);
        double[] dualResidual = Adjoint(block => block.Z);
        Vectors.Subtract(program.Objective, dualResidual, dualResidual);
        team.For(blocks.Length, (k, _) => blocks[k].Measure(x));
        double primal = program.Original.Value(x);
        var now = new Measurement(x, dualResidual, 0, primal, primal, 0);
        if (y.Length > 0)
        {
            double gap = blocks.Sum(block => Vectors.Dot(block.S, block.Z));
            double primalMisfit = blocks.Sum(block => Vectors.Dot(block.Residual, block.Z));
            double dual = primal - gap - primalMisfit - Vectors.Dot(dualResidual, y);
            double risk = blocks.Sum(block => Vectors.Norm(block.Residual) * Vectors.Norm(block.Z));
            now = now with { Gap = gap, Dual = dual, PrimalRisk = risk };
        }

        Certify();
        limits.Report(now.Primal, now.Dual, Error(now), goal.Bound.Known);
        return now;
    }

    private void Certify()
    {
        // Where the equalities fix every variable, Z = 0 is the best dual.
        var dual = new double[program.Original.PackedLength];
        var lowest = new double[program.Original.Blocks.Length];
        void Include(int k, int worker)
        {
            InteriorBlock block = blocks[k];
            Span<double> part = program.Original.Part(dual, block.Block.Index);
            for (int i = 0; i < block.Z.Length; i++)
                part[block.Block.Positions[i]] = block.Z[i];
            lowest[block.Block.Index] = cone.Solver(worker).LowestEigenvalue(block.Z, block.Block.Size);
        }

        if (y.Length > 0)
            team.For(blocks.Length, Include);
        goal.Bound.Offer(new DualPoint(program.Original, dual, lowest) { Vanishing = program.Vanishing });
        limits.Lap(Phase.Certificate);
    }

    /// <summary>Steps until the point is well within the tolerance, and keeps the best one on the way.</summary>
    private Status Iterate(ref Measurement best)
    {
        Measurement now = best;

        for (int sinceProgress = 1; ; sinceProgress++)
        {
            if (Error(best) <= goal.Tolerance / 2)
                return Status.Converged;
            if (limits.Exhausted() is { } status)
                return status;
            if (sinceProgress > Patience)
                return Status.Stalled;
            double errorBefore = Error(best);
            try
            {
                if (!TryStep(now))
                    return Status.Stalled;
                AfterIteration?.Invoke();
                now = Measure();
            }
            catch (ArithmeticException)
            {
                return Status.Stalled;
            }

            if (Error(now) < Error(best))
                best = now;
            if (Error(best) < 0.99 * errorBefore)
                sinceProgress = 0;
        }
    }

    /// <summary>
    /// How far a point's objective may be from the optimum: above by no more than the bound proves, below by about its
    /// risk.
    /// </summary>
    private double Error(Measurement point) => Math.Max(point.Primal - goal.Bound.Value, RiskWeight * point.PrimalRisk);

    /// <summary>Where the method stands.</summary>
    /// <param name="X">The original variables.</param>
    /// <param name="DualResidual">c − LᵀZ, over the free variables.</param>
    /// <param name="Gap">Σ tr(S Z).</param>
    /// <param name="Primal">The primal objective.</param>
    /// <param name="Dual">The dual objective.</param>
    /// <param name="PrimalRisk">What the difference between M(x) and the positive S can be worth against Z.</param>
    private sealed record Measurement(
        double[] X,
        double[] DualResidual,
        double Gap,
        double Primal,
        double Dual,
        double PrimalRisk
    );

    /// <summary>
    /// A step of the free variables, the longest multiples of it that keep S and Z positive, and by how much it misses
    /// the dual equalities.
    /// </summary>
    private sealed record Direction(double[] Step, double PrimalReach, double DualReach, double Mismatch);
}
