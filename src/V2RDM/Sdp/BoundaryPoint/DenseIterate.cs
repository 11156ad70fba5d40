using V2RDM.Numerics;

namespace V2RDM.Sdp;

/// <summary>The part of the iterate in the blocks that are stored in full. Every program has one.</summary>
internal sealed class DenseIterate : IIteratePart, IDisposable
{
    private readonly SemidefiniteProgram program;
    private readonly WorkerTeam team;
    private readonly Cone cone;
    private readonly DenseBlock[] blocks;
    private readonly ResidualSums[] segmentSums;
    private readonly Cone.BlockWork projectBlock;
    private readonly Action<int, int> measureSegment;
    private AffineProjection? measured;

    /// <param name="program">The program, for its blocks.</param>
    /// <param name="rule">What their rows aim for.</param>
    /// <param name="team">The threads.</param>
    public DenseIterate(SemidefiniteProgram program, BalanceRule rule, WorkerTeam team)
    {
        this.program = program;
        this.team = team;
        cone = new Cone(program, team);
        Stack = new BlockStack(program.PackedLength);
        blocks = [.. program.Blocks.Select((block, k) => new DenseBlock(block, rule, Stack, program.Offsets[k]))];
        segmentSums = new ResidualSums[Stack.Length / Anderson.Segment];
        projectBlock = (k, solver, helpers) => blocks[k].Project(solver, helpers);
        measureSegment = MeasureSegment;
    }

    public BlockStack Stack { get; }

    public double OmittedSquare => 0;

    public bool NeedsPlainStep => false;

    /// <summary>With the copies of the point that a proof and a warm start keep.</summary>
    public static double Bytes(DividedShape shape, int threads) =>
        BlockStack.Bytes(shape.Packed) + 2 * sizeof(double) * shape.Packed + Cone.Bytes(shape, threads);

    public void StartAt(double[] x) => team.For(blocks.Length, (k, _) => blocks[k].StartAt(x));

    public void Project() => cone.ForEachBlock(projectBlock);

    public ResidualSums Measure(AffineProjection solved)
    {
        measured = solved;
        team.For(segmentSums.Length, measureSegment);
        measured = null;
        ResidualSums total = segmentSums[0];
        foreach (ResidualSums sums in segmentSums.AsSpan(1))
            total += sums;
        return total;
    }

    public void TakePlainStep() => Vectors.AddScaled(1, Stack.Residual, Stack.Point);

    public void ScaleDual(double factor) => team.For(blocks.Length, (k, _) => blocks[k].ScaleDual(factor));

    public void Mark() => Array.ForEach(blocks, block => block.Mark());

    public Disturbance ChangeMetric(BasisChange? change, double residualNorm, bool trustMovement)
    {
        var stale = new bool[blocks.Length];
        team.For(blocks.Length, (k, _) => stale[k] = blocks[k].Observe(residualNorm, trustMovement));
        bool recentre = change is not null || Array.IndexOf(stale, true) >= 0;
        team.For(blocks.Length, (k, _) => blocks[k].ChangeMetric(recentre, change?.Rotation(k)));

        // New means change the pattern of L. New scales alone only multiply its rows.
        return recentre ? Disturbance.Pattern : Disturbance.RowFactors;
    }

    public Disturbance Rescale(Action<RowMetric> change)
    {
        team.For(blocks.Length, (k, _) => blocks[k].Rescale(change));
        return Disturbance.RowFactors;
    }

    public BoundaryPointState SaveInto(BoundaryPointState state) =>
        state with
        {
            Point = [.. Stack.Point],
            Metrics = Array.ConvertAll(blocks, block => block.Metric.Save()),
        };

    /// <summary>Alone, these blocks keep their metric while they are cooled.</summary>
    public Disturbance ReturnTo(BoundaryPointState state)
    {
        SavedState.Restore(state.Point, Stack.Point, "point");
        SavedState.Require(state.Metrics.Length == blocks.Length, "metric");
        for (int k = 0; k < blocks.Length; k++)
            blocks[k].Metric.Restore(state.Metrics[k]);
        if (state.Progress is { } progress)
        {
            SavedState.Restore(progress.MarkedPrimal, Stack.MarkedPrimal, "earlier point");
            SavedState.Restore(progress.MarkedDual, Stack.MarkedDual, "earlier point");
        }

        return Disturbance.None;
    }

    /// <summary>The rows of L and l of each block, centred but not scaled.</summary>
    public SparseRows[] CentredEntries()
    {
        var entries = new SparseRows[blocks.Length];
        team.For(blocks.Length, (k, _) => entries[k] = blocks[k].Metric.CentredEntries());
        return entries;
    }

    /// <summary>
    /// For each entry of the stack, the product of the factors of its row and its column. Borrows the scratch.
    /// </summary>
    public double[] EntryFactors(Func<BlockMetric, double[]> rowFactors)
    {
        double[] factors = Stack.Scratch;
        team.For(blocks.Length, (k, _) => Packed.OuterProduct(rowFactors(blocks[k].Metric), program.Part(factors, k)));
        return factors;
    }

    /// <summary>Moves the dual cone inward: the next solve sees Z plus this multiple of the identity.</summary>
    public void ShiftDual(double margin)
    {
        foreach (DenseBlock block in blocks)
            block.ShiftDual(margin);
    }

    /// <summary>
    /// The sum of the traces of M in the metric: what a shift of the dual cone costs the bound, for each unit.
    /// </summary>
    public double PrimalTrace() => TraceOf(Stack.Primal);

    /// <summary>The lowest eigenvalue of each block of Z − f, which meets the dual equalities, in the metric.</summary>
    public double[] LowestDualEigenvalues() => cone.LowestEigenvalues(FeasibleDual());

    /// <summary>Z − f outside the metric, from which a bound follows. Borrows the scratch.</summary>
    /// <param name="current">The program with its present objective.</param>
    /// <param name="dualWeight">The factor by which Z has been cooled.</param>
    /// <param name="positive">Whether it is known to be positive in the metric, and so also outside it.</param>
    public DualPoint PlainDual(SemidefiniteProgram current, double dualWeight, bool positive)
    {
        double[] dual = FeasibleDual();
        Vectors.Scale(1 / dualWeight, dual, dual);
        TakeOutOfMetric(dual);
        double[] lowest = positive ? new double[blocks.Length] : cone.LowestEigenvalues(dual);
        return new(current, dual, lowest);
    }

    /// <summary>How far below zero the eigenvalues of the blocks at x go, outside the metric.</summary>
    public double PlainViolation(double[] x)
    {
        double[] values = Stack.Scratch;
        team.For(blocks.Length, (k, _) => program.Blocks[k].Entries.Multiply(x, program.Part(values, k)));
        return Math.Max(0, -cone.LowestEigenvalues(values).Min());
    }

    /// <summary>The mean diagonal entry of Z outside the metric: a typical price of a violation.</summary>
    public double TypicalDual()
    {
        double[] dual = FeasibleDual();
        TakeOutOfMetric(dual);
        return TraceOf(dual) / program.Blocks.Sum(block => block.Size);
    }

    public void Dispose() => cone.Dispose();

    private double TraceOf(double[] stack)
    {
        double trace = 0;
        for (int k = 0; k < blocks.Length; k++)
            trace += Packed.Trace(program.Part(stack, k), program.Blocks[k].Size);
        return trace;
    }

    private void TakeOutOfMetric(double[] dual) =>
        team.For(blocks.Length, (k, _) => blocks[k].Metric.DualToPlain(program.Part(dual, k)));

    /// <summary>Z − f, with any shift. Borrows the scratch.</summary>
    private double[] FeasibleDual()
    {
        double[] dual = Stack.Scratch;
        Vectors.Subtract(Stack.Reflection, Stack.Primal, dual);
        Vectors.AddScaled(-1, Stack.Residual, dual);
        return dual;
    }

    private void MeasureSegment(int segment, int worker)
    {
        int first = segment * Anderson.Segment;
        int count = Math.Min(Anderson.Segment, program.PackedLength - first);
        Span<double> residual = Stack.Residual.AsSpan(first, count);
        Span<double> primal = Stack.Primal.AsSpan(first, count);
        Span<double> images = measured!.Images;
        Span<int> slots = measured.Slots.AsSpan(first, count);
        for (int i = 0; i < residual.Length; i++)
            residual[i] = images[slots[i]] - primal[i];
        double square = Vectors.Dot(residual, residual);
        double withReflection = Vectors.Dot(residual, Stack.Reflection.AsSpan(first));
        segmentSums[segment] = new(square, withReflection, Vectors.Dot(residual, primal));
    }
}
