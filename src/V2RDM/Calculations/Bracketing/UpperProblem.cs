using V2RDM.Hamiltonians;
using V2RDM.Rdms;
using V2RDM.Spin;

namespace V2RDM.Calculations;

/// <summary>What the methods of the upper side take from a rough v2RDM result, and where they report.</summary>
internal sealed class UpperProblem(SolveResult rough, Func<UpperBound?> best, IProgress<Iterate>? progress)
{
    public Hamiltonian Hamiltonian => rough.Hamiltonian;

    public DensityMatrices Rdms => rough.Rdms;

    /// <summary>With the spin left free, a state of the least spin that has the projection will do.</summary>
    public HalfInteger Spin =>
        rough.Spin ?? HalfInteger.FromTwice(Math.Abs(rough.Ms?.Twice ?? Hamiltonian.Electrons % 2));

    /// <summary>The 1-RDM of real restricted orbitals, summed over spin.</summary>
    public Matrix Density => RdmTensors.SpinSummedDensity(Rdms);

    /// <summary>Reports the lowest upper bound that stands. That of DMRG may yet be found void.</summary>
    public void Report(double lower)
    {
        if (best()?.Energy is not { } lowest)
            return;
        var step = new Iterate(rough.Iterations, rough.Energy, rough.DualEnergy, lowest - lower);
        progress?.Report(step with { LowerBound = lower, UpperBound = lowest });
    }
}
