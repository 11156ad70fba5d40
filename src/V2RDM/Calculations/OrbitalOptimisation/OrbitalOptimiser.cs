using V2RDM.Hamiltonians;
using V2RDM.Numerics;

namespace V2RDM.Calculations;

/// <summary>What an orbital optimisation is asked for.</summary>
/// <param name="Space">The roles of the orbitals.</param>
/// <param name="Tolerance">How close the energy must come to a minimum.</param>
/// <param name="UseSymmetry">Whether the descent keeps the symmetry that the integrals have.</param>
internal sealed record OrbitalAim(ActiveSpace Space, double Tolerance, bool UseSymmetry)
{
    /// <summary>Whether the state was chosen by its irrep, and so has no meaning without that symmetry.</summary>
    public bool HasIrrep { get; init; }
}

/// <summary>
/// CASSCF for any active-space solver. Limited-memory BFGS descends to a stationary point; if that is a saddle, the run
/// steps down from it and descends again. Like any CASSCF it finds a local minimum.
/// </summary>
internal sealed class OrbitalOptimiser<T>
    where T : FoundState
{
    private const int MostSteps = 1000;

    /// <summary>A descent ends after so many steps in a row that expect next to no gain.</summary>
    private const int CalmSteps = 3;

    private readonly Hamiltonian hamiltonian;
    private readonly OrbitalAim aim;
    private readonly RunLimits limits;
    private readonly OrbitalSurface surface;
    private readonly OrbitalLandscape<T> landscape;
    private readonly List<Remark> warnings = [];

    /// <summary>The rotations that keep the symmetry which the input declares.</summary>
    private readonly Rotations allowed;
    private int steps;

    /// <param name="hamiltonian">Over all orbitals.</param>
    /// <param name="aim">What is asked for.</param>
    /// <param name="solve">The solver.</param>
    /// <param name="model">See <see cref="OrbitalLandscape{T}.Model"/>.</param>
    /// <param name="context">The limits and the threads, which the solver shares.</param>
    public OrbitalOptimiser(
        Hamiltonian hamiltonian,
        OrbitalAim aim,
        ActiveSolver<T> solve,
        ActiveSolver<T>? model,
        RunContext context
    )
    {
        this.hamiltonian = hamiltonian;
        this.aim = aim;
        limits = context.Limits;
        limits.Lap(Phase.Setup);
        surface = new OrbitalSurface(hamiltonian, aim.Space, context.Team);
        landscape = new OrbitalLandscape<T>(surface, solve, aim.Tolerance, limits) { Model = model };
        allowed = surface.Rotations.Keeping(hamiltonian.Origin.Irreps?.Parities);
    }

    /// <summary>Where the orbitals are kept, and resumed from.</summary>
    public CheckpointSession? Session { get; init; }

    public Outcome<T> Run()
    {
        limits.IsSilent = true;
        Matrix start = Session?.TakeOrbitals(hamiltonian.Orbitals) ?? Matrix.Identity(hamiltonian.Orbitals);
        OrbitalPoint<T> point = landscape.Evaluate(start, LooseAccuracy, null);
        Status status = point.Result.Status;
        if (status == Status.Converged)
            status = Minimise(ref point, KeepingDetectedSymmetry(start));
        Session?.Save(new OrbitalStage(point.Orbitals.Data));
        return new(point.Result, status, Effort.Of(limits))
        {
            OrbitalRotation = point.Orbitals.Data,
            Remarks = [.. warnings],
        };
    }

    private double LooseAccuracy => Math.Max(landscape.Tightest, 1e-5);

    /// <summary>
    /// Rotations between irreps have no gradient, and leaving them out keeps the active space blocked, which rounding
    /// would not. A resumed run may have given that symmetry up already.
    /// </summary>
    private Rotations KeepingDetectedSymmetry(Matrix orbitals)
    {
        Irrep[] labels = Symmetry.Find(hamiltonian, aim.UseSymmetry ? Irrep.MostFlips : 0, 1e-7).Labels;
        bool isBroken = Array.Exists(allowed.Pairs, pair =>
            labels[pair.P] != labels[pair.Q] && orbitals[pair.P, pair.Q] != 0
        );
        return isBroken ? allowed : allowed.Keeping(labels);
    }

    private Status Minimise(ref OrbitalPoint<T> point, Rotations rotations)
    {
        for (double accuracy = LooseAccuracy; ; accuracy = landscape.Tightest)
        {
            Status status = Descend(ref point, rotations, accuracy);
            if (status != Status.Converged)
                return status;
            if (LeaveSaddle(point) is not { } lower)
                return landscape.Stop ?? Status.Converged;
            point = lower;
            rotations = allowed;
        }
    }

    /// <summary>Goes downhill to a stationary point.</summary>
    /// <param name="point">Where the run stands.</param>
    /// <param name="rotations">The coordinates.</param>
    /// <param name="accuracy">That of the point's energy.</param>
    private Status Descend(ref OrbitalPoint<T> point, Rotations rotations, double accuracy)
    {
        var quasiNewton = new QuasiNewton();
        double stepLength = 1;
        for (int calm = 0; ; steps++)
        {
            double[] gradient = point.Derivatives.Gradient(rotations);
            limits.ReportOrbitalStep(steps, point.Result.Energy, Vectors.Norm(gradient));
            if (landscape.Stop is { } stop)
                return stop;
            double[] step = quasiNewton.Direction(gradient, point.Derivatives.Stiffness(rotations));
            double expectedGain = -Vectors.Dot(gradient, step) / 2;
            calm = expectedGain < aim.Tolerance / 10 ? calm + 1 : 0;
            if (calm == CalmSteps)
                return Status.Converged;
            if (steps >= MostSteps || stepLength < 1e-4)
                return Status.Stalled;

            // A step is judged by energies that are far more accurate than the gain it expects.
            double noise = 2 * accuracy;
            double trialAccuracy = Math.Clamp(expectedGain / 100, landscape.Tightest, accuracy);
            double angleLimit = Math.Min(1, OrbitalLandscape<T>.LargestAngle / Math.Max(Vectors.MaxAbs(step), 1e-300));
            Vectors.Scale(stepLength * angleLimit, step, step);
            OrbitalPoint<T> trial = landscape.Evaluate(
                rotations.Apply(step, point.Orbitals),
                trialAccuracy,
                point.Result
            );
            if (trial.Result.Status != Status.Converged)
                return trial.Result.Status;
            if (trial.Result.Energy > point.Result.Energy + noise)
            {
                stepLength /= 3;
                continue;
            }

            quasiNewton.Learn(step, gradient, trial.Derivatives.Gradient(rotations));
            point = trial;
            accuracy = trialAccuracy;
            stepLength = 1;
            Session?.SaveIfDue(new OrbitalStage(trial.Orbitals.Data));
        }
    }

    /// <summary>A lower point that keeps the declared symmetry, if the curvature leads to one.</summary>
    private OrbitalPoint<T>? LeaveSaddle(OrbitalPoint<T> point)
    {
        bool mayBreak = allowed.Count < surface.Rotations.Count && !aim.HasIrrep;
        OrbitalPoint<T>? broken = null;
        if (mayBreak && TryFindWayDown(point, surface.Rotations, out broken) && broken is null)
            return null;
        TryFindWayDown(point, allowed, out OrbitalPoint<T>? lower);
        if (lower is null && broken is not null && landscape.Stop is null)
        {
            double gain = 1000 * (point.Result.Energy - broken.Result.Energy);
            FormattableString finding =
                $"breaking the symmetry that ORBSYM declares lowers the energy by at least {gain:G2} mEh";
            warnings.Add(new($"{finding}. It was kept; to give it up, set every ORBSYM label to 1."));
        }

        return lower;
    }

    /// <summary>False if the active space does not fit in memory once it has lost its symmetry.</summary>
    private bool TryFindWayDown(OrbitalPoint<T> point, Rotations rotations, out OrbitalPoint<T>? lower)
    {
        try
        {
            lower = landscape.FindWayDown(point, rotations);
            return true;
        }
        catch (InputException refusal)
        {
            warnings.Add(
                new($"rotations that break symmetry were not tested, so this may be a saddle point. {refusal.Remark}")
            );
            lower = null;
            return false;
        }
    }
}
