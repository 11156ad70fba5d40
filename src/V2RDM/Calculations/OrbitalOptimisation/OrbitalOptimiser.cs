using MathNet.Numerics.LinearAlgebra.Double;
using V2RDM.Hamiltonians;
using V2RDM.Numerics;
using V2RDM.Sdp;
using Matrix = V2RDM.Numerics.Matrix;

namespace V2RDM.Calculations;

/// <summary>
/// CASSCF for any active-space solver. The solver's RDMs are optimal, so the gradient at fixed RDMs is the whole
/// gradient, and limited-memory BFGS learns how they respond. Like any CASSCF it finds a local minimum.
/// </summary>
internal sealed class OrbitalOptimiser(
    Hamiltonian hamiltonian,
    CalculationOptions options,
    double tolerance,
    CheckpointSession? session,
    RunLimits limits,
    WorkerTeam team
)
{
    private const int MostSteps = 400;

    /// <summary>The largest angle of one step, in radians.</summary>
    private const double LargestAngle = 0.35;

    /// <summary>The run ends after so many steps in a row that expect next to no gain.</summary>
    private const int CalmSteps = 3;

    private readonly OrbitalSurface surface = new(hamiltonian, RequireSpace(options), options.UseSymmetry, team);
    private readonly QuasiNewton quasiNewton = new();

    /// <param name="solve">
    /// Solves an active space to a tolerance, or with none for the final result, starting from an earlier result.
    /// </param>
    public T Run<T>(Func<Hamiltonian, double?, T?, T> solve)
        where T : CalculationResult
    {
        Matrix orbitals = StartingOrbitals();
        double tightest = Math.Max(tolerance / 10, 1e-10);
        double accuracy = Math.Max(tightest, 1e-5);
        T current = solve(surface.MoveTo(orbitals), accuracy, null);
        (double[] gradient, double[] curvature) = surface.Derivatives(current.Rdms);
        Status status = current.Status;
        double stepLength = 1;
        int calm = 0;
        for (int count = 0; status == Status.Converged; count++)
        {
            double[] step = quasiNewton.Direction(gradient, curvature);
            double expectedGain = -Vectors.Dot(gradient, step) / 2;
            calm = expectedGain < tolerance / 10 ? calm + 1 : 0;
            if (calm == CalmSteps || step.Length == 0)
                break;

            // A step is judged by energies that are far more accurate than the gain it expects.
            double noise = 2 * accuracy;
            accuracy = Math.Clamp(expectedGain / 100, tightest, accuracy);
            double angleLimit = Math.Min(1, LargestAngle / Math.Max(Vectors.MaxAbs(step), 1e-300));
            Vectors.Scale(stepLength * angleLimit, step, step);
            Matrix trialOrbitals = Product.Of(Cayley(step), orbitals);
            T trial = solve(surface.MoveTo(trialOrbitals), accuracy, current);

            bool stuck = count == MostSteps || stepLength < 1e-4;
            status = trial.Status;
            if (status == Status.Converged)
                status = stuck ? Status.Stalled : limits.Exhausted() ?? Status.Converged;
            if (trial.Status != Status.Converged || trial.Energy > current.Energy + noise)
            {
                stepLength /= 3;
                continue;
            }

            double[] gradientBefore = gradient;
            (gradient, curvature) = surface.Derivatives(trial.Rdms);
            quasiNewton.Learn(step, gradientBefore, gradient);
            orbitals = trialOrbitals;
            current = trial;
            stepLength = 1;
            session?.SaveIfDue(() => new OrbitalStage(orbitals.Data));
        }

        session?.Save(new OrbitalStage(orbitals.Data));
        T result = status is Status.Converged or Status.Stalled
            ? solve(surface.MoveTo(orbitals), null, current)
            : current;
        if (status != Status.Converged)
            result.Status = status;
        result.OrbitalRotation = orbitals.Data;
        return result;
    }

    /// <summary>(1 − κ/2)⁻¹ (1 + κ/2): exactly orthogonal, and exp κ to second order.</summary>
    private Matrix Cayley(double[] step)
    {
        int n = hamiltonian.Orbitals;
        var half = DenseMatrix.CreateIdentity(n);
        foreach (((int p, int q), double angle) in surface.Pairs.Zip(step))
        {
            half[p, q] = angle / 2;
            half[q, p] = -angle / 2;
        }

        return Matrix.Over(half.Transpose().Solve(half).ToRowMajorArray(), n, n);
    }

    private static ActiveSpace RequireSpace(CalculationOptions options) =>
        options.ActiveSpace
        ?? throw new InputException(
            $"Orbital optimisation needs an active space, or it changes nothing; add --frozen or --active."
        );

    private Matrix StartingOrbitals() =>
        session?.Take<OrbitalStage>() is { } saved
            ? SavedState.Rotation(saved.Orbitals, hamiltonian.Orbitals)
            : Matrix.Identity(hamiltonian.Orbitals);
}
