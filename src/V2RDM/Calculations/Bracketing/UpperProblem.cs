using V2RDM.Hamiltonians;
using V2RDM.Rdms;
using V2RDM.Spin;

namespace V2RDM.Calculations;

/// <summary>What the methods of the upper side take from a rough v2RDM result, and where they report.</summary>
internal sealed class UpperProblem(Outcome<RelaxedState> rough, Func<UpperBound?> best, IProgress<Iterate>? progress)
{
    public Hamiltonian Hamiltonian => rough.State.Hamiltonian;

    public DensityMatrices Rdms => rough.State.Rdms;

    /// <summary>It lies below the exact one.</summary>
    public double RoughEnergy => rough.State.Energy;

    /// <summary>With the spin left free, a state of the least spin that has the projection will do.</summary>
    public HalfInteger Spin =>
        Sector.Total ?? HalfInteger.FromTwice(Math.Abs(Sector.Projection?.Twice ?? Hamiltonian.Electrons % 2));

    /// <summary>The state must stay in it, if there is one.</summary>
    public int? Irrep => Sector.Irrep;

    /// <summary>The 1-RDM of real restricted orbitals, summed over spin.</summary>
    public Matrix Density => RdmTensors.SpinSummedDensity(Rdms);

    private Sector Sector => rough.State.Sector;

    /// <summary>Reports the lowest upper bound that stands. That of DMRG may yet be found void.</summary>
    public void Report(double lower)
    {
        if (best()?.Energy is not { } lowest)
            return;
        var step = new Iterate(rough.Effort.Iterations, rough.State.Energy, rough.State.DualEnergy, lowest - lower);
        progress?.Report(step with { LowerBound = lower, UpperBound = lowest });
    }
}
