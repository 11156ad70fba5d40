namespace V2RDM.Calculations;

/// <summary>The outcome of an FCI calculation.</summary>
public sealed class FciResult : CalculationResult
{
    internal FciResult(Outcome<FciState> outcome, CorrelationOutcome? correlation)
        : base(outcome, refinement: null, correlation) => Determinants = outcome.State.Determinants;

    /// <summary>From <see cref="Calculation.FciRoots"/>, the number of states below it; otherwise null.</summary>
    public int? Root { get; internal init; }

    /// <summary>The determinants in the irrep of the state.</summary>
    public long Determinants { get; }
}
