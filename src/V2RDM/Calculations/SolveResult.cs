namespace V2RDM.Calculations;

/// <summary>The outcome of a v2RDM calculation.</summary>
public sealed class SolveResult : CalculationResult
{
    internal SolveResult(Outcome<RelaxedState> outcome, UpperBound? upper, CorrelationOutcome? correlation)
        : base(outcome, correlation)
    {
        State = outcome.State;
        UpperBound = upper;
    }

    /// <summary>The dual objective.</summary>
    public double DualEnergy => State.DualEnergy;

    /// <summary>Certified whatever the status: not above the optimum of the SDP, and so not above FCI.</summary>
    public double LowerBound => State.LowerBound;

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

    /// <summary>The part of <see cref="CalculationResult.Elapsed"/> that went to one phase.</summary>
    public TimeSpan TimeIn(Phase phase) => TimeSpan.FromSeconds(Effort.PhaseSeconds[(int)phase]);
}
