namespace V2RDM.Calculations;

/// <summary>What a workflow that finds a state returns.</summary>
/// <param name="State">The state that it has ended with.</param>
/// <param name="Status">How the whole workflow ended, which may be worse than how that state's solve did.</param>
/// <param name="Effort">What it took.</param>
internal sealed record Outcome<TState>(TState State, Status Status, Effort Effort) : IOutcome
    where TState : FoundState
{
    /// <summary>See <see cref="CalculationResult.OrbitalRotation"/>.</summary>
    public double[]? OrbitalRotation { get; init; }

    /// <summary>Those of the workflow, beside the state's own.</summary>
    public Remark[] Remarks { get; init; } = [];

    FoundState IOutcome.State => State;
}

/// <summary>An <see cref="Outcome{TState}"/> of any solver.</summary>
internal interface IOutcome
{
    FoundState State { get; }

    Status Status { get; }

    Effort Effort { get; }

    double[]? OrbitalRotation { get; }

    Remark[] Remarks { get; }
}
