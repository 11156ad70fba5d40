namespace V2RDM.Calculations;

/// <summary>The settings of an FCI calculation.</summary>
public sealed record FciOptions : CalculationOptions
{
    /// <summary>Settings with every default.</summary>
    public FciOptions() { }

    /// <summary>
    /// The same state and limits as other settings have: those of a v2RDM calculation to compare with, say.
    /// </summary>
    public FciOptions(CalculationOptions other)
        : base(other) { }

    /// <summary>
    /// Searches only this irrep, numbered as the input's ORBSYM numbers them. By default all are searched.
    /// </summary>
    public int? Irrep { get; init; }
}
