using V2RDM.Numerics;

namespace V2RDM.Sdp;

/// <summary>
/// The part of the iterate in the structured blocks. It hands each step to a <see cref="LowRankIterate{T}"/>, which is
/// in single precision while a fresh run can bear that, and in double from then on.
/// </summary>
internal sealed class StructuredPart : IIteratePart, IAcceleratedPart
{
    private readonly NormalMatrix normalMatrix;
    private readonly SolverSettings settings;
    private readonly WorkerTeam team;
    private SinglePrecisionPhase? singlePhase;

    /// <summary>From where the next tracked part begins. It is built late, so that the last one can go first.</summary>
    private LowRankState? pending;
    private ILowRankPart? tracked;

    public StructuredPart(StructuredBlocks structure, LowRankState start, SolverSettings settings, WorkerTeam team)
    {
        this.settings = settings;
        this.team = team;
        normalMatrix = new NormalMatrix(structure, team);
        bool isFresh = start.Blocks.Length == 0;
        singlePhase = isFresh ? new(settings.Trackers.LeastSingleResidual) : null;
        pending = start;
    }

    public double OmittedSquare => Tracked.OmittedSquare;

    /// <inheritdoc cref="ILowRankPart.DualNorm"/>
    public double DualNorm => Tracked.DualNorm;

    public bool NeedsPlainStep => Tracked.NeedsPlainStep;

    /// <summary>Whether the last change of metric has left the trackers too slow for one step a projection.</summary>
    public bool HasSteepScales { get; private set; }

    private ILowRankPart Tracked => tracked ??= Begin();

    public Disturbance ChangeMetric(BasisChange? change, double residualNorm, bool trustMovement)
    {
        Disturbance disturbance = Tracked.ChangeMetric(change, residualNorm, trustMovement);
        double magnification = Tracked.Magnification();
        HasSteepScales = magnification > settings.Trackers.SteepMagnification;
        if (singlePhase?.EndsAt(residualNorm, magnification) == true)
        {
            pending = SaveInto(new([], [])).RequireLowRank();
            singlePhase = null;
            tracked = null;
        }

        return disturbance;
    }

    /// <inheritdoc cref="ILowRankPart.PreciseImage"/>
    public DualImage PreciseImage() => Tracked.PreciseImage();

    /// <inheritdoc cref="ILowRankPart.PlainFactors"/>
    public Matrix[] PlainFactors() => Tracked.PlainFactors();

    /// <inheritdoc cref="ILowRankPart.SharpenNextProjection"/>
    public void SharpenNextProjection() => Tracked.SharpenNextProjection();

    public void Project() => Tracked.Project();

    /// <inheritdoc cref="ILowRankPart.Stiffness"/>
    public Stiffness Stiffness() => Tracked.Stiffness();

    /// <inheritdoc cref="ILowRankPart.ForceAt"/>
    public double[] ForceAt(double[] x) => Tracked.ForceAt(x);

    public ResidualSums Measure(AffineProjection solved) => Tracked.Measure(solved);

    public void TakePlainStep() => Tracked.TakePlainStep();

    public void ScaleDual(double factor) => Tracked.ScaleDual(factor);

    public void Mark() => Tracked.Mark();

    public Disturbance Rescale(Action<RowMetric> change) => Tracked.Rescale(change);

    public BoundaryPointState SaveInto(BoundaryPointState state) => Tracked.SaveInto(state);

    public Disturbance ReturnTo(BoundaryPointState state) => Tracked.ReturnTo(state);

    public void Record(int index) => Tracked.Record(index);

    public double Dot(int first, int second) => Tracked.Dot(first, second);

    public void Extrapolate(ReadOnlySpan<double> weights) => Tracked.Extrapolate(weights);

    public void Undo() => Tracked.Undo();

    private ILowRankPart Begin()
    {
        LowRankState start = pending!;
        pending = null;

        // A part that has saved this state was as large as the new one will be.
        double rows = start.Blocks.Sum(block => (double)block.Metric.Scales.Length);
        Garbage.KeepDown(
            justDropped: rows * LowRankBlock<float>.BytesPerRow(settings.Trackers.FirstRankLimit, settings)
        );
        return singlePhase is null
            ? new LowRankIterate<double>(normalMatrix, start, settings, team)
            : new LowRankIterate<float>(normalMatrix, start, settings, team);
    }
}
