namespace V2RDM.Calculations;

/// <summary>The iterations and the wall time of a workflow.</summary>
/// <param name="Iterations">Those of all its stages.</param>
/// <param name="PhaseSeconds">For each <see cref="Phase"/>.</param>
internal sealed record Effort(int Iterations, double[] PhaseSeconds)
{
    public double Seconds => PhaseSeconds.Sum();

    /// <summary>All that some limits have counted so far.</summary>
    public static Effort Of(RunLimits limits)
    {
        limits.Lap(Phase.Other);
        return new(limits.Iterations, [.. limits.PhaseSeconds]);
    }

    public Effort Plus(Phase phase, double seconds)
    {
        double[] phases = [.. PhaseSeconds];
        phases[(int)phase] += seconds;
        return this with { PhaseSeconds = phases };
    }
}
