using V2RDM.Representability;

namespace V2RDM.Calculations;

/// <summary>All that a bracket needs beside its time, and how it chooses what the user has left open.</summary>
/// <param name="Lower">For each solve of the lower side, but for the conditions and the tolerance.</param>
/// <param name="Conditions">Null if they are left open.</param>
/// <param name="Tolerance">Likewise.</param>
internal sealed record BracketSpec(SolveSpec Lower, Conditions? Conditions, double? Tolerance)
{
    public required UpperBoundChoice Upper { get; init; }

    /// <summary>The path of chemps2, where a caller has looked for it.</summary>
    public required string? DmrgProgram { get; init; }

    /// <summary>Of all solves of the lower side together.</summary>
    public required int MaxIterations { get; init; }

    public required BracketSettings Shares { get; init; }

    public FciSolve Fci => new(Lower.Sector, Lower.UseSymmetry);
}
