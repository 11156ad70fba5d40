using System.Text.Json.Nodes;
using V2RDM.Calculations;
using V2RDM.Hamiltonians;

namespace V2RDM.Cli;

/// <summary>What is reported of one run, under its JSON keys. Every output is made from this.</summary>
internal sealed class RunRecord(JsonObject fields)
{
    public RunRecord(Problem problem, CalculationOptions options, string? key)
        : this(new() { ["input"] = problem.Name, ["spin"] = options.Spin?.Value })
    {
        if (problem.U is { } u)
            Fields["u"] = u;
        if (options.J is { } j)
            Fields["j"] = j.Value;
        if (options is SolveOptions solve)
            Fields["conditions"] = solve.Conditions.ToString();
        if (options.OptimizeOrbitals)
            Fields["optimized_orbitals"] = true;
        if (key is not null)
            Fields["key"] = key;
    }

    public JsonObject Fields => fields;

    public double? ConvergedEnergy => Text("status") == "converged" ? Number("energy") : null;

    /// <summary>Whether there is nothing to gain from running it again.</summary>
    public bool IsComplete => ConvergedEnergy is not null && ExitCode == ExitCode.Success && Text("input") is not null;

    public string State =>
        Fields.ContainsKey("j")
            ? Number("j") is { } j
                ? $"J = {Format.Half(j)}"
                : "any J"
            : Number("spin") is { } s
                ? $"S = {Format.Half(s)}"
                : Text("status") is null or "failed"
                    ? ""
                    : "any S";

    /// <summary>The method and the state: what the runs of one curve have in common.</summary>
    public string Series => $"{Text("conditions") ?? "FCI"} {State}".TrimEnd();

    /// <summary>The input and U: what tells this run's Hamiltonian from the others'.</summary>
    public string Label =>
        Terminal.Plain(Text("input")!) + (Number("u") is { } u ? FormattableString.Invariant($" U={u}") : "");

    public ExitCode ExitCode =>
        Text("status") switch
        {
            "failed" => (ExitCode)(Number("exit_code") ?? 1),
            null or "converged" when Text("fci_status") is null or "converged" => ExitCode.Success,
            _ => ExitCode.NotConverged,
        };

    public string? Text(string key) => (string?)Fields[key];

    public double? Number(string key) =>
        Fields[key] is not JsonValue value ? null
        : value.TryGetValue(out double real) ? real
        : value.TryGetValue(out int whole) ? whole
        : (long)value;

    public string ToJson() => Fields.ToJsonString();

    public void Describe(Loaded input, Problem problem, CalculationOptions options)
    {
        Fields["description"] = input.Description;
        if (
            problem.IsFile
            && options is { Spin: null, AnySpin: false }
            && input.Hamiltonian.Kind == OrbitalKind.Restricted
        )
        {
            Fields["spin_from_header"] = true;
        }
    }

    public void Describe(Hamiltonian hamiltonian)
    {
        Fields["norb"] = hamiltonian.Orbitals;
        Fields["nelec"] = hamiltonian.Electrons;
        Fields["constant_energy"] = hamiltonian.Constant;
    }

    /// <summary>Marks the run as failed, and returns why.</summary>
    public string Fail(Exception failure)
    {
        (ExitCode code, string message) = CommandLine.Explain(failure);
        Fields["status"] = "failed";
        Fields["error"] = message;
        Fields["exit_code"] = (int)code;
        return message;
    }

    public void Add(ProblemSize size)
    {
        var blocks = new JsonObject();
        foreach ((string condition, IReadOnlyList<int> sides) in size.Blocks)
            blocks[condition] = Json.Array(sides, side => side);
        Fields["spin_conditions"] = Values.Name(size.SpinConditions);
        Fields["method"] = Values.Name(size.Method);
        Fields["variables"] = size.Variables;
        Fields["blocks"] = blocks;
        Fields["memory_bytes"] = size.MemoryBytes;
    }

    public void Add(CalculationResult result)
    {
        Fields["status"] = Values.Name(result.Status);
        Fields["energy"] = result.Energy;
        Describe(result.Hamiltonian);
        if (result is SolveResult solved)
        {
            Fields["dual_energy"] = solved.DualEnergy;
            Fields["lower_bound"] = solved.LowerBound;
            Add(solved.Size);
            Fields["method"] = Values.Name(solved.Method);
            var seconds = new JsonObject();
            foreach (Phase phase in Enum.GetValues<Phase>())
                seconds[Values.Name(phase).Replace('-', '_')] = solved.TimeIn(phase).TotalSeconds;
            Fields["phase_seconds"] = seconds;
        }

        if (result is FciResult exact)
        {
            Fields["method"] = "fci";
            Fields["determinants"] = exact.Determinants;
        }

        Fields["spin"] = result.Spin?.Value;
        Fields["ms"] = result.Ms?.Value;
        Fields["s_squared"] = result.SpinSquared;
        if (result.JSquared is { } square)
        {
            Fields["j"] = result.J?.Value;
            Fields["j_squared"] = square;
        }

        Fields["iterations"] = result.Iterations;
        Fields["solve_seconds"] = result.Elapsed.TotalSeconds;
        Fields["natural_occupations"] = Json.Array(result.NaturalOccupations);
        Fields["determinant_energy"] = result.Hamiltonian.LowDeterminantEnergy(result.Spin ?? result.Ms);
    }

    /// <summary>An FCI that did not converge gives its status and no energy.</summary>
    public void Compare(FciResult exact)
    {
        Fields["fci_status"] = Values.Name(exact.Status);
        if (exact.Status == Status.Converged)
            Fields["fci_energy"] = exact.Energy;
    }
}
