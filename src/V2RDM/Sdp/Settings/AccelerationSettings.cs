namespace V2RDM.Sdp;

/// <summary>The settings of <see cref="Anderson"/>.</summary>
internal sealed record AccelerationSettings
{
    /// <summary>The steps that it remembers. 10 costs a tenth more iterations; 32 saves only a twentieth.</summary>
    public int Memory { get; init; } = 20;

    /// <summary>An extrapolated step is undone if it multiplies the residual by more than this.</summary>
    public double Safeguard { get; init; } = 2;

    /// <summary>
    /// The plain step is this multiple of the residual. Any value below 2 converges; a long step helps after each
    /// reset.
    /// </summary>
    public double Relaxation { get; init; } = 1.5;
}
