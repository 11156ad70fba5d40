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
        Loaded input = ProblemRequest.Load(call);
        FciOptions options = OptionsRequest.ForFci(call, input.Hamiltonian);
        int? order = OptionsRequest.RdmOrder(call, options);
        JsonObject reply = Prepare(call, input, options);
        if (OptionsRequest.Roots(call) is not { } roots)
            return Describe(
                call,
                Calculation.Fci(input.Hamiltonian, options, Progress(call), call.Cancellation),
                reply,
                order
            );

        IReadOnlyList<FciResult> results = Calculation.FciRoots(
            input.Hamiltonian,
            roots,
            options,
            Progress(call),
            call.Cancellation
        );
        JsonObject DescribeRoot(FciResult root) => Describe(call, root, reply.DeepClone().AsObject(), order);
        return new JsonObject { ["roots"] = new JsonArray([.. results.Select(DescribeRoot)]) };
    }

    public static JsonNode Estimate(Call call)
    {
        Hamiltonian hamiltonian = ProblemRequest.Read(call);
        return ResultSchema.Of(Calculation.Estimate(hamiltonian, OptionsRequest.ForSolve(call, hamiltonian)));
    }

    public static JsonNode? WriteFcidump(Call call)
    {
        Fcidump.Write(Output(call), OptionsRequest.ForSolve(call).Active(ProblemRequest.Read(call)));
        return null;
    }

    public static JsonNode WriteSdpa(Call call)
    {
        Hamiltonian hamiltonian = ProblemRequest.Read(call);
        return Sdpa.Write(Output(call), hamiltonian, OptionsRequest.ForSolve(call, hamiltonian));
    }

    /// <summary>The integrals and the RDMs over the sites of a lattice whose result came in Bloch waves.</summary>
    public static JsonNode Expand(Call call)
    {
        Hamiltonian hamiltonian = ProblemRequest.Read(call);
        double[][] values = [.. call["waves"]!.AsArray().Select(entry => call.Message.ArrayAt(entry)!.Values)];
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
        Loaded input = ProblemRequest.Load(call);
        SolveResult? start = (long?)call["start_from"] is { } id ? starts.GetValueOrDefault(id) : null;
        SolveOptions options = OptionsRequest.ForSolve(call, input.Hamiltonian) with { StartFrom = start };
        JsonObject reply = Prepare(call, input, options);
        string? certificate = options.Certificate ? Output(call, "certificate") : null;
        if (certificate is not null)
            OutputFile.Check(certificate);
        SolveResult result = Calculation.Solve(input.Hamiltonian, options, Progress(call), call.Cancellation);
        Describe(call, result, reply, OptionsRequest.RdmOrder(call, options));
        if (certificate is not null && TryCertify(call, certificate, result))
            reply["values"]!["certificate"] = certificate;
        starts[call.Id] = result;
        return reply;
    }

    public void Release(long id) => starts.TryRemove(id, out _);

    private static IProgress<Iterate>? Progress(Call call) => call.Flag("progress") == true ? call.Progress : null;

    private static JsonArray List(IEnumerable<int> numbers) => new([.. numbers.Select(number => (JsonNode)number)]);

    private static string Output(Call call, string key = "path")
    {
        string path = call.Text(key)!;
        if (call.Text("fcidump") is { } input && OutputFile.AreSame(input, path))
            throw new InputException($"{path} would overwrite the input; name another file.");
        if (call.Text("checkpoint") is { } checkpoint && OutputFile.AreSame(checkpoint, path))
            throw new InputException($"{path} would overwrite the checkpoint; name another file.");
        return path;
    }

    /// <summary>A file that cannot be written is a warning, so that the result is not lost with it.</summary>
    private static bool TryCertify(Call call, string path, SolveResult result)
    {
        try
        {
            CertificateFile.Write(path, result);
            return true;
        }
        catch (InputException refusal)
        {
            call.Remarks.Add(refusal.Remark);
            return false;
        }
    }

    /// <summary>Refuses now what could not be returned later, and starts the reply.</summary>
    private static JsonObject Prepare(Call call, Loaded input, CalculationOptions options)
    {
        Hamiltonian hamiltonian = input.Hamiltonian;
        int order = OptionsRequest.RdmOrder(call, options) ?? 2;
        if (SpinDefaults.Of(input, options) is SpinDefault.Lowest and var source)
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
        H5Group contents = result.Rdms.InWaves is null
            ? ResultFile.Contents(result, order)
            : ResultFile.BriefContents(result);
        reply["contents"] = ContentsInMessage.Attach(contents, call.Reply);
        if (result.Rdms.InWaves is { } waves)
            reply["waves"] = new JsonArray([
                .. waves.Values.Select(values => call.Reply.Attach(StoredArray.Of(values, values.Length))),
            ]);
        reply["values"] = ResultSchema.Of(result, Keywords.Spell);
        call.Remarks.AddRange(Reported.Warnings(result));
        return reply;
    }
}
