namespace V2RDM.Calculations;

/// <summary>The outcome of a v2RDM calculation.</summary>
public sealed class SolveResult : CalculationResult
{
    internal SolveResult(
        Outcome<RelaxedState> outcome,
        UpperBound? upper,
        RefinementOutcome? refinement,
        CorrelationOutcome? correlation
    )
        : base(outcome, refinement, correlation)
    {
        State = outcome.State;
        UpperBound = upper;
        RefinedEnergy = refinement?.Energy;
        RefinementSpread = refinement?.Spread;
        InnerOrbitals = refinement?.InnerOrbitals;
        RefinementRefusal = refinement?.Refusal;
    }

    /// <summary>The dual objective.</summary>
    public double DualEnergy => State.DualEnergy;

    /// <summary>Certified whatever the status: not above the optimum of the SDP, and so not above FCI.</summary>
    public double LowerBound => State.LowerBound;

    /// <summary>
    /// Whether the irrep has been imposed only loosely, as in the singlets of a delocalised π system. The bound then
    /// holds, but may lie tens of mEh low, and the RDMs are not those of the state. A warning says so.
    /// </summary>
    public bool IsIrrepLoose => State.Verdict?.IsLoose == true;

    /// <summary>The solver that produced this result; never <see cref="Method.Auto"/>.</summary>
    public Method Method => State.Algorithm.ToMethod();

    /// <summary>The SDP that was solved.</summary>
    public ProblemSize Size => State.Size;

    internal RelaxedState State { get; }

    /// <summary>
    /// With <see cref="SolveOptions.Bracket"/>, the other side of the exact energy. It is null otherwise, or if only
    /// FCI could give it and was stopped.
    /// </summary>
    public UpperBound? UpperBound { get; }

    /// <summary>
    /// With <see cref="SolveOptions.Refine"/>, an estimate of the exact energy in hartree, which is no bound: the
    /// energy less the error that the conditions have in an inner space. If that is the whole space, it is FCI's
    /// energy. Null if it was not asked for, or there is a <see cref="RefinementRefusal"/>.
    /// </summary>
    public double? RefinedEnergy { get; }

    /// <summary>What that adds to <see cref="CalculationResult.Energy"/>, in hartree.</summary>
    public double? Refinement => RefinedEnergy - Energy;

    /// <summary>
    /// How far it moves with an inner space of another size, in hartree: a guide to its error, which can be larger.
    /// Null if there is no such space for the spin, or that did not converge.
    /// </summary>
    public double? RefinementSpread { get; }

    /// <summary>The natural orbitals of its inner space.</summary>
    public int? InnerOrbitals { get; }

    /// <summary>Why the refinement that was asked for is missing. The rest of the result stands.</summary>
    public Remark? RefinementRefusal { get; }

    /// <summary>The part of <see cref="CalculationResult.Elapsed"/> that went to one phase.</summary>
    public TimeSpan TimeIn(Phase phase) => TimeSpan.FromSeconds(Effort.PhaseSeconds[(int)phase]);
}
