using V2RDM.Hamiltonians;
using V2RDM.Numerics;
using V2RDM.Spin;

namespace V2RDM.Calculations;

/// <summary>FCI as the upper side.</summary>
internal sealed class ExactSide(Hamiltonian hamiltonian, SolveOptions options, Budget budget) : IUpperMethod
{
    /// <summary>The time of FCI on one thread, for each determinant and pair of orbitals.</summary>
    private const double SecondsEach = 3e-8;

    public UpperBound? Bound { get; private set; }

    public double LikelyGain => 0;

    public static bool Fits(Hamiltonian hamiltonian, SolveOptions options)
    {
        try
        {
            Calculation.EstimateFci(hamiltonian, new FciOptions(options));
            return true;
        }
        catch (InputException)
        {
            return false;
        }
    }

    public double TypicalSeconds(HalfInteger spin)
    {
        int n = hamiltonian.Orbitals;
        int alphas = (hamiltonian.Electrons + spin.Twice) / 2;
        double determinants = Combinations.Count(n, alphas) * Combinations.Count(n, hamiltonian.Electrons - alphas);
        return SecondsEach * determinants * n * n / options.Threads;
    }

    /// <summary>Before it has converged, its state may be a mixture of spins, which bounds none of them.</summary>
    public void Improve(double deadline, double lowerBound)
    {
        var settings = new FciOptions(options) { TimeLimit = budget.Until(deadline), MaxIterations = int.MaxValue };
        FciResult result = Calculation.Fci(hamiltonian, settings, budget.Progress, budget.Cancellation);
        if (result.Status == Status.Converged)
            Bound = new(result.Energy, hamiltonian.Constant, UpperBoundMethod.Fci, result.Determinants);
    }
}
