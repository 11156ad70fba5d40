using V2RDM.Hamiltonians;
using V2RDM.Numerics;

namespace V2RDM.Calculations;

/// <summary>Solves an active space to a tolerance, starting from an earlier result if there is one.</summary>
internal delegate T ActiveSolver<T>(Hamiltonian active, double tolerance, T? start);

/// <summary>A set of orbitals, with its active space solved.</summary>
/// <param name="Orbitals">As rows over the input's.</param>
/// <param name="Result">The solver's.</param>
/// <param name="Derivatives">
/// At its RDMs. They are optimal, so the gradient at fixed RDMs is the whole gradient.
/// </param>
internal sealed record OrbitalPoint<T>(Matrix Orbitals, T Result, OrbitalDerivatives Derivatives);

/// <summary>The energy as a function of the orbitals, with the active space solved afresh at each point.</summary>
/// <param name="surface">The integrals.</param>
/// <param name="solve">The solver.</param>
/// <param name="tolerance">How close the energy must come to a minimum.</param>
/// <param name="limits">The limits.</param>
internal sealed class OrbitalLandscape<T>(
    OrbitalSurface surface,
    ActiveSolver<T> solve,
    double tolerance,
    RunLimits limits
)
    where T : FoundState
{
    /// <summary>The largest angle of one step, in radians.</summary>
    public const double LargestAngle = 0.35;

    /// <summary>A step down from a saddle is tried at so many lengths, each a third of the last.</summary>
    private const int StepLengths = 4;

    /// <summary>The tightest tolerance that the solver is asked for.</summary>
    public double Tightest => Math.Max(tolerance / 10, 1e-10);

    /// <summary>The limit that the run has reached, if any.</summary>
    public Status? Stop { get; private set; }

    /// <summary>
    /// A far cheaper solver of nearly the same energy, if there is one. It guides the search for a way down.
    /// </summary>
    public ActiveSolver<T>? Model { get; init; }

    public OrbitalPoint<T> Evaluate(Matrix orbitals, double accuracy, T? start) =>
        Evaluate(solve, orbitals, accuracy, start);

    /// <summary>
    /// From a stationary point, a lower one along its lowest curvature; null if there is none, or the run must stop.
    /// </summary>
    public OrbitalPoint<T>? FindWayDown(OrbitalPoint<T> point, Rotations rotations)
    {
        try
        {
            return FindNegativeCurvature(point, rotations) is { } direction
                ? Follow(point, rotations, direction)
                : null;
        }
        catch (OperationCanceledException)
        {
            return null;
        }
    }

    private OrbitalPoint<T> Evaluate(ActiveSolver<T> solver, Matrix orbitals, double accuracy, T? start)
    {
        Hamiltonian active = surface.MoveTo(orbitals);
        limits.Lap(Phase.Orbitals);
        T result = solver(active, accuracy, start);
        Stop ??= result.Status is Status.Converged or Status.Stalled ? limits.Exhausted() : result.Status;
        OrbitalDerivatives derivatives = surface.Derivatives(result.Rdms);
        limits.Lap(Phase.Orbitals);
        return new(orbitals, result, derivatives);
    }

    private double[]? FindNegativeCurvature(OrbitalPoint<T> point, Rotations rotations)
    {
        Func<double[], double[]>? model = null;
        if (Model is not null && Stop is null)
        {
            OrbitalPoint<T> modelled = Evaluate(Model, point.Orbitals, Tightest, start: null);
            model = Hessian(Model, modelled, rotations);
        }

        double[] stiffness = point.Derivatives.Stiffness(rotations);
        return LowestCurvature.FindNegative(stiffness, Hessian(solve, point, rotations), model);
    }

    /// <summary>It acts by differences of gradients, so the response of the RDMs is in it, for any solver.</summary>
    private Func<double[], double[]> Hessian(ActiveSolver<T> solver, OrbitalPoint<T> point, Rotations rotations)
    {
        // The step must move the gradient by far more than the solver's error does.
        double length = Math.Min(30 * Math.Sqrt(Tightest), 0.05);
        double[] gradient = point.Derivatives.Gradient(rotations);
        T start = point.Result;
        double[] Multiply(double[] direction)
        {
            double factor = length / Vectors.Norm(direction);
            OrbitalPoint<T> displaced = Displace(solver, point, rotations, direction, factor, start);
            start = displaced.Result;
            double[] change = displaced.Derivatives.Gradient(rotations);
            Vectors.AddScaled(-1, gradient, change);
            Vectors.Scale(1 / factor, change, change);
            return change;
        }

        return Multiply;
    }

    /// <summary>Only a lower energy counts, so noise in the curvature does no harm.</summary>
    private OrbitalPoint<T>? Follow(OrbitalPoint<T> point, Rotations rotations, double[] direction)
    {
        double factor = LargestAngle / Vectors.MaxAbs(direction);
        for (int attempt = 0; attempt < StepLengths; attempt++, factor /= 3)
        {
            foreach (int sign in (int[])[1, -1])
            {
                OrbitalPoint<T> trial = Displace(solve, point, rotations, direction, sign * factor, point.Result);
                bool isLower = trial.Result.Energy < point.Result.Energy - tolerance;
                if (isLower && trial.Result.Status == Status.Converged)
                    return trial;
            }
        }

        return null;
    }

    private OrbitalPoint<T> Displace(
        ActiveSolver<T> solver,
        OrbitalPoint<T> point,
        Rotations rotations,
        double[] direction,
        double factor,
        T start
    )
    {
        if (Stop is not null)
            throw new OperationCanceledException();
        double[] angles = Array.ConvertAll(direction, angle => factor * angle);
        OrbitalPoint<T> displaced = Evaluate(solver, rotations.Apply(angles, point.Orbitals), Tightest, start);
        return Stop is null ? displaced : throw new OperationCanceledException();
    }
}
