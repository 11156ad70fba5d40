using System.Text.Json;
using System.Text.Json.Nodes;
using V2RDM.Calculations;
using V2RDM.Engine;
using V2RDM.Formats;
using V2RDM.Representability;
using V2RDM.Spin;

namespace V2RDM.Cli;

/// <summary>A <see cref="RunRecord"/> under its JSON keys, which are also the columns of a CSV file.</summary>
internal static class RunJson
{
    public const string KeyName = "key";

    /// <summary>The keys that a table shows first.</summary>
    public static readonly string[] Leading =
    [
        "input",
        "u",
        "t2",
        "v",
        "spin",
        "j",
        "ms",
        "conditions",
        "status",
        "energy",
        "lower_bound",
        "upper_bound",
        "fci_energy",
        "correlated_energy",
    ];

    /// <summary>The keys whose values are text.</summary>
    public static readonly string[] Textual =
    [
        "input",
        "description",
        "conditions",
        "spin_conditions",
        "method",
        "status",
        "fci_status",
        "upper_bound_method",
        "correlation",
        "correlation_error",
        "error",
        KeyName,
        "saved",
        "sdpa",
    ];

    /// <summary>The keys that are null, and not left out, where they have no value.</summary>
    public static readonly string[] Nullable = ["spin", "ms", "s_squared"];

    public static JsonObject Write(RunRecord run)
    {
        var json = new JsonObject { ["input"] = run.Input, ["spin"] = run.Spin?.Value };
        json.AddKnown("u", run.U);
        json.AddKnown("t2", run.Lattice?.T2);
        json.AddKnown("v", run.Lattice?.V);
        json.AddKnown("j", run.J?.Value);
        json.AddKnown("conditions", run.Conditions?.ToString());
        json.AddIfTrue("optimized_orbitals", run.OptimizedOrbitals);
        json.AddKnown(KeyName, run.Key);
        json.AddKnown("description", run.Description);
        json.AddIfTrue("spin_from_header", run.SpinDefault == SpinDefault.Header);
        json.AddIfTrue("spin_assumed", run.SpinDefault == SpinDefault.Lowest);
        json.AddKnown("sdpa", run.Sdpa?.Path);
        json.AddKnown("sdpa_constant", run.Sdpa?.Constant);
        json.AddKnown("status", run.Failure is null ? Names.Of(run.Outcome?.Status) : "failed");
        json.AddKnown("energy", run.Outcome?.Energy);
        json.AddKnown("energy_per_site", run.Outcome?.Energy / run.Lattice?.Sites);
        json.AddKnown("norb", run.Problem?.Orbitals);
        json.AddKnown("nelec", run.Problem?.Electrons ?? run.Electrons);
        if (run.Orbitals is { } orbitals)
        {
            json["frozen_orbitals"] = Json.Array(orbitals.Frozen, p => p + 1);
            json["active_orbitals"] = Json.Array(orbitals.Active, p => p + 1);
        }
        json.AddKnown("constant_energy", run.Problem?.ConstantEnergy);
        json.AddKnown("dual_energy", run.Outcome?.DualEnergy);
        json.AddKnown("lower_bound", run.Outcome?.LowerBound);
        if (run.Outcome?.LowerBound / run.Lattice?.Sites is { } perSite)
            json["lower_bound_per_site"] = Math.BitDecrement(perSite);
        json.AddKnown("upper_bound", run.Bracket?.Upper);
        json.AddKnown("upper_bound_method", Names.Of(run.Bracket?.Method));
        json.AddKnown("upper_bound_determinants", run.Bracket?.Determinants);
        json.AddKnown("upper_bound_states", run.Bracket?.States);
        json.AddKnown("correlation", Names.Of(run.Correlation?.Method));
        json.AddKnown("correlation_energy", run.Correlation?.Energy);
        json.AddKnown("correlated_energy", run.CorrelatedEnergy);
        json.AddKnown("correlation_error", run.Correlation?.Refusal);
        if (run.Size is { } size)
            WriteSize(json, size);
        if (run.Outcome is { } outcome)
            WriteOutcome(json, outcome, run.J);
        if (run.Observables is { } observables)
            WriteObservables(json, observables);
        json.AddKnown("fci_status", Names.Of(run.Fci?.Status));
        json.AddKnown("fci_energy", run.Fci?.Energy);
        json.AddKnown("saved", run.Saved);
        json.AddKnown("error", run.Failure?.Message);
        json.AddKnown("exit_code", (int?)run.Failure?.Code);
        return json;
    }

    /// <summary>The run that was written, if it has nothing to gain from being run again; otherwise null.</summary>
    /// <exception cref="JsonException">
    /// It claims to have converged, but a value is missing or of the wrong kind.
    /// </exception>
    public static RunRecord? ReadComplete(JsonObject json)
    {
        try
        {
            string? status = (string?)json["status"];
            bool isBracketed = json["upper_bound"] is not null && status != "failed";
            if (status != Names.Of(Status.Converged) && !isBracketed)
                return null;
            RunRecord run = ReadConverged(json);
            return run.IsComplete ? run : null;
        }
        catch (Exception problem) when (problem is InvalidOperationException or FormatException or InputException)
        {
            throw new JsonException(problem.Message, problem);
        }
    }

    /// <summary>The files that a run has written.</summary>
    public static IEnumerable<string> FilesOf(JsonObject json) =>
        new[] { json["saved"]?.ToString(), json["sdpa"]?.ToString() }.OfType<string>().Where(SystemPath.IsFile);

    private static string KeyOf(Phase phase) => Names.Of(phase).Replace('-', '_');

    private static void WriteSize(JsonObject json, SdpSize size)
    {
        var blocks = new JsonObject();
        foreach ((string condition, IReadOnlyList<int> sides) in size.Blocks)
            blocks[condition] = Json.Array(sides, side => side);
        json["spin_conditions"] = Names.Of(size.SpinConditions);
        json["method"] = Names.Of(size.Method);
        json["variables"] = size.Variables;
        json["blocks"] = blocks;
        json["memory_bytes"] = size.MemoryBytes;
        if (size.TypicalTime is { } time)
            json["typical_seconds"] = time.TotalSeconds;
    }

    private static void WriteOutcome(JsonObject json, Outcome outcome, HalfInteger? j)
    {
        if (outcome.PhaseSeconds is { } phases)
        {
            var seconds = new JsonObject();
            foreach ((Phase phase, double time) in phases)
                seconds[KeyOf(phase)] = time;
            json["phase_seconds"] = seconds;
        }

        if (outcome.Determinants is { } determinants)
        {
            json["method"] = "fci";
            json["determinants"] = determinants;
        }

        json["ms"] = outcome.Ms?.Value;
        json["s_squared"] = outcome.SpinSquared;
        if (outcome.JSquared is { } square)
        {
            json["j"] = j?.Value;
            json["j_squared"] = square;
        }

        json["iterations"] = outcome.Iterations;
        json["solve_seconds"] = outcome.Seconds;
        json["natural_occupations"] = Json.Array(outcome.NaturalOccupations);
        json["determinant_energy"] = outcome.DeterminantEnergy;
        json.AddKnown("closed_shell_energy", outcome.ClosedShellEnergy);
    }

    private static void WriteObservables(JsonObject json, LatticeValues values)
    {
        json["double_occupancy"] = values.DoubleOccupancy;
        json["momentum_distribution"] = Json.Array(values.Momenta);
        json["spin_structure_factor"] = Json.Array(values.Spins);
        json["charge_structure_factor"] = Json.Array(values.Charges);
    }

    private static LatticeValues ReadObservables(JsonObject json, double doubleOccupancy) =>
        new(
            doubleOccupancy,
            json.Required("momentum_distribution").Numbers(),
            json.Required("spin_structure_factor").Numbers(),
            json.Required("charge_structure_factor").Numbers()
        );

    private static RunRecord ReadConverged(JsonObject json) =>
        new()
        {
            Input = (string)json.Required("input")!,
            U = (double?)json["u"],
            Conditions = (string?)json["conditions"] is { } conditions ? Conditions.Parse(conditions) : null,
            OptimizedOrbitals = (bool?)json["optimized_orbitals"] == true,
            Correlation = json["correlation"] is { } method ? ReadCorrelation(json, method) : null,
            Key = (string?)json[KeyName],
            Spin = ReadHalf(json["spin"]),
            J = ReadHalf(json["j"]),
            Description = (string?)json["description"],
            SpinDefault = ReadSpinDefault(json),
            Problem = ReadProblem(json),
            Orbitals = json["active_orbitals"] is { } active
                ? new(ReadOrbitals(json["frozen_orbitals"]), ReadOrbitals(active))
                : null,
            Size = json["blocks"] is JsonObject blocks ? ReadSize(json, blocks) : null,
            Outcome = ReadOutcome(json),
            Observables = (double?)json["double_occupancy"] is { } pairs ? ReadObservables(json, pairs) : null,
            WantsBracket = json["upper_bound"] is not null,
            Bracket = json["upper_bound"] is { } upper ? ReadBracket(json, (double)upper) : null,
            Fci = json["fci_status"] is { } status ? new(ReadName<Status>(status), (double?)json["fci_energy"]) : null,
            Sdpa = (string?)json["sdpa"] is { } path ? new(path, (double)json.Required("sdpa_constant")) : null,
            Saved = (string?)json["saved"],
        };

    private static SpinDefault ReadSpinDefault(JsonObject json)
    {
        if ((bool?)json["spin_from_header"] == true)
            return SpinDefault.Header;
        return (bool?)json["spin_assumed"] == true ? SpinDefault.Lowest : SpinDefault.None;
    }

    private static Bracket ReadBracket(JsonObject json, double upper)
    {
        UpperBoundMethod method = ReadName<UpperBoundMethod>(json.Required("upper_bound_method"));
        return new(
            (double)json.Required("lower_bound"),
            upper,
            method,
            (long?)json["upper_bound_determinants"],
            (int?)json["upper_bound_states"]
        );
    }

    private static DynamicCorrelation ReadCorrelation(JsonObject json, JsonNode method) =>
        new(ReadName<CorrelationMethod>(method))
        {
            Energy = (double?)json["correlation_energy"],
            Refusal = (string?)json["correlation_error"],
        };

    private static int[] ReadOrbitals(JsonNode? list) => [.. list.Items().Select(number => (int)number - 1)];

    private static ActiveProblem ReadProblem(JsonObject json) =>
        new((int)json.Required("norb"), (int)json.Required("nelec"), (double)json.Required("constant_energy"));

    private static SdpSize ReadSize(JsonObject json, JsonObject blocks)
    {
        var sides = new Dictionary<string, IReadOnlyList<int>>();
        foreach ((string condition, JsonNode? list) in blocks)
            sides[condition] = [.. list.Items().Select(side => (int)side)];
        SpinConditions spin = ReadName<SpinConditions>(json.Required("spin_conditions"));
        Method method = ReadName<Method>(json.Required("method"));
        return new(spin, method, (long)json.Required("variables"), sides, (long)json.Required("memory_bytes"));
    }

    private static Outcome ReadOutcome(JsonObject json) =>
        new()
        {
            Status = ReadName<Status>(json.Required("status")),
            Energy = (double)json.Required("energy"),
            DualEnergy = (double?)json["dual_energy"],
            LowerBound = (double?)json["lower_bound"],
            PhaseSeconds = json["phase_seconds"] is JsonObject phases ? ReadPhases(phases) : null,
            Determinants = (long?)json["determinants"],
            Ms = ReadHalf(json["ms"]),
            SpinSquared = (double?)json["s_squared"],
            JSquared = (double?)json["j_squared"],
            Iterations = (int)json.Required("iterations"),
            Seconds = (double)json.Required("solve_seconds"),
            NaturalOccupations = json.Required("natural_occupations").Numbers(),
            DeterminantEnergy = (double)json.Required("determinant_energy"),
            ClosedShellEnergy = (double?)json["closed_shell_energy"],
        };

    private static Dictionary<Phase, double> ReadPhases(JsonObject seconds)
    {
        IEnumerable<Phase> present = Enum.GetValues<Phase>().Where(phase => seconds.ContainsKey(KeyOf(phase)));
        return present.ToDictionary(phase => phase, phase => (double)seconds.Required(KeyOf(phase)));
    }

    private static HalfInteger? ReadHalf(JsonNode? node) =>
        node is null ? (HalfInteger?)null : HalfInteger.FromTwice((int)Math.Round(2 * (double)node));

    private static T ReadName<T>(JsonNode node)
        where T : struct, Enum => Names.Parse<T>((string)node!) ?? throw new FormatException();
}
