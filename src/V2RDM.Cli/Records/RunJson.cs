using System.Text.Json;
using System.Text.Json.Nodes;
using V2RDM.Calculations;
using V2RDM.Engine;
using V2RDM.Formats;

namespace V2RDM.Cli;

/// <summary>
/// A <see cref="RunRecord"/> under its JSON keys, which are also the columns of a CSV file: what only the tool knows of
/// a run, around the values that the calculation has <see cref="Reported"/>.
/// </summary>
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
        "irrep",
        "irrep_name",
        "root",
        "conditions",
        "status",
        "energy",
        "lower_bound",
        "upper_bound",
        "fci_energy",
        "correlated_energy",
        "refined_energy",
    ];

    /// <summary>The keys whose values name files that the run has written.</summary>
    private static readonly string[] FileKeys = ["saved", "sdpa", "certificate", "saved_fcidump"];

    /// <summary>The keys whose values are text.</summary>
    public static readonly string[] Textual =
    [
        "input",
        "description",
        "irrep_name",
        "conditions",
        "spin_conditions",
        "method",
        "status",
        "fci_status",
        "upper_bound_method",
        "correlation",
        "correlation_error",
        "refinement_error",
        "error",
        KeyName,
        .. FileKeys,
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
        json.AddKnown("irrep", run.Irrep);
        json.AddKnown("irrep_name", run.IrrepName);
        json.AddKnown("root", run.Root);
        json.AddKnown("conditions", run.Conditions?.ToString());
        json.AddIfTrue("optimized_orbitals", run.OptimizedOrbitals);
        json.AddKnown(KeyName, run.Key);
        json.AddKnown("description", run.Description);
        json.AddIfTrue("spin_from_header", run.SpinDefault == SpinDefault.Header);
        json.AddIfTrue("spin_assumed", run.SpinDefault == SpinDefault.Lowest);
        json.AddKnown("sdpa", run.Sdpa?.Path);
        json.AddKnown("sdpa_constant", run.Sdpa?.Constant);
        foreach ((string name, JsonNode? value) in run.Values)
            json.TryAdd(name, value?.DeepClone());
        if (run.Lattice is { } lattice)
            Reported.AddPerSite(json, lattice.Sites);
        if (run.Failure is not null)
            json["status"] = "failed";
        if (run.Problem is null)
            json.AddKnown("nelec", run.Electrons);
        if (run.Orbitals is { } orbitals)
        {
            json["frozen_orbitals"] = Json.Array(orbitals.Frozen, p => p + 1);
            json["active_orbitals"] = Json.Array(orbitals.Active, p => p + 1);
        }

        json.AddKnown("correlation", Names.Of(run.Correlation?.Method));
        json.AddKnown("fci_status", Names.Of(run.Fci?.Status));
        json.AddKnown("fci_energy", run.Fci?.Energy);
        json.AddKnown("saved", run.Saved);
        json.AddKnown("certificate", run.Certificate);
        json.AddKnown("saved_fcidump", run.SavedFcidump);
        json.AddKnown("error", run.Failure?.Message);
        json.AddKnown("exit_code", (int?)run.Failure?.Code);
        return KeyOrder.Apply(json);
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
        FileKeys.Select(key => json[key]?.ToString()).OfType<string>().Where(SystemPath.IsFile);

    private static RunRecord ReadConverged(JsonObject json)
    {
        var run = new RunRecord
        {
            Input = (string)json.Required("input")!,
            U = (double?)json["u"],
            Irrep = (int?)json["irrep"],
            IrrepName = (string?)json["irrep_name"],
            Root = (int?)json["root"],
            OptimizedOrbitals = (bool?)json["optimized_orbitals"] == true,
            Correlation = json["correlation"] is { } method ? new(method.Named<CorrelationMethod>()) : null,
            Key = (string?)json[KeyName],
            Description = (string?)json["description"],
            SpinDefault = ReadSpinDefault(json),
            Orbitals = json["active_orbitals"] is { } active
                ? new(ReadOrbitals(json["frozen_orbitals"]), ReadOrbitals(active))
                : null,
            WantsBracket = json["upper_bound"] is not null,
            Fci = json["fci_status"] is { } status ? new(status.Named<Status>(), (double?)json["fci_energy"]) : null,
            Sdpa = (string?)json["sdpa"] is { } path ? new(path, (double)json.Required("sdpa_constant")) : null,
            Saved = (string?)json["saved"],
            Certificate = (string?)json["certificate"],
            SavedFcidump = (string?)json["saved_fcidump"],
        };
        run.Take(json);
        return run;
    }

    private static SpinDefault ReadSpinDefault(JsonObject json)
    {
        if ((bool?)json["spin_from_header"] == true)
            return SpinDefault.Header;
        return (bool?)json["spin_assumed"] == true ? SpinDefault.Lowest : SpinDefault.None;
    }

    private static int[] ReadOrbitals(JsonNode? list) => [.. list.Items().Select(number => (int)number - 1)];
}
