using V2RDM.Calculations;
using V2RDM.Spin;

namespace V2RDM.Cli;

/// <summary>The numbers of a calculation that has ended. Energies are in hartree.</summary>
internal sealed record Outcome
{
    public required Status Status { get; init; }

    public required double Energy { get; init; }

    /// <summary>Null for FCI, as are the bound and the phases.</summary>
    public double? DualEnergy { get; init; }

    public double? LowerBound { get; init; }

    public IReadOnlyDictionary<Phase, double>? PhaseSeconds { get; init; }

    /// <summary>Null for v2RDM.</summary>
    public long? Determinants { get; init; }

    public HalfInteger? Ms { get; init; }

    public double? SpinSquared { get; init; }

    public double? JSquared { get; init; }

    public required int Iterations { get; init; }

    public required double Seconds { get; init; }

    public required IReadOnlyList<double> NaturalOccupations { get; init; }

    public required double DeterminantEnergy { get; init; }

    public double? ClosedShellEnergy { get; init; }

    public static Outcome Of(CalculationResult result)
    {
        var solved = result as SolveResult;
        return new()
        {
            Status = result.Status,
            Energy = result.Energy,
            DualEnergy = solved?.DualEnergy,
            LowerBound = solved?.LowerBound,
            PhaseSeconds = solved is null ? null : PhasesOf(solved),
            Determinants = (result as FciResult)?.Determinants,
            Ms = result.Ms,
            SpinSquared = result.SpinSquared,
            JSquared = result.JSquared,
            Iterations = result.Iterations,
            Seconds = result.Elapsed.TotalSeconds,
            NaturalOccupations = result.NaturalOccupations,
            DeterminantEnergy = result.Hamiltonian.LowDeterminantEnergy(result.Spin ?? result.Ms),
            ClosedShellEnergy = result.Hamiltonian.ClosedShellEnergy(),
        };
    }

    private static Dictionary<Phase, double> PhasesOf(SolveResult result)
    {
        var seconds = new Dictionary<Phase, double>();
        foreach (Phase phase in Enum.GetValues<Phase>())
            seconds[phase] = result.TimeIn(phase).TotalSeconds;
        return seconds;
    }
}
