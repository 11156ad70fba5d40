using V2RDM.Numerics;

namespace V2RDM.Sdp;

/// <summary>
/// The iterate s = M − Z of the boundary-point method, primal minus dual: its parts, the affine projection and the
/// acceleration. It is held in a metric, which also weights the rows of L, so the factorisation of LᵀL belongs to it.
/// </summary>
internal sealed class SplitIterate : IDisposable
{
    /// <summary>
    /// A pivot of LᵀL must keep this share of its terms. With less, rounding leaves so few digits in the factor that
    /// the refinement of the solves can diverge.
    /// </summary>
    private const double LeastPivotShare = 1e-11;

    /// <summary>Until it does, the row scales are raised to this power, up to so many times.</summary>
    private const double Narrowing = 0.85;
    private const int MostNarrowings = 12;

    /// <summary>
    /// The rounding allowed for in LᵀZ of a frozen dual, relative to its size. It takes several products.
    /// </summary>
    private const double ImageRounding = 10 * Certificate.Rounding;

    private readonly WorkerTeam team;
    private readonly StructuredPart[] furtherParts;
    private readonly IIteratePart[] parts;
    private readonly Anderson anderson;

    /// <summary>Null from a change of its pattern until it is needed, which after a proof it never is.</summary>
    private AffineProjection? affine;

    /// <param name="program">The program.</param>
    /// <param name="regime">Its regime.</param>
    /// <param name="start">Where to start; by default at the shortest x that meets the equalities.</param>
    /// <param name="team">The threads.</param>
    public SplitIterate(SemidefiniteProgram program, Regime regime, BoundaryPointState? start, WorkerTeam team)
    {
        Program = program;
        this.team = team;
        furtherParts = regime.FurtherParts(start, team);
        Dense = new DenseIterate(program, regime.Settings.Balance, team);
        parts = [Dense, .. furtherParts];
        anderson = new Anderson(Stack.Length, furtherParts, regime.Settings.Acceleration, team);
        if (start is null)
            Dense.StartAt(program.Equalities.Shortest());
        else
            Dense.ReturnTo(start);
        if (start?.Progress?.Acceleration is { } acceleration)
            anderson.Restore(acceleration);
        KeepFactorAccurate();
    }

    /// <summary>The program in its present basis.</summary>
    public SemidefiniteProgram Program { get; private set; }

    /// <summary>The part on which a certificate is finished.</summary>
    public DenseIterate Dense { get; }

    /// <summary>The factor by which cooling has multiplied the objective, and with it Z.</summary>
    public double DualWeight { get; private set; } = 1;

    /// <inheritdoc cref="IIteratePart.OmittedSquare"/>
    public double OmittedSquare
    {
        get
        {
            double sum = 0;
            foreach (IIteratePart part in parts)
                sum += part.OmittedSquare;
            return sum;
        }
    }

    /// <inheritdoc cref="ILowRankPart.DualNorm"/>
    public double StructuredDualNorm => furtherParts is [StructuredPart part] ? part.DualNorm : 0;

    /// <summary>Whether the last change of metric has left blocks that are hard to project.</summary>
    public bool HasSteepScales => Array.Exists(furtherParts, part => part.HasSteepScales);

    private BlockStack Stack => Dense.Stack;

    private AffineProjection Affine => affine ??= Factorise();

    public static double Bytes(DividedShape shape, SolverSettings settings, int threads)
    {
        double Dense(LoopSettings loop) =>
            DenseIterate.Bytes(shape, threads) + Anderson.Bytes(shape.Packed, loop.Acceleration);
        if (shape.Structured.Length == 0)
            return Dense(settings.Dense) + AffineProjection.Bytes(shape);

        // While the duals are frozen, an iterate of the dense blocks alone stands beside this one.
        double frozen = Dense(settings.Dense) + AffineProjection.BytesOfRows(shape.Packed, shape.Entries);
        double structured = LowRankIterate<double>.Bytes(shape, settings, threads);
        return Dense(settings.Structured) + AffineProjection.Bytes(shape) + structured + frozen;
    }

    /// <summary>
    /// The point, the marks and the history that <see cref="Save(ScheduleState, PastIteration[])"/> returns.
    /// </summary>
    public static double SavedBytes(DividedShape shape, SolverSettings settings)
    {
        double dense = 3 * sizeof(double) * shape.Packed;
        if (shape.Structured.Length == 0)
            return dense + Anderson.SavedBytes(shape.Packed, settings.Dense.Acceleration);
        return dense + sizeof(double) * shape.StructuredRows * shape.PeakRank(settings.Trackers);
    }

    /// <summary>The x of the last solve.</summary>
    public double[] Variables() => Affine.Variables();

    /// <summary>M = the positive part of s.</summary>
    public void ProjectOntoCones() => Array.ForEach(parts, part => part.Project());

    /// <inheritdoc cref="ILowRankPart.SharpenNextProjection"/>
    public void SharpenNextProjection() => Array.ForEach(furtherParts, part => part.SharpenNextProjection());

    /// <summary>One iteration, up to its step.</summary>
    /// <param name="limits">Where the time is counted.</param>
    /// <param name="margin">By how much the dual cone of the dense blocks is shifted inward.</param>
    /// <param name="chargedTo">The phase for all of that time; by default each part has its own.</param>
    public Objectives Evaluate(RunLimits limits, double margin = 0, Phase? chargedTo = null)
    {
        Garbage.KeepDown();
        ProjectOntoCones();
        if (margin != 0)
            Dense.ShiftDual(margin);
        limits.Lap(chargedTo ?? Phase.Projection);

        // x = argmin c·x + ½|Lx + l − (2M − s)|², subject to the equalities
        double primalObjective = Program.Constant + Solve(Affine, Stack.Reflection);
        limits.Lap(chargedTo ?? Phase.LinearSolve);

        Objectives objectives = MeasureResidual(primalObjective);
        limits.Lap(chargedTo ?? Phase.Acceleration);
        return objectives;
    }

    /// <summary>s += 1.5 f, and then Anderson acceleration.</summary>
    public void Step()
    {
        if (!Array.Exists(parts, part => part.NeedsPlainStep))
        {
            anderson.Step(Stack.Point, Stack.Residual);
            return;
        }

        Array.ForEach(parts, part => part.TakePlainStep());
        anderson.Reset();
    }

    /// <inheritdoc cref="Anderson.UndoIfWorse"/>
    public bool UndoIfWorse(double residualBefore, double residualAfter) =>
        anderson.UndoIfWorse(Stack.Point, residualBefore, residualAfter);

    /// <summary>Forgets the earlier steps, which must not be mixed with those of a changed problem.</summary>
    public void ResetAcceleration() => anderson.Reset();

    /// <summary>Weakens the penalty, by multiplying the objective and Z. That needs no new factorisation.</summary>
    public void Cool(double factor)
    {
        Array.ForEach(parts, part => part.ScaleDual(factor));
        WeighObjective(factor);
    }

    /// <summary>Undoes all cooling and rescaling, and goes back to a state from before them.</summary>
    public void ReturnTo(BoundaryPointState state)
    {
        WeighObjective(1 / DualWeight);
        DualWeight = 1;
        Follow(parts.Max(part => part.ReturnTo(state)));
    }

    /// <inheritdoc cref="IIteratePart.Mark"/>
    public void Mark() => Array.ForEach(parts, part => part.Mark());

    /// <summary>Balances M against Z anew, in a new basis if one is given.</summary>
    /// <param name="change">The new basis, if any.</param>
    /// <param name="residualNorm">|f|.</param>
    /// <param name="trustMovement">Whether the movement since the mark may change what each row aims for.</param>
    public void ChangeMetric(BasisChange? change, double residualNorm, bool trustMovement)
    {
        Program = change?.Program ?? Program;
        Follow(parts.Max(part => part.ChangeMetric(change, residualNorm, trustMovement)));
        KeepFactorAccurate();
    }

    /// <inheritdoc cref="IIteratePart.Rescale"/>
    public void Rescale(Action<RowMetric> change) => Follow(parts.Max(part => part.Rescale(change)));

    /// <summary>A copy of the point and the metric.</summary>
    public BoundaryPointState Save() =>
        parts.Aggregate(new BoundaryPointState([], []), (state, part) => part.SaveInto(state));

    /// <summary>A copy of all that the same run needs to go on.</summary>
    public BoundaryPointState Save(ScheduleState schedule, PastIteration[] history)
    {
        AndersonState? acceleration = anderson.IsWorthSaving ? anderson.Save() : null;
        var progress = new RunProgress(schedule, history, [.. Stack.MarkedPrimal], [.. Stack.MarkedDual], acceleration);
        return Save() with { Progress = progress };
    }

    /// <summary>
    /// The same point in the program of the dense blocks alone, whose objective is less by tr(Z M) of the others. Those
    /// Z are positive by construction, so every bound of that program is one of this.
    /// </summary>
    public SplitIterate WithFrozenDuals(SolverSettings settings)
    {
        DualImage dual = furtherParts.Single().PreciseImage();
        double[] objective = [.. Program.Objective];
        Vectors.AddScaled(-1 / DualWeight, dual.Gradient, objective);
        double size = Vectors.Norm(dual.Gradient) * Program.Radius + Math.Abs(dual.Constant);
        double loss = (dual.Constant + ImageRounding * size) / DualWeight;
        SemidefiniteProgram dense = Program with
        {
            Structured = null,
            Objective = objective,
            Constant = Math.BitDecrement(Program.Constant - loss),
        };
        var frozen = new SplitIterate(dense, Regime.Of(dense, settings), Dense.SaveInto(new([], [])), team);
        frozen.WeighObjective(DualWeight);
        frozen.ProjectOntoCones();
        frozen.Rescale(metric => metric.RaiseScales(1));
        return frozen;
    }

    /// <summary>For each structured block, R with Z = R Rᵀ, outside the metric and without the cooling.</summary>
    public Matrix[] PlainFactors()
    {
        Matrix[] factors = furtherParts.Single().PlainFactors();
        foreach (Matrix factor in factors)
            Vectors.Scale(1 / Math.Sqrt(DualWeight), factor.Data, factor.Data);
        return factors;
    }

    public void Dispose() => Dense.Dispose();

    /// <summary>f = Lx + l − M, and the objectives that follow from it.</summary>
    private Objectives MeasureResidual(double primalObjective)
    {
        ResidualSums total = default;
        foreach (IIteratePart part in parts)
            total += part.Measure(Affine);

        // The reflection is M + Z. Z is orthogonal to M, so the dual objective c·x − (Z − f)·(M + f) has these terms.
        double withDual = total.WithReflection - total.WithPrimal;
        double lagrangian = primalObjective - withDual / DualWeight;
        double dual = lagrangian + total.WithPrimal / DualWeight + total.Square / DualWeight;
        double movingShare = total.Square > 0 ? Math.Clamp(total.MoveSquare / total.Square, 0, 1) : 0;
        return new(primalObjective, dual, lagrangian, Math.Sqrt(total.Square)) { MovingShare = movingShare };
    }

    private double Solve(AffineProjection projection, double[] target)
    {
        double[]? force = furtherParts is [StructuredPart part] ? part.ForceAt(projection.Variables()) : null;
        return projection.Solve(target, force);
    }

    /// <summary>Brings the factorisation up to date with the metric.</summary>
    private void Follow(Disturbance disturbance)
    {
        if (disturbance == Disturbance.Pattern)
            affine = null;
        else if (disturbance == Disturbance.RowFactors)
            affine?.Rescale(Dense.EntryFactors(metric => metric.LastSteps));
        anderson.Reset();
    }

    private AffineProjection Factorise()
    {
        // Let the old one go before the new one is built: they are the largest objects of a run.
        double entries = Program.Blocks.Sum(block => (double)block.Entries.EntryCount);
        double droppedBytes = AffineProjection.BytesOfRows(Program.PackedLength, entries);
        Garbage.KeepDown(justDropped: droppedBytes);
        Stiffness? stiffness = furtherParts.SingleOrDefault()?.Stiffness();
        Garbage.KeepDown();
        double[] factors = Dense.EntryFactors(metric => metric.Scales);
        var projection = new AffineProjection(Program, Dense.CentredEntries(), factors, stiffness, team);
        projection.ScaleObjective(DualWeight);

        // Each solve corrects the last, so the first that counts should not start from nothing.
        Solve(projection, Stack.Point);
        return projection;
    }

    /// <summary>
    /// With few holes or few particles, a variable is the small difference of rows whose scales lie far apart. If that
    /// costs the factorisation its digits, the scales are drawn together.
    /// </summary>
    private void KeepFactorAccurate()
    {
        if (Affine.LeastPivotShare >= LeastPivotShare)
            return;
        ProjectOntoCones();
        for (int round = 0; round < MostNarrowings && Affine.LeastPivotShare < LeastPivotShare; round++)
            Rescale(metric => metric.Narrow(Narrowing));

        // A solve with the inaccurate factor may have left anything behind.
        Follow(Disturbance.Pattern);
    }

    private void WeighObjective(double factor)
    {
        affine?.ScaleObjective(factor);
        DualWeight *= factor;
        anderson.Reset();
    }
}
