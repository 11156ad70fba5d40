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

    public Anderson(int paddedLength, int memory, WorkerTeam team)
    {
        this.memory = memory;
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

    /// <summary>Whether the last step was extrapolated, so that it can be undone.</summary>
    public bool Extrapolated => recorded > 0;

    private int Count => Math.Min(recorded, memory);

    private int Newest => recorded <= 0 ? 0 : (recorded - 1) % memory;

    public void Reset() => recorded = -1;

    /// <summary>Saves or restores the history.</summary>
    public void Exchange(SolverState state)
    {
        recorded = state.Exchange("anderson_recorded", recorded, least: -1);
        state.Exchange("anderson_residual", lastResidual);
        state.Exchange("anderson_step", lastStep);
        state.Exchange("anderson_gram", gram.Data);
        float[][] all = [.. residualChanges, .. stepChanges];
        int used = Math.Max(Count, 0) * Segment;
        var wide = new double[all.Length * used];
        for (int at = 0; at < wide.Length; at++)
            wide[at] = all[at / used][at % used];
        state.Exchange("anderson_changes", wide);
        for (int at = 0; at < wide.Length; at++)
            all[at / used][at % used] = (float)wide[at];
    }

    /// <summary>Replaces s by the plain step that the last one improved on, and forgets the history.</summary>
    public void Undo(double[] s)
    {
        lastStep.CopyTo(s, 0);
        Reset();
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
        int count = Count;
        if (count == 0)
            return;

        Span<double> totals = dots.AsSpan(0, 2 * count);
        for (int segment = 1; segment < residualChanges.Length; segment++)
            Vectors.AddScaled(1, dots.AsSpan(segment * dotStride, 2 * count), totals);
        for (int k = 0; k < count; k++)
        {
            gram[k, Newest] = totals[2 * k];
            gram[Newest, k] = totals[2 * k];
            weights[k] = totals[2 * k + 1];
        }

        Matrix system = factor.Slice(0, 0, count, count);
        gram.Slice(0, 0, count, count).CopyTo(system);
        for (int k = 0; k < count; k++)
            system[k, k] *= 1 + Tuning.AndersonRegularisation;
        if (!Cholesky.TryFactorSmall(system))
        {
            Reset();
            return;
        }

        Cholesky.Solve(system, weights.AsSpan(0, count));
        team.For(residualChanges.Length, extrapolate);
    }

    private void Record(int segment, int worker)
    {
        int first = segment * Segment;
        Vectors.AddScaled(Tuning.Relaxation, residual.AsSpan(first, Segment), point.AsSpan(first));
        fixed (
            double* f = &residual[first],
                s = &point[first],
                oldF = &lastResidual[first],
                oldS = &lastStep[first],
                results = &dots[segment * dotStride]
        )
        fixed (
            float* changesF = residualChanges[segment],
                changesS = stepChanges[segment]
        )
        {
            HistoryKernel.Instance.Record(f, oldF, changesF + Newest * Segment, Segment);
            HistoryKernel.Instance.Record(s, oldS, changesS + Newest * Segment, Segment);
            HistoryKernel.Instance.Dots(changesF, Segment, Count, changesF + Newest * Segment, f, Segment, results);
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
}
