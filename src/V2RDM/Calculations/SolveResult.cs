using V2RDM.Hamiltonians;
using V2RDM.Rdms;

namespace V2RDM.Calculations;

/// <summary>The outcome of a v2RDM calculation.</summary>
public sealed class SolveResult : CalculationResult
{
    private double[] phaseSeconds = [];

    internal SolveResult(
        Hamiltonian hamiltonian,
        Sector sector,
        DensityMatrices rdms,
        double? casimir,
        ProblemSize size
    )
        : base(hamiltonian, sector, rdms, casimir) => Size = size;

    /// <summary>The dual objective.</summary>
    public double DualEnergy { get; internal init; }

    /// <summary>Certified whatever the status: not above the optimum of the SDP, and so not above FCI.</summary>
    public double LowerBound { get; internal init; }

    /// <summary>The solver that produced this result; never <see cref="Method.Auto"/>.</summary>
    public Method Method { get; internal init; }

    /// <summary>The SDP that was solved.</summary>
    public ProblemSize Size { get; }

    internal WarmStart? WarmStart { get; init; }

    /// <summary>
    /// With <see cref="SolveOptions.Bracket"/>, the other side of the exact energy. It is null otherwise, or if only
    /// FCI could give it and was stopped.
    /// </summary>
    public UpperBound? UpperBound { get; internal set; }

    /// <summary>Takes the iterations and the time of a whole calculation of which this was a part.</summary>
    internal void Include(int iterations, double seconds)
    {
        phaseSeconds[(int)Phase.Other] += seconds - Elapsed.TotalSeconds;
        Iterations = iterations;
        Elapsed = TimeSpan.FromSeconds(seconds);
    }

    /// <summary>The part of <see cref="CalculationResult.Elapsed"/> that went to one phase.</summary>
    public TimeSpan TimeIn(Phase phase) => TimeSpan.FromSeconds(phaseSeconds[(int)phase]);

    internal override void AddTime(Phase phase, TimeSpan time)
    {
        phaseSeconds[(int)phase] += time.TotalSeconds;
        base.AddTime(phase, time);
    }

    internal override void Finish(RunLimits limits)
    {
        limits.Lap(Phase.Other);
        phaseSeconds = [.. limits.PhaseSeconds];
        base.Finish(limits);
    }
}
