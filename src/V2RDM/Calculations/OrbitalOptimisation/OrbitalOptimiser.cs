using MathNet.Numerics.LinearAlgebra.Double;
using V2RDM.Hamiltonians;
using V2RDM.Numerics;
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
    private const int Memory = 40;

    /// <summary>
    /// The largest angle of one step in radians, and the least curvature, in hartree, that an estimate is trusted with.
    /// </summary>
    private const double LargestAngle = 0.35;
    private const double LeastCurvature = 0.02;

    private readonly OrbitalSurface surface = new(
        hamiltonian,
        options.ActiveSpace
            ?? throw new InputException(
                $"Orbital optimisation needs an active space, or it changes nothing; add --frozen or --active."
            ),
        options.UseSymmetry,
        team
    );

    private readonly List<(double[] Step, double[] Change)> history = [];

    /// <param name="solve">
    /// Solves an active space to a tolerance, or with none for the final result, starting from an earlier result.
    /// </param>
    public T Run<T>(Func<Hamiltonian, double?, T?, T> solve)
        where T : CalculationResult
    {
        Matrix orbitals = Matrix.Identity(hamiltonian.Orbitals);
        session?.Found?.ExchangeRotation("orbitals", orbitals);
        double tightest = Math.Max(tolerance / 10, 1e-10);
        double accuracy = Math.Max(tightest, 1e-5);
        T current = solve(surface.MoveTo(orbitals), accuracy, null);
        (double[] gradient, double[] curvature) = surface.Derivatives(current.Rdms);
        Status status = current.Status;
        double length = 1;
        int calm = 0;
        for (int count = 0; status == Status.Converged; count++)
        {
            double[] step = Direction(gradient, curvature);
            double expected = -Vectors.Dot(gradient, step) / 2;
            double noise = 2 * accuracy;
            if ((calm = expected < tolerance / 10 ? calm + 1 : 0) == 3 || step.Length == 0)
                break;
            accuracy = Math.Clamp(expected / 100, tightest, accuracy);
            Vectors.Scale(length * Math.Min(1, LargestAngle / Math.Max(Vectors.MaxAbs(step), 1e-300)), step, step);
            Matrix trialOrbitals = Product.Of(Cayley(step), orbitals);
            T trial = solve(surface.MoveTo(trialOrbitals), accuracy, current);
            status =
                trial.Status != Status.Converged ? trial.Status
                : count == MostSteps || length < 1e-4 ? Status.Stalled
                : limits.Exhausted() ?? Status.Converged;
            if (trial.Status != Status.Converged || trial.Energy > current.Energy + noise)
            {
                length /= 3;
                continue;
            }

            (double[] next, curvature) = surface.Derivatives(trial.Rdms);
            Vectors.MultiplyAdd(-1, gradient, next, gradient);
            if (Vectors.Dot(step, gradient) > 1e-3 * Vectors.Norm(step) * Vectors.Norm(gradient))
                history.Add((step, gradient));
            if (history.Count > Memory)
                history.RemoveAt(0);
            orbitals = trialOrbitals;
            current = trial;
            gradient = next;
            length = 1;
            session?.SaveIfDue(state => state.ExchangeRotation("orbitals", orbitals));
        }

        session?.Save(state => state.ExchangeRotation("orbitals", orbitals));
        T result = status is Status.Converged or Status.Stalled
            ? solve(surface.MoveTo(orbitals), null, current)
            : current;
        result.Status = status == Status.Converged ? result.Status : status;
        result.OrbitalRotation = orbitals.Data;
        return result;
    }

    /// <summary>The two-loop recursion of limited-memory BFGS, starting from the estimated curvatures.</summary>
    private double[] Direction(double[] gradient, double[] curvature)
    {
        double[] direction = Array.ConvertAll(gradient, g => -g);
        double[] weights = new double[history.Count];
        for (int k = history.Count - 1; k >= 0; k--)
        {
            weights[k] = Vectors.Dot(history[k].Step, direction) / Vectors.Dot(history[k].Step, history[k].Change);
            Vectors.AddScaled(-weights[k], history[k].Change, direction);
        }

        for (int i = 0; i < direction.Length; i++)
            direction[i] /= Math.Max(Math.Abs(curvature[i]), LeastCurvature);
        for (int k = 0; k < history.Count; k++)
        {
            Vectors.AddScaled(
                weights[k]
                    - Vectors.Dot(history[k].Change, direction) / Vectors.Dot(history[k].Step, history[k].Change),
                history[k].Step,
                direction
            );
        }
        return direction;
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
}
