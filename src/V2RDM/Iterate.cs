namespace V2RDM;

/// <summary>The state of a calculation after one iteration.</summary>
/// <param name="Iteration">Iterations so far.</param>
/// <param name="Energy">The primal objective in hartree, constant included.</param>
/// <param name="DualEnergy">The dual objective; for FCI, the energy again.</param>
/// <param name="Residual">The method's own measure of what is left to do. It tends to zero.</param>
public readonly record struct Iterate(int Iteration, double Energy, double DualEnergy, double Residual)
{
    /// <summary>The best certified lower bound so far, in hartree; null until there is one, and for FCI.</summary>
    public double? LowerBound { get; init; }

    /// <summary>
    /// During orbital optimisation, the steps taken so far; otherwise null. Each report is then of one set of orbitals,
    /// and <see cref="Residual"/> is the norm of the orbital gradient in hartree per radian.
    /// </summary>
    public int? OrbitalStep { get; init; }

    /// <summary>
    /// After each stage of the selected CI of a bracket, its energy in hartree; otherwise null. <see cref="Residual"/>
    /// is then the width.
    /// </summary>
    public double? UpperBound { get; init; }

    /// <summary>While dynamic correlation is added, the share of that work that is done; otherwise null.</summary>
    public double? CorrelatedShare { get; init; }

    /// <summary>
    /// While the energy is refined, the orbitals of the inner space at hand; otherwise null. The other values stand
    /// still.
    /// </summary>
    public int? InnerOrbitals { get; init; }
}
