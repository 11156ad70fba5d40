using V2RDM.Numerics;

namespace V2RDM.Sdp;

/// <summary>
/// The iterate s = M − Z of the boundary-point method, primal minus dual: its parts, the affine projection and the
/// acceleration. It is held in a metric, which also weights the rows of L, so the factorisation of LᵀL belongs to it.
/// </summary>
internal sealed class SplitIterate : IDisposable
{
    private readonly WorkerTeam team;
    private readonly IIteratePart[] parts;
    private readonly NormalMatrix? normalMatrix;
    private Anderson anderson;

    /// <summary>Null from a change of its pattern until it is needed, which after a proof it never is.</summary>
    private AffineProjection? affine;
    private double primalObjective;

    /// <summary>Null once all is in double precision.</summary>
    private SinglePrecisionPhase? singlePhase;

    /// <param name="program">The program.</param>
    /// <param name="start">Where to start; by default at the shortest x that meets the equalities.</param>
    /// <param name="team">The threads.</param>
    public SplitIterate(SemidefiniteProgram program, BoundaryPointState? start, WorkerTeam team)
    {
        Program = program;
        this.team = team;
        if (program.Structured is { } structure)
        {
            LowRankState state = start is null ? new(Centre(), []) : start.RequireLowRank();
            bool isFresh = state.Blocks.Length == 0;
            singlePhase = isFresh ? new() : null;
            normalMatrix = new NormalMatrix(structure, program.VariableCount, team);
            ILowRankPart lowRank = isFresh
                ? new LowRankIterate<float>(normalMatrix, state, team)
                : new LowRankIterate<double>(normalMatrix, state, team);
            Dense = new DenseIterate(program, Tuning.BalanceBesideStructured, team);
            parts = [Dense, lowRank];
            anderson = AccelerationWith(lowRank);
        }
        else
        {
            Dense = new DenseIterate(program, Tuning.Balance, team);
            parts = [Dense];
            anderson = new Anderson(Stack.Length, Tuning.AndersonMemory, team);
        }

        if (start is null)
            Dense.StartAt(Centre());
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

    /// <summary>
    /// Whether the last step was extrapolated, so that <see cref="UndoExtrapolation"/> can take that back.
    /// </summary>
    public bool WasExtrapolated => anderson.Extrapolated;

    /// <summary>The factor by which cooling has multiplied the objective, and with it Z.</summary>
    public double DualWeight { get; private set; } = 1;

    /// <inheritdoc cref="IIteratePart.IsRankLimited"/>
    public bool IsRankLimited => Array.Exists(parts, part => part.IsRankLimited);

    /// <summary>Whether the last change of metric has left blocks that are hard to project.</summary>
    public bool HasSteepScales { get; private set; }

    private BlockStack Stack => Dense.Stack;

    private AffineProjection Affine => affine ??= Factorise();

    /// <summary>The x of the last solve.</summary>
    public double[] Variables() => Affine.Variables();

    /// <summary>M = the positive part of s.</summary>
    public void ProjectOntoCones() => Array.ForEach(parts, part => part.Project());

    /// <inheritdoc cref="IIteratePart.SharpenNextProjection"/>
    public void SharpenNextProjection() => Array.ForEach(parts, part => part.SharpenNextProjection());

    /// <summary>x = argmin c·x + ½|Lx + l − (2M − s)|², subject to the equalities.</summary>
    public void SolveForVariables() =>
        primalObjective = Program.Constant + Affine.Solve(Stack.Reflection, ImplicitTerms().Spring);

    /// <summary>f = Lx + l − M, and the objectives that follow from it.</summary>
    public Objectives MeasureResidual()
    {
        ResidualSums total = default;
        foreach (IIteratePart part in parts)
            total += part.Measure(Affine);

        // The reflection is M + Z. Z is orthogonal to M, so the dual objective c·x − (Z − f)·(M + f) has these terms.
        double withDual = total.WithReflection - total.WithPrimal;
        double lagrangian = primalObjective - withDual / DualWeight;
        double dual = lagrangian + total.WithPrimal / DualWeight + total.Square / DualWeight;
        return new(primalObjective, dual, lagrangian, Math.Sqrt(total.Square));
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

    /// <summary>Goes back to the plain step that the last one tried to improve on.</summary>
    public void UndoExtrapolation() => anderson.Undo(Stack.Point);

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
        Disturbance disturbance = parts.Max(part => part.ChangeMetric(change, residualNorm, trustMovement));
        double magnification = parts.Aggregate(0.0, (most, part) => Math.Max(most, part.Magnification()));
        HasSteepScales = magnification > Tuning.SteepMagnification;
        if (singlePhase?.EndsAt(residualNorm, magnification) == true)
            GoOnInDoublePrecision();
        Follow(disturbance);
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
    public SplitIterate WithoutStructuredBlocks()
    {
        DualImage dual = parts.OfType<ILowRankPart>().Single().PreciseImage();
        double[] objective = [.. Program.Objective];
        Vectors.AddScaled(-1 / DualWeight, dual.Gradient, objective);
        double size = Vectors.Norm(dual.Gradient) * Program.Radius + Math.Abs(dual.Constant);
        double loss = (dual.Constant + Tuning.ImageRounding * size) / DualWeight;
        SemidefiniteProgram dense = Program with
        {
            Structured = null,
            Objective = objective,
            Constant = Math.BitDecrement(Program.Constant - loss),
        };
        var frozen = new SplitIterate(dense, Dense.SaveInto(new([], [])), team);
        frozen.WeighObjective(DualWeight);
        frozen.ProjectOntoCones();
        frozen.Rescale(metric => metric.RaiseScales(1));
        return frozen;
    }

    public void Dispose() => Dense.Dispose();

    private double[] Centre()
    {
        var x = new double[Program.VariableCount];
        Program.Equalities.Project(x);
        return x;
    }

    private Anderson AccelerationWith(ILowRankPart lowRank) =>
        new(Stack.Length, Tuning.RestartInterval, team) { OtherPart = lowRank };

    private void GoOnInDoublePrecision()
    {
        singlePhase = null;
        LowRankState state = Save().RequireLowRank();

        // Let the old part go before the new one is built.
        (parts[^1], anderson, affine) = (null!, null!, null);
        MemoryBudget.Reclaim(100.0 * state.Blocks.Sum(block => (double)block.Factor.Length));
        var lowRank = new LowRankIterate<double>(normalMatrix!, state, team);
        parts[^1] = lowRank;
        anderson = AccelerationWith(lowRank);
    }

    private ImplicitTerms ImplicitTerms()
    {
        ImplicitTerms terms = default;
        foreach (IIteratePart part in parts)
            part.AddTerms(ref terms);
        return terms;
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
        MemoryBudget.Reclaim(100.0 * Stack.Length);
        (SparseRows? stiffness, Spring? spring) = ImplicitTerms();
        var projection = new AffineProjection(Program, Dense.CentredEntries(), stiffness, team);
        projection.Rescale(Dense.EntryFactors(metric => metric.Scales));
        projection.ScaleObjective(DualWeight);

        // Each solve corrects the last, so the first that counts should not start from nothing.
        projection.Solve(Stack.Point, spring);
        return projection;
    }

    /// <summary>
    /// With few holes or few particles, a variable is the small difference of rows whose scales lie far apart. If that
    /// costs the factorisation its digits, the scales are drawn together.
    /// </summary>
    private void KeepFactorAccurate()
    {
        if (Affine.LeastPivotShare >= Tuning.LeastPivotShare)
            return;
        ProjectOntoCones();
        for (int round = 0; round < Tuning.MostNarrowings && Affine.LeastPivotShare < Tuning.LeastPivotShare; round++)
            Rescale(metric => metric.Narrow(Tuning.Narrowing));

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
