using V2RDM.Numerics;

namespace V2RDM.Sdp;

/// <summary>
/// The iterate s = M − Z of the boundary-point method, primal minus dual, with the steps that act on it. It is held in
/// a metric, which also weights the rows of L, so the factorisation of LᵀL belongs to it.
/// </summary>
internal sealed class SplitIterate : IDisposable
{
    private readonly WorkerTeam team;
    private readonly BlockStack stack;
    private readonly DenseBlock[] blocks;
    private readonly Anderson anderson;
    private readonly ResidualSums[] segmentSums;
    private readonly Cone.BlockWork projectBlock;
    private readonly Action<int, int> measureSegment;
    private AffineProjection affine;
    private double primalObjective;

    /// <summary>The part of the iterate in the structured blocks, if there are any.</summary>
    private readonly LowRankIterate? lowRank;

    /// <param name="program">The program.</param>
    /// <param name="start">Where to start; by default at the shortest x that meets the equalities.</param>
    /// <param name="team">The threads.</param>
    public SplitIterate(SemidefiniteProgram program, BoundaryPointState? start, WorkerTeam team)
    {
        Program = program;
        this.team = team;
        Cone = new Cone(program, team);
        stack = new BlockStack(program.PackedLength);
        blocks = new DenseBlock[program.Blocks.Length];
        BalanceRule rule = program.Structured is null ? Tuning.Balance : Tuning.BalanceBesideStructured;
        for (int k = 0; k < blocks.Length; k++)
            blocks[k] = new DenseBlock(program.Blocks[k], rule, stack, program.Offsets[k]);
        if (program.Structured is { } structure)
        {
            LowRankState state = start is null
                ? new(Centre(), [])
                : start.LowRank ?? throw SavedState.Mismatch("low-rank dual");
            lowRank = new LowRankIterate(structure, program.VariableCount, state, team);
        }

        int memory = lowRank is null ? Tuning.AndersonMemory : Tuning.RestartInterval;
        anderson = new Anderson(stack.Length, memory, team) { OtherPart = lowRank };
        segmentSums = new ResidualSums[stack.Length / Anderson.Segment];
        projectBlock = (k, solver, helpers) => blocks[k].Project(solver, helpers);
        measureSegment = MeasureSegment;
        if (start is null)
            StartAtCentre();
        else
            Restore(start);
        affine = Factorise();
        KeepFactorAccurate();
    }

    /// <summary>The program in its present basis.</summary>
    public SemidefiniteProgram Program { get; private set; }

    public Cone Cone { get; }

    /// <summary>
    /// Whether the last step was extrapolated, so that <see cref="UndoExtrapolation"/> can take that back.
    /// </summary>
    public bool WasExtrapolated => anderson.Extrapolated;

    /// <summary>The factor by which cooling has multiplied the objective, and with it Z.</summary>
    public double DualWeight { get; private set; } = 1;

    /// <summary>Whether the rank of some Z is held down, so that its M is not positive.</summary>
    public bool IsRankLimited => lowRank is { IsLimited: true };

    /// <summary>The x of the last solve.</summary>
    public double[] Variables() => affine.Variables();

    /// <summary>M = the positive part of s.</summary>
    public void ProjectOntoCones()
    {
        Cone.ForEachBlock(projectBlock);
        lowRank?.Project();
    }

    /// <summary>Moves the dual cone inward: the next solve sees Z plus this multiple of the identity.</summary>
    public void ShiftDual(double margin)
    {
        foreach (DenseBlock block in blocks)
            block.ShiftDual(margin);
    }

    /// <summary>x = argmin c·x + ½|Lx + l − (2M − s)|², subject to the equalities.</summary>
    public void SolveForVariables() =>
        primalObjective = Program.Constant + affine.Solve(stack.Reflection, lowRank?.Spring());

    /// <summary>f = Lx + l − M, and the objectives that follow from it.</summary>
    public Objectives MeasureResidual()
    {
        team.For(segmentSums.Length, measureSegment);
        ResidualSums total = segmentSums[0];
        foreach (ResidualSums sums in segmentSums.AsSpan(1))
            total += sums;
        if (lowRank?.Measure(Variables()) is { } part)
            total += new ResidualSums(part.Square, part.WithDual + part.WithPrimal, part.WithPrimal);

        // The reflection is M + Z. Z is orthogonal to M, so the dual objective c·x − (Z − f)·(M + f) has these terms.
        double withDual = total.WithReflection - total.WithPrimal;
        double lagrangian = primalObjective - withDual / DualWeight;
        double dual = lagrangian + total.WithPrimal / DualWeight + total.Square / DualWeight;
        return new(primalObjective, dual, lagrangian, Math.Sqrt(total.Square));
    }

    /// <summary>Weakens the penalty, by multiplying the objective and Z. That needs no new factorisation.</summary>
    public void Cool(double factor)
    {
        team.For(blocks.Length, (k, _) => blocks[k].ScaleDual(factor));
        lowRank?.Restart(factor);
        WeighObjective(factor);
    }

    /// <summary>Undoes all cooling and rescaling, and goes back to a state from before them.</summary>
    public void ReturnTo(BoundaryPointState state)
    {
        state.Point.CopyTo(stack.Point, 0);
        WeighObjective(1 / DualWeight);
        DualWeight = 1;
        if (lowRank is null)
            return;
        Restore(state);
        lowRank.Restore(state.LowRank!);
        affine = Factorise();
    }

    /// <summary>
    /// The sum of the traces of M in the metric: what a shift of the dual cone costs the bound, for each unit.
    /// </summary>
    public double PrimalTrace()
    {
        double trace = 0;
        for (int k = 0; k < blocks.Length; k++)
            trace += Packed.Trace(Program.Part(stack.Primal, k), Program.Blocks[k].Size);
        return trace;
    }

    /// <summary>The lowest eigenvalue of each block of Z − f, which meets the dual equalities, in the metric.</summary>
    public double[] LowestDualEigenvalues() => Cone.LowestEigenvalues(DualPoint());

    /// <summary>The certified bound from Z − f.</summary>
    /// <param name="positive">Whether it is known to be positive in the metric, and so also outside it.</param>
    public double LowerBound(bool positive)
    {
        double[] dual = DualPoint();
        Vectors.Scale(1 / DualWeight, dual, dual);
        team.For(blocks.Length, (k, _) => blocks[k].Metric.DualToPlain(Program.Part(dual, k)));
        return Certificate.LowerBound(
            Program,
            dual,
            positive ? new double[blocks.Length] : Cone.LowestEigenvalues(dual)
        );
    }

    /// <summary>How far below zero the eigenvalues of the blocks at x go, outside the metric.</summary>
    public double PlainViolation(double[] x)
    {
        double[] values = stack.Scratch;
        team.For(blocks.Length, (k, _) => Program.Blocks[k].Entries.Multiply(x, Program.Part(values, k)));
        return Math.Max(0, -Cone.LowestEigenvalues(values).Min());
    }

    /// <summary>The mean diagonal entry of Z outside the metric: a typical price of a violation.</summary>
    public double TypicalDual()
    {
        double[] dual = DualPoint();
        double trace = 0;
        for (int k = 0; k < blocks.Length; k++)
        {
            blocks[k].Metric.DualToPlain(Program.Part(dual, k));
            trace += Packed.Trace(Program.Part(dual, k), Program.Blocks[k].Size);
        }

        return trace / Program.Blocks.Sum(block => block.Size);
    }

    /// <summary>s += 1.5 f, and then Anderson acceleration.</summary>
    public void Step()
    {
        if (lowRank is not { IsRestartDue: true })
        {
            anderson.Step(stack.Point, stack.Residual);
            return;
        }

        Vectors.AddScaled(1, stack.Residual, stack.Point);
        lowRank.Restart();
        anderson.Reset();
    }

    /// <summary>Goes back to the plain step that the last one tried to improve on.</summary>
    public void UndoExtrapolation() => anderson.Undo(stack.Point);

    /// <summary>Forgets the earlier steps, which must not be mixed with those of a changed problem.</summary>
    public void ResetAcceleration() => anderson.Reset();

    /// <summary>Remembers M and Z for the next change of metric.</summary>
    public void Mark()
    {
        foreach (DenseBlock block in blocks)
            block.Mark();
        lowRank?.Mark();
    }

    /// <summary>Balances M against Z anew, in a new basis if one is given.</summary>
    /// <param name="change">The new basis, if any.</param>
    /// <param name="residualNorm">|f|.</param>
    /// <param name="trustMovement">Whether the movement since the mark may change what each row aims for.</param>
    public void ChangeMetric(BasisChange? change, double residualNorm, bool trustMovement)
    {
        var stale = new bool[blocks.Length];
        team.For(blocks.Length, (k, _) => stale[k] = blocks[k].Observe(residualNorm, trustMovement));
        bool recentre = change is not null || Array.IndexOf(stale, true) >= 0;
        team.For(blocks.Length, (k, _) => blocks[k].ChangeMetric(recentre, change?.Rotation(k)));
        Program = change?.Program ?? Program;
        lowRank?.ChangeMetric(residualNorm, trustMovement);

        // New means change the pattern of L. New scales alone only multiply its rows.
        if (recentre || lowRank is not null)
            affine = Factorise();
        else
            affine.Rescale(EntryFactors(metric => metric.LastSteps));
        KeepFactorAccurate();
        anderson.Reset();
    }

    /// <summary>A copy of the point and the metric.</summary>
    public BoundaryPointState Save() => new([.. stack.Point], SaveMetrics()) { LowRank = lowRank?.Save() };

    /// <summary>A copy of all that the same run needs to go on.</summary>
    public BoundaryPointState Save(ScheduleState schedule, PastIteration[] history)
    {
        AndersonState? acceleration =
            lowRank is null && stack.Length <= Tuning.LargestSavedHistory ? anderson.Save() : null;
        var progress = new RunProgress(schedule, history, [.. stack.MarkedPrimal], [.. stack.MarkedDual], acceleration);
        return Save() with { Progress = progress };
    }

    public void Dispose() => Cone.Dispose();

    private double[] Centre()
    {
        var x = new double[Program.VariableCount];
        Program.Equalities.Project(x);
        return x;
    }

    private void StartAtCentre()
    {
        double[] x = Centre();
        team.For(blocks.Length, (k, _) => blocks[k].StartAt(x));
    }

    private void Restore(BoundaryPointState state)
    {
        SavedState.Restore(state.Point, stack.Point, "point");
        SavedState.Require(state.Metrics.Length == blocks.Length, "metric");
        for (int k = 0; k < blocks.Length; k++)
            blocks[k].Metric.Restore(state.Metrics[k]);
        if (state.Progress is not { } progress)
            return;
        SavedState.Restore(progress.MarkedPrimal, stack.MarkedPrimal, "earlier point");
        SavedState.Restore(progress.MarkedDual, stack.MarkedDual, "earlier point");
        if (progress.Acceleration is { } acceleration)
            anderson.Restore(acceleration);
    }

    private AffineProjection Factorise()
    {
        // Let the old one go before the new one is built: they are the largest objects of a run.
        affine = null!;
        MemoryBudget.Reclaim(100.0 * stack.Length);
        var entries = new SparseRows[blocks.Length];
        team.For(blocks.Length, (k, _) => entries[k] = blocks[k].Metric.CentredEntries());
        var projection = new AffineProjection(Program, entries, lowRank?.Normal, team);
        projection.Rescale(EntryFactors(metric => metric.Scales));
        projection.ScaleObjective(DualWeight);

        // Each solve corrects the last, so the first that counts should not start from nothing.
        projection.Solve(stack.Point, lowRank?.Spring());
        return projection;
    }

    /// <summary>
    /// For each entry of the stack, the product of the factors of its row and its column. Borrows the scratch.
    /// </summary>
    private double[] EntryFactors(Func<BlockMetric, double[]> rowFactors)
    {
        double[] factors = stack.Scratch;
        team.For(blocks.Length, (k, _) => Packed.OuterProduct(rowFactors(blocks[k].Metric), Program.Part(factors, k)));
        return factors;
    }

    /// <summary>Z − f, with any shift. Borrows the scratch.</summary>
    private double[] DualPoint()
    {
        double[] dual = stack.Scratch;
        Vectors.Subtract(stack.Reflection, stack.Primal, dual);
        Vectors.AddScaled(-1, stack.Residual, dual);
        return dual;
    }

    private void MeasureSegment(int segment, int worker)
    {
        int first = segment * Anderson.Segment;
        int count = Math.Min(Anderson.Segment, Program.PackedLength - first);
        Span<double> residual = stack.Residual.AsSpan(first, count);
        Span<double> primal = stack.Primal.AsSpan(first, count);
        Span<double> images = affine.Images;
        Span<int> slots = affine.Slots.AsSpan(first, count);
        for (int i = 0; i < residual.Length; i++)
            residual[i] = images[slots[i]] - primal[i];

        double square = Vectors.Dot(residual, residual);
        double withReflection = Vectors.Dot(residual, stack.Reflection.AsSpan(first));
        segmentSums[segment] = new(square, withReflection, Vectors.Dot(residual, primal));
    }

    /// <summary>
    /// With few holes or few particles, a variable is the small difference of rows whose scales lie far apart. If that
    /// costs the factorisation its digits, the scales are drawn together.
    /// </summary>
    private void KeepFactorAccurate()
    {
        if (affine.LeastPivotShare >= Tuning.LeastPivotShare)
            return;
        ProjectOntoCones();
        for (int round = 0; round < Tuning.MostNarrowings && affine.LeastPivotShare < Tuning.LeastPivotShare; round++)
            Rescale(metric => metric.Narrow());

        // A solve with the inaccurate factor may have left anything behind.
        affine = Factorise();
        anderson.Reset();
    }

    private void WeighObjective(double factor)
    {
        affine.ScaleObjective(factor);
        DualWeight *= factor;
        anderson.Reset();
    }

    /// <summary>
    /// The same point in the program of the dense blocks alone, whose objective is less by tr(Z M) of the others. Those
    /// Z are positive by construction, so every bound of that program is one of this.
    /// </summary>
    public SplitIterate WithoutStructuredBlocks()
    {
        DualImage dual = lowRank!.Dual;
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
        var frozen = new SplitIterate(dense, new(stack.Point, SaveMetrics()), team);
        frozen.WeighObjective(DualWeight);
        frozen.ProjectOntoCones();
        frozen.Rescale(metric => metric.RaiseScales(1));
        return frozen;
    }

    /// <summary>Changes the scales of every block, and carries the M and Z of the last projection along.</summary>
    public void Rescale(Action<RowMetric> change)
    {
        team.For(blocks.Length, (k, _) => blocks[k].Rescale(change));
        lowRank?.Rescale(change);
        if (lowRank is null)
            affine.Rescale(EntryFactors(metric => metric.LastSteps));
        else
            affine = Factorise();
        anderson.Reset();
    }

    private MetricState[] SaveMetrics() => Array.ConvertAll(blocks, block => block.Metric.Save());

    /// <summary>The inner products of f with itself, with M + Z and with M.</summary>
    private readonly record struct ResidualSums(double Square, double WithReflection, double WithPrimal)
    {
        public static ResidualSums operator +(ResidualSums a, ResidualSums b) =>
            new(a.Square + b.Square, a.WithReflection + b.WithReflection, a.WithPrimal + b.WithPrimal);
    }
}
