namespace V2RDM.Sdp;

/// <summary>Where a solver ended. Its bound is in its <see cref="Goal"/>.</summary>
/// <param name="Status">Why it ended.</param>
/// <param name="X">The variables. They meet the equalities; the blocks are positive as far as the solver got.</param>
/// <param name="Primal">The objective at <paramref name="X"/>.</param>
/// <param name="Dual">The dual objective.</param>
/// <param name="Error">The solver's own estimate of how far that objective is from the optimum, on either side.</param>
internal sealed record Solution(Status Status, double[] X, double Primal, double Dual, double Error)
{
    /// <summary>
    /// Whether the point is so nearly feasible that only a bound, from any solver, is missing for it to have converged.
    /// </summary>
    public bool AwaitsProof { get; init; }

    /// <summary>What is left when the arithmetic has failed: the shortest x that meets the equalities.</summary>
    public static Solution AfterBreakdown(SemidefiniteProgram program)
    {
        double[] x = program.Equalities.Shortest();
        double value = program.Value(x);
        return new(Status.Stalled, x, value, value, Error: double.PositiveInfinity);
    }
}
