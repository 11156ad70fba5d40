using System.Collections.Concurrent;
using System.Text.Json.Nodes;
using PureHDF;
using V2RDM.Calculations;
using V2RDM.Formats;
using V2RDM.Hamiltonians;
using V2RDM.Rdms;

namespace V2RDM.Engine;

/// <summary>The operations on a Hamiltonian. All that is remembered is a result that another may start from.</summary>
internal sealed class ProblemOperations
{
    private readonly ConcurrentDictionary<long, SolveResult> starts = new();

    public static JsonNode Fci(Call call)
    {
        Hamiltonian hamiltonian = ProblemRequest.Read(call);
        FciOptions options = OptionsRequest.ForFci(call);
        JsonObject reply = Prepare(call, hamiltonian, options, highestOrder: 4);
        FciResult result = Calculation.Fci(hamiltonian, options, Progress(call), call.Cancellation);
        reply["method"] = "fci";
        reply["determinants"] = result.Determinants;
        return Describe(call, result, reply, call.Integer("rdm_order"));
    }

    public static JsonNode Estimate(Call call)
    {
        ProblemSize size = Calculation.Estimate(ProblemRequest.Read(call), OptionsRequest.ForSolve(call));
        var blocks = new JsonObject();
        foreach ((string condition, IReadOnlyList<int> sides) in size.Blocks)
            blocks[condition] = List(sides);
        return new JsonObject
        {
            ["conditions"] = size.Conditions.ToString(),
            ["method"] = Named<Method>.Of(size.Method),
            ["variables"] = size.Variables,
            ["blocks"] = blocks,
            ["memory_bytes"] = size.MemoryBytes,
            ["typical_seconds"] = size.TypicalTime.TotalSeconds,
        };
    }

    public static JsonNode? WriteFcidump(Call call)
    {
        Fcidump.Write(Output(call), OptionsRequest.ForSolve(call).Active(ProblemRequest.Read(call)));
        return null;
    }

    public static JsonNode WriteSdpa(Call call) =>
        Sdpa.Write(Output(call), ProblemRequest.Read(call), OptionsRequest.ForSolve(call));

    /// <summary>The integrals and the RDMs over the sites of a lattice whose result came in Bloch waves.</summary>
    public static JsonNode Expand(Call call)
    {
        Hamiltonian hamiltonian = ProblemRequest.Read(call);
        double[][] values = [.. call["waves"]!.AsArray().Select(entry => call.Request.ArrayAt(entry)!.Values)];
        int order = Math.Max(2, call.Integer("rdm_order") ?? values.Length);
        ResultFile.CheckSize(hamiltonian, order);
        var rdms = DensityMatrices.Of(new(BlochWaves.Of(hamiltonian)!, values), hamiltonian.Orbitals);
        var contents = new H5Group
        {
            ["problem"] = ProblemLayout.Write(hamiltonian),
            ["rdm"] = RdmLayout.Write(rdms, order),
        };
        return ContentsInMessage.Attach(contents, call.Reply);
    }

    /// <summary>The active space among orbitals whose energies and occupations a host program knows.</summary>
    public static JsonNode ChooseSpace(Call call)
    {
        var levels = new OrbitalLevels(call.Numbers("energies")!, call.Integers("occupations")!);
        ActiveSpace space = OptionsRequest.Space(call) ?? new ActiveSpace(frozen: 0, active: (int?)null);
        return Describe(call, space.Select(levels, call.Integer("nelec")!.Value));
    }

    public JsonNode Solve(Call call)
    {
        Hamiltonian hamiltonian = ProblemRequest.Read(call);
        SolveResult? start = (long?)call["start_from"] is { } id ? starts.GetValueOrDefault(id) : null;
        SolveOptions options = OptionsRequest.ForSolve(call) with { StartFrom = start };
        JsonObject reply = Prepare(call, hamiltonian, options, options.Conditions.Order);
        SolveResult result = Calculation.Solve(hamiltonian, options, Progress(call), call.Cancellation);
        reply["method"] = Named<Method>.Of(result.Method);
        Describe(call, result, reply, call.Integer("rdm_order") ?? options.Conditions.Order);
        starts[call.Id] = result;
        return reply;
    }

    public void Release(long id) => starts.TryRemove(id, out _);

    private static IProgress<Iterate>? Progress(Call call) => call.Flag("progress") == true ? call.Progress : null;

    private static JsonArray List(IEnumerable<int> numbers) => new([.. numbers.Select(number => (JsonNode)number)]);

    private static string Output(Call call)
    {
        string path = call.Text("path")!;
        if (call.Text("fcidump") is { } input && OutputFile.AreSame(input, path))
            throw new InputException($"{path} would overwrite the input; name another file.");
        return path;
    }

    /// <summary>Refuses now what could not be returned later, and starts the reply.</summary>
    private static JsonObject Prepare(Call call, Hamiltonian hamiltonian, CalculationOptions options, int highestOrder)
    {
        int order = call.Integer("rdm_order") ?? 2;
        if (order < 1 || order > highestOrder)
            throw call.Wrong(
                "rdm_order",
                "2 to 4; solve has a 3-RDM only with 3POS, +D3 or +D4, and a 4-RDM only with +D4"
            );
        if (SpinDefaults.Of(hamiltonian, options, isFile: false) is SpinDefault.Lowest and var source)
            call.Remarks.Add(source.Notice(isSinglet: hamiltonian.Electrons % 2 == 0)!);
        Hamiltonian active = options.Active(hamiltonian);
        bool staysInWaves = options is SolveOptions { UseSymmetry: true } && BlochWaves.Of(active) is not null;
        if (!staysInWaves)
            ResultFile.CheckSize(active, order);
        if (options.ActiveSpace?.Select(hamiltonian) is not { } chosen)
            return [];
        return Describe(call, chosen);
    }

    private static JsonObject Describe(Call call, OrbitalSelection chosen)
    {
        call.Remarks.AddRange(chosen.Remarks);
        return new() { ["frozen_orbitals"] = List(chosen.Frozen), ["active_orbitals"] = List(chosen.Active) };
    }

    private static JsonObject Describe(Call call, CalculationResult result, JsonObject reply, int? order)
    {
        double[] occupations = [.. result.NaturalOccupations];
        H5Group contents = result.Rdms.InWaves is null
            ? ResultFile.Contents(result, order)
            : ResultFile.BriefContents(result);
        reply["contents"] = ContentsInMessage.Attach(contents, call.Reply);
        if (result.Rdms.InWaves is { } waves)
            reply["waves"] = new JsonArray([
                .. waves.Values.Select(values => call.Reply.Attach(StoredArray.Of(values, values.Length))),
            ]);
        reply["natural_occupations"] = call.Reply.Attach(StoredArray.Of(occupations, occupations.Length));
        reply["iterations"] = result.Iterations;
        reply["seconds"] = result.Elapsed.TotalSeconds;
        call.Remarks.AddRange(result.Remarks);
        if (result.CorrelationRefusal is { } refusal)
            call.Remarks.Add(refusal);
        return reply;
    }
}
