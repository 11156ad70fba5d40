using System.Text.Json.Nodes;
using V2RDM.Calculations;
using V2RDM.Representability;

namespace V2RDM.Cli;

/// <summary>The Hamiltonian that was solved, after any active space was cut.</summary>
internal sealed record ActiveProblem(int Orbitals, int Electrons, double ConstantEnergy)
{
    public static ActiveProblem Read(JsonObject values) =>
        new((int)values.Required("norb"), (int)values.Required("nelec"), (double)values.Required("constant_energy"));
}

/// <summary>The orbitals of the input, from 0, that an active space took.</summary>
internal sealed record ChosenOrbitals(IReadOnlyList<int> Frozen, IReadOnlyList<int> Active);

/// <summary>The semidefinite program, and the solver that gave the result or would start.</summary>
internal sealed record SdpSize(
    SpinConditions SpinConditions,
    Method Method,
    long Variables,
    IReadOnlyDictionary<string, IReadOnlyList<int>> Blocks,
    long MemoryBytes
)
{
    /// <summary>Only a dry run has one.</summary>
    public TimeSpan? TypicalTime { get; init; }

    public double MemoryMebibytes => MemoryBytes / (double)(1 << 20);

    /// <summary>Null for FCI.</summary>
    public static SdpSize? Read(JsonObject values)
    {
        if (values["blocks"] is not JsonObject blocks)
            return null;
        var sides = new Dictionary<string, IReadOnlyList<int>>();
        foreach ((string condition, JsonNode? list) in blocks)
            sides[condition] = [.. list.Items().Select(side => (int)side)];
        SpinConditions spin = values.Required("spin_conditions").Named<SpinConditions>();
        Method method = values.Required("method").Named<Method>();
        return new(spin, method, (long)values.Required("variables"), sides, (long)values.Required("memory_bytes"))
        {
            TypicalTime = (double?)values["typical_seconds"] is { } seconds ? TimeSpan.FromSeconds(seconds) : null,
        };
    }
}

/// <summary>An FCI beside a v2RDM run. It has an energy only if it converged.</summary>
internal sealed record FciCheck(Status Status, double? Energy)
{
    public static FciCheck Of(FciResult exact) =>
        new(exact.Status, exact.Status == Status.Converged ? exact.Energy : null);
}

/// <summary>An exported SDP, and the constant that its optimum must be added to.</summary>
internal sealed record SdpaExport(string Path, double Constant);
