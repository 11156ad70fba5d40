using V2RDM.Numerics;

namespace V2RDM.Sdp;

/// <summary>
/// The boundary-point method (Povh, Rendl and Wiegele; Mazziotti) in Douglas-Rachford form. Its one iterate is
/// s = M − Z, whose positive part is the primal blocks and whose negative part is the dual.
/// </summary>
internal sealed class BoundaryPoint : IDisposable
{
    private readonly IChangeOfBasis? basis;
    private readonly WorkerTeam team;
    private readonly RunLimits limits;
    private readonly Cone cone;
    private readonly Anderson anderson;
    private readonly Termination termination;
    private readonly BlockMetric[] metric;
    private readonly double[] s;
    private readonly double[] m;
    private readonly double[] reflection;
    private readonly double[] f;
    private readonly double[] earlierM;
    private readonly double[] earlierZ;
    private readonly double[] sums;
    private readonly Action<int, int> measureSegment;
    private SemidefiniteProgram program;
    private AffineProjection affine;
    private double primal;
    private double dual;
    private double lagrangian;
    private double residual;
    private int iteration;
    private int nextUpdate;
    private int nextMark;

    public BoundaryPoint(
        SemidefiniteProgram program,
        double tolerance,
        IChangeOfBasis? basis,
        SolverState? start,
        RunLimits limits,
        WorkerTeam team
    )
    {
        this.program = program;
        this.basis = basis;
        this.limits = limits;
        this.team = team;
        measureSegment = MeasureSegment;
        int length = Simd.RoundUp(program.PackedLength, Anderson.Segment);
        s = new double[length];
        m = new double[length];
        reflection = new double[length];
        f = new double[length];
        earlierM = new double[length];
        earlierZ = new double[length];
        sums = new double[length / Anderson.Segment * Simd.Line];
        cone = new Cone(program, team);
        anderson = new Anderson(length, Tuning.AndersonMemory, team);
        termination = new Termination(tolerance);
        metric = Array.ConvertAll(program.Blocks, block => new BlockMetric(block));

        // A warm start has a metric already, so it skips the early updates that find one.
        iteration = start is null ? 0 : Tuning.FirstAdaptation;
        Schedule();
        if (start is null)
            StartAtCentre();
        else
            Exchange(start, whole: start.Holds("iteration"));
        affine = Factorise();
        limits.Lap(Phase.Setup);
    }

    /// <summary>Called between iterations, when <see cref="Exchange"/> may be used to save.</summary>
    public Action? AfterIteration { get; set; }

    /// <summary>
    /// Iterates until the tolerance or a limit is reached, or returns null after so many iterations; it can then be run
    /// on.
    /// </summary>
    public Status? Run(int patience = int.MaxValue)
    {
        for (int done = 1; ; done++)
        {
            double previous = termination.LastResidual;
            Evaluate();
            if (
                (
                    termination.Judge(primal, dual, lagrangian, residual)
                    ?? limits.Exhausted(Tuning.CertificationReserve)
                ) is
                { } status
            )
            {
                return status;
            }
            if (done >= patience)
                return null;

            // Counted only now, so that a state saved after the loop has ended resumes with this same point.
            iteration++;
            termination.Commit();
            if (anderson.Extrapolated && residual > Tuning.AndersonSafeguard * previous)
                anderson.Undo(s);
            else if (iteration >= nextUpdate && nextMark > nextUpdate)
                UpdateMetric();
            else
                Advance();
            limits.Lap(Phase.Acceleration);
            AfterIteration?.Invoke();
        }
    }

    /// <summary>
    /// The solution at which <see cref="Run"/> ended, with its bound. For a tight one the iteration goes on with the
    /// dual cone shifted inward, until Z − f, which meets the dual equalities, is positive semidefinite too.
    /// </summary>
    public Solution Certify(Status status, bool tighten = true)
    {
        var solution = new Solution(status, affine.Variables(), primal, dual, double.NegativeInfinity);
        double margin = 1e-13 + Tuning.Margin * Math.Max(0, -cone.LowestEigenvalues(DualPoint()).Min());
        double bound = LowerBound();
        if (!tighten || limits.Exhausted() is not null)
            return solution with { LowerBound = bound };

        double earlier = double.PositiveInfinity;
        double unshifted = residual;
        for (int done = 1, sinceShift = 0; done <= Tuning.CertificationIterations && limits.Exhausted() is null; done++)
        {
            // A shifted problem is a new one, which the acceleration must not mix with the old.
            if (sinceShift++ == 0)
                anderson.Reset();
            else
                anderson.Step(s, f);
            Evaluate(margin, solution);
            if (done % 4 != 0)
                continue;
            double violation = -cone.LowestEigenvalues(DualPoint()).Min();
            limits.Lap(Phase.Certificate);
            if (violation <= 0)
                break;
            if (done % Tuning.MarginReview != 0)
                continue;

            // If the residual is still mostly the unshifted problem's own, and stands still, the margin must grow to
            // cover it.
            bound = Math.Max(bound, LowerBound());
            if (violation > 0.8 * earlier && residual < 3 * unshifted)
            {
                margin = 1.5 * (margin + violation);
                sinceShift = 0;
            }

            earlier = sinceShift == 0 ? double.PositiveInfinity : violation;
        }

        DualPoint();
        return solution with { LowerBound = Math.Max(bound, LowerBound()) };
    }

    /// <summary>
    /// Saves or restores the point and the metric, which suffice for a new objective; or the whole run.
    /// </summary>
    public void Exchange(SolverState state, bool whole)
    {
        state.Exchange("point", s);
        for (int k = 0; k < metric.Length; k++)
            metric[k].Exchange(state, k);
        if (!whole)
            return;
        iteration = state.Exchange("iteration", iteration);
        nextUpdate = state.Exchange("next_update", nextUpdate);
        nextMark = state.Exchange("next_mark", nextMark);
        termination.Exchange(state);
        state.Exchange("earlier_m", earlierM);
        state.Exchange("earlier_z", earlierZ);
        if (s.Length <= Tuning.LargestSavedHistory)
            anderson.Exchange(state);
    }

    public void Dispose() => cone.Dispose();

    /// <summary>M = s₊; x = argmin c·x + ½|Lx + l − (2M − s)|²; f = Lx + l − M.</summary>
    private void Evaluate(double margin = 0, Solution? reported = null)
    {
        cone.Project(s, m, reflection);
        for (int k = 0; k < metric.Length && margin != 0; k++)
        {
            for (int size = program.Blocks[k].Size, i = 0; i < size; i++)
                reflection[program.Offsets[k] + Packed.Index(size, i, i)] += margin;
        }

        limits.Lap(Phase.Projection);
        primal = program.Constant + affine.Solve(reflection);
        limits.Lap(Phase.LinearSolve);
        team.For(f.Length / Anderson.Segment, measureSegment);
        for (int at = Simd.Line; at < sums.Length; at += Simd.Line)
            (sums[0], sums[1], sums[2]) = (sums[0] + sums[at], sums[1] + sums[at + 1], sums[2] + sums[at + 2]);

        // Z = (2M − s) − M is orthogonal to M, and the dual objective is c·x − (Z − f)·(M + f).
        residual = Math.Sqrt(sums[0]);
        lagrangian = primal - (sums[1] - sums[2]);
        dual = lagrangian + sums[2] + sums[0];
        limits.Report(reported?.Primal ?? primal, reported?.Dual ?? dual, residual);
        limits.Lap(Phase.Acceleration);
    }

    private void MeasureSegment(int segment, int worker)
    {
        int first = segment * Anderson.Segment;
        int count = Math.Min(Anderson.Segment, program.PackedLength - first);
        Span<double> part = f.AsSpan(first, count);
        Span<double> positive = m.AsSpan(first, count);
        Span<double> images = affine.Images;
        Span<int> slots = affine.Slots.AsSpan(first, count);
        for (int i = 0; i < part.Length; i++)
            part[i] = images[slots[i]] - positive[i];
        sums[segment * Simd.Line] = Vectors.Dot(part, part);
        sums[segment * Simd.Line + 1] = Vectors.Dot(part, reflection.AsSpan(first));
        sums[segment * Simd.Line + 2] = Vectors.Dot(part, positive);
    }

    private void Advance()
    {
        if (iteration >= nextMark)
        {
            m.CopyTo(earlierM, 0);
            Vectors.MultiplyAdd(-1, s, m, earlierZ);
            nextMark = int.MaxValue;
        }

        anderson.Step(s, f);
    }

    private void Schedule()
    {
        nextUpdate =
            iteration == 0
                ? Tuning.FirstUpdate
                : Math.Max(iteration + Tuning.UpdateGap, (int)(iteration * Tuning.UpdateGrowth));
        nextMark = (iteration + nextUpdate) / 2;
    }

    private void UpdateMetric()
    {
        double[] z = reflection;
        var change = basis?.Improve(affine.Variables());
        bool stale = change is not null;
        team.For(metric.Length, (k, _) =>
        {
            Span<double> newM = program.Part(m, k);
            Span<double> newZ = program.Part(z, k);
            Span<double> oldM = program.Part(earlierM, k);
            Span<double> oldZ = program.Part(earlierZ, k);
            Vectors.MultiplyAdd(-1, program.Part(s, k), newM, newZ);
            Vectors.AddScaled(-1, newM, oldM);
            Vectors.AddScaled(-1, newZ, oldZ);
            metric[k].Observe(program.Part(f, k), residual, oldM, oldZ, adapt: iteration > Tuning.FirstAdaptation);
            if (metric[k].CentreIsStale(newM))
                stale = true;
        });
        team.For(metric.Length, (k, _) =>
        {
            if (stale)
                metric[k].Rebase(program.Part(m, k), program.Part(z, k), change?.Rotation(k));
            metric[k].Rebalance(program.Part(m, k), program.Part(z, k), program.Part(f, k));
            Vectors.MultiplyAdd(-1, program.Part(z, k), program.Part(m, k), program.Part(s, k));
        });

        program = change?.Program ?? program;
        if (stale)
            affine = Factorise();
        else
            affine.Rescale(f);
        anderson.Reset();
        Schedule();
        limits.Lap(Phase.Metric);
    }

    private AffineProjection Factorise()
    {
        // Let the old one go before the new one is built: they are the largest objects of a run.
        affine = null!;
        MemoryBudget.Reclaim(100.0 * s.Length);
        var entries = new SparseRows[metric.Length];
        team.For(metric.Length, (k, _) =>
        {
            entries[k] = metric[k].CentredEntries();
            metric[k].Weights(program.Part(f, k));
        });
        var projection = new AffineProjection(program, entries, team);
        projection.Rescale(f);

        // Each solve corrects the last, so the first that counts should not start from nothing.
        projection.Solve(s);
        return projection;
    }

    /// <summary>Starts from the blocks of the shortest x that meets the equalities.</summary>
    private void StartAtCentre()
    {
        var x = new double[program.VariableCount];
        program.Equalities.Project(x);
        team.For(metric.Length, (k, _) => program.Blocks[k].Entries.Multiply(x, program.Part(s, k)));
    }

    /// <summary>
    /// Z − f, plus any margin, in the metric. It is left in a buffer that only the metric's update needs.
    /// </summary>
    private double[] DualPoint()
    {
        Vectors.MultiplyAdd(-1, m, reflection, earlierZ);
        Vectors.AddScaled(-1, f, earlierZ);
        return earlierZ;
    }

    private double LowerBound()
    {
        team.For(metric.Length, (k, _) => metric[k].DualToPlain(program.Part(earlierZ, k)));
        double bound = Certificate.LowerBound(program, earlierZ, cone);
        limits.Lap(Phase.Certificate);
        return bound;
    }
}
