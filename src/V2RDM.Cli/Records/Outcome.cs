using System.Text.Json.Nodes;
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

    /// <summary>Null for a dry run.</summary>
    public static Outcome? Read(JsonObject values) =>
        values["status"] is not { } status
            ? null
            : new()
            {
                Status = status.Named<Status>(),
                Energy = (double)values.Required("energy"),
                DualEnergy = (double?)values["dual_energy"],
                LowerBound = (double?)values["lower_bound"],
                PhaseSeconds = values["phase_seconds"] is JsonObject phases ? ReadPhases(phases) : null,
                Determinants = (long?)values["determinants"],
                Ms = values["ms"].Half(),
                SpinSquared = (double?)values["s_squared"],
                JSquared = (double?)values["j_squared"],
                Iterations = (int)values.Required("iterations"),
                Seconds = (double)values.Required("solve_seconds"),
                NaturalOccupations = values.Required("natural_occupations").Numbers(),
                DeterminantEnergy = (double)values.Required("determinant_energy"),
                ClosedShellEnergy = (double?)values["closed_shell_energy"],
            };

    private static Dictionary<Phase, double> ReadPhases(JsonObject seconds)
    {
        static string KeyOf(Phase phase) => Names.Of(phase).Replace('-', '_');
        IEnumerable<Phase> present = Enum.GetValues<Phase>().Where(phase => seconds.ContainsKey(KeyOf(phase)));
        return present.ToDictionary(phase => phase, phase => (double)seconds.Required(KeyOf(phase)));
    }
}
