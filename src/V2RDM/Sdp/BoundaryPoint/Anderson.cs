using V2RDM.Numerics;

namespace V2RDM.Sdp;

/// <summary>
/// Type-II Anderson acceleration of s ← s + f(s) (Walker and Ni). The history holds differences, which single
/// precision represents to a relative 1e-7 however small they get, at half the memory traffic.
/// </summary>
internal sealed unsafe class Anderson
{
    /// <summary>Entries in one thread's share of a pass. Vectors are padded to a multiple of this.</summary>
    public const int Segment = 1024;

    /// <summary>
    /// Added to the diagonal of the normal equations, relatively, for steps that are nearly parallel.
    /// </summary>
    private const double Regularisation = 1e-9;

    /// <summary>Above this many entries a checkpoint leaves out the history, which would pass 256 MB.</summary>
    private const int LargestSavedHistory = 800_000;

    private readonly AccelerationSettings settings;
    private readonly IAcceleratedPart[] otherParts;
    private readonly int memory;
    private readonly int dotStride;
    private readonly WorkerTeam team;
    private readonly float[][] residualChanges;
    private readonly float[][] stepChanges;
    private readonly double[] lastResidual;
    private readonly double[] lastStep;
    private readonly double[] dots;
    private readonly double[] weights;
    private readonly Matrix gram;
    private readonly Matrix factor;
    private readonly Action<int, int> record;
    private readonly Action<int, int> extrapolate;
    private double[] point = [];
    private double[] residual = [];
    private int recorded = -1;

    /// <param name="paddedLength">That of the vectors.</param>
    /// <param name="otherParts">
    /// Parts of s and f that are not in them. They need a reset before the memory is full.
    /// </param>
    /// <param name="settings">The settings.</param>
    /// <param name="team">The threads.</param>
    public Anderson(int paddedLength, IAcceleratedPart[] otherParts, AccelerationSettings settings, WorkerTeam team)
    {
        this.settings = settings;
        this.otherParts = otherParts;
        memory = settings.Memory;
        this.team = team;
        record = Record;
        extrapolate = Extrapolate;
        int segments = paddedLength / Segment;
        residualChanges = new float[segments][];
        stepChanges = new float[segments][];
        for (int i = 0; i < segments; i++)
        {
            residualChanges[i] = GC.AllocateUninitializedArray<float>(memory * Segment, pinned: true);
            stepChanges[i] = GC.AllocateUninitializedArray<float>(memory * Segment, pinned: true);
        }

        dotStride = 2 * Simd.RoundUp(memory, 4);
        lastResidual = new double[paddedLength];
        lastStep = new double[paddedLength];
        dots = new double[segments * dotStride];
        weights = new double[memory];
        gram = new Matrix(memory, memory);
        factor = new Matrix(memory, memory);
    }

    /// <summary>Whether a checkpoint should hold the history: not if it is huge, nor if a part keeps its own.</summary>
    public bool IsWorthSaving => otherParts.Length == 0 && lastStep.Length <= LargestSavedHistory;

    private int Count => Math.Min(recorded, memory);

    private int Newest => recorded <= 0 ? 0 : (recorded - 1) % memory;

    /// <summary>Two histories, and the last f and s.</summary>
    public static double Bytes(double length, AccelerationSettings settings) =>
        2 * length * (settings.Memory * sizeof(float) + sizeof(double));

    /// <summary>What <see cref="Save"/> returns, if that is worth it.</summary>
    public static double SavedBytes(double length, AccelerationSettings settings) =>
        length > LargestSavedHistory ? 0 : 2 * length * (settings.Memory + 1) * sizeof(double);

    public void Reset() => recorded = -1;

    public AndersonState Save()
    {
        float[][] segments = [.. residualChanges, .. stepChanges];
        int used = Math.Max(Count, 0) * Segment;
        var changes = new double[segments.Length * used];
        for (int at = 0; at < changes.Length; at++)
            changes[at] = segments[at / used][at % used];
        return new(recorded, [.. lastResidual], [.. lastStep], [.. gram.Data], changes);
    }

    public void Restore(AndersonState state)
    {
        const string Part = "history";
        recorded = state.Recorded;
        SavedState.Restore(state.LastResidual, lastResidual, Part);
        SavedState.Restore(state.LastStep, lastStep, Part);
        SavedState.Restore(state.Gram, gram.Data, Part);
        float[][] segments = [.. residualChanges, .. stepChanges];
        int used = Math.Max(Count, 0) * Segment;
        SavedState.Require(state.Changes.Length == (long)segments.Length * used, Part);
        for (int at = 0; at < state.Changes.Length; at++)
            segments[at / used][at % used] = (float)state.Changes[at];
    }

    /// <summary>
    /// The safeguard. An extrapolation can land arbitrarily far away. If the last step was one, and the residual shows
    /// that it did, this replaces s by the plain step, forgets the history and returns true.
    /// </summary>
    public bool UndoIfWorse(double[] s, double residualBefore, double residualAfter)
    {
        bool wasExtrapolated = recorded > 0;
        if (!(wasExtrapolated && residualAfter > settings.Safeguard * residualBefore))
            return false;
        lastStep.CopyTo(s, 0);
        foreach (IAcceleratedPart part in otherParts)
            part.Undo();
        Reset();
        return true;
    }

    /// <summary>
    /// Replaces s by the over-relaxed step along f, corrected by the combination of earlier steps that best cancels f.
    /// </summary>
    public void Step(double[] s, double[] f)
    {
        point = s;
        residual = f;
        recorded++;
        team.For(residualChanges.Length, record);
        foreach (IAcceleratedPart part in otherParts)
            part.Record(recorded);
        if (Count == 0)
            return;
        if (!TryFindWeights())
        {
            Reset();
            return;
        }

        team.For(residualChanges.Length, extrapolate);
        foreach (IAcceleratedPart part in otherParts)
            part.Extrapolate(weights.AsSpan(0, Count));
    }

    private void Record(int segment, int worker)
    {
        int first = segment * Segment;
        Vectors.AddScaled(settings.Relaxation, residual.AsSpan(first, Segment), point.AsSpan(first));
        fixed (
            double* f = &residual[first],
                previousF = &lastResidual[first]
        )
        fixed (
            double* s = &point[first],
                previousS = &lastStep[first]
        )
        fixed (double* results = &dots[segment * dotStride])
        fixed (
            float* changesOfF = residualChanges[segment],
                changesOfS = stepChanges[segment]
        )
        {
            float* newest = changesOfF + Newest * Segment;
            HistoryKernel.Instance.Record(f, previousF, newest, Segment);
            HistoryKernel.Instance.Record(s, previousS, changesOfS + Newest * Segment, Segment);
            HistoryKernel.Instance.Dots(changesOfF, Segment, Count, newest, f, Segment, results);
        }
    }

    private void Extrapolate(int segment, int worker)
    {
        fixed (
            double* s = &point[segment * Segment],
                w = weights
        )
        fixed (float* changes = stepChanges[segment])
        {
            HistoryKernel.Instance.Subtract(changes, Segment, Count, w, s, Segment);
        }
    }

    /// <summary>Solves the normal equations of min |f − Σ weight · Δf|.</summary>
    private bool TryFindWeights()
    {
        int count = Count;
        Span<double> totals = dots.AsSpan(0, 2 * count);
        for (int segment = 1; segment < residualChanges.Length; segment++)
            Vectors.AddScaled(1, dots.AsSpan(segment * dotStride, 2 * count), totals);
        foreach (IAcceleratedPart part in otherParts)
            AddOtherPart(part, totals);
        for (int k = 0; k < count; k++)
        {
            gram[k, Newest] = totals[2 * k];
            gram[Newest, k] = totals[2 * k];
            weights[k] = totals[2 * k + 1];
        }

        Matrix system = factor.Slice(0, 0, count, count);
        gram.Slice(0, 0, count, count).CopyTo(system);
        for (int k = 0; k < count; k++)
            system[k, k] *= 1 + Regularisation;
        if (!Cholesky.TryFactorSmall(system))
            return false;
        Cholesky.Solve(system, weights.AsSpan(0, count));
        return true;
    }

    /// <summary>
    /// Adds the other part's share of the inner products of each difference with the newest, and with f.
    /// </summary>
    private void AddOtherPart(IAcceleratedPart part, Span<double> totals)
    {
        int newest = Count;
        double withNewest = part.Dot(0, newest);
        double withPrevious = part.Dot(0, newest - 1);
        for (int k = 0; k < newest; k++)
        {
            double nextWithNewest = part.Dot(k + 1, newest);
            double nextWithPrevious = part.Dot(k + 1, newest - 1);
            totals[2 * k] += nextWithNewest - withNewest - (nextWithPrevious - withPrevious);
            totals[2 * k + 1] += nextWithNewest - withNewest;
            withNewest = nextWithNewest;
            withPrevious = nextWithPrevious;
        }
    }
}
