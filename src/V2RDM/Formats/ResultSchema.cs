using System.Text.Json.Nodes;
using V2RDM.Calculations;
using V2RDM.Rdms;
using V2RDM.Representability;

namespace V2RDM.Formats;

/// <summary>
/// The values of a result under their names. The tool's JSON and CSV, the engine's replies and the attributes of a
/// result file all come from here.
/// </summary>
internal static class ResultSchema
{
    /// <param name="result">The result.</param>
    /// <param name="spell">Puts a refusal in the words of a front end.</param>
    public static JsonObject Of(CalculationResult result, Func<Remark, string> spell)
    {
        var values = new JsonObject
        {
            ["spin"] = result.Spin?.Value,
            ["status"] = Named<Status>.Of(result.Status),
            ["energy"] = result.Energy,
            ["norb"] = result.Hamiltonian.Orbitals,
            ["nelec"] = result.Hamiltonian.Electrons,
            ["constant_energy"] = result.Hamiltonian.Constant,
        };
        if (result is SolveResult solved)
        {
            AddRelaxation(values, solved);
            AddRefinement(values, solved, spell);
        }

        if (result is FciResult exact)
        {
            values["method"] = "fci";
            values["determinants"] = exact.Determinants;
            if (exact.Root is { } root)
                values["root"] = root;
        }

        AddFinite(values, "correlation_energy", result.CorrelationEnergy);
        AddFinite(values, "correlated_energy", result.CorrelatedEnergy);
        if (result.CorrelationRefusal is { } refusal)
            values["correlation_error"] = spell(refusal);
        AddState(values, result);
        if (result.Lattice is { } observables)
            AddLattice(values, observables, sites: result.Hamiltonian.Orbitals);
        return values;
    }

    /// <summary>Those of an estimate.</summary>
    public static JsonObject Of(ProblemSize size)
    {
        var values = new JsonObject();
        AddSize(values, size, size.Method);
        values["typical_seconds"] = size.TypicalTime.TotalSeconds;
        if (size.InnerOrbitals is { } orbitals)
            values["inner_orbitals"] = orbitals;
        return values;
    }

    /// <summary>Adds the energy and the bound for each site of a lattice.</summary>
    public static void AddPerSite(JsonObject values, int sites)
    {
        AddFinite(values, "energy_per_site", (double?)values["energy"] / sites);
        if ((double?)values["lower_bound"] is { } bound)
            values["lower_bound_per_site"] = Math.BitDecrement(bound / sites);
    }

    private static void AddRelaxation(JsonObject values, SolveResult result)
    {
        AddFinite(values, "dual_energy", result.DualEnergy);
        AddFinite(values, "lower_bound", result.LowerBound);
        if (result.UpperBound is { } upper)
        {
            values["upper_bound"] = upper.Energy;
            values["upper_bound_method"] = Named<UpperBoundMethod>.Of(upper.Method);
            if (upper.States is { } states)
                values["upper_bound_states"] = states;
            else
                values["upper_bound_determinants"] = upper.Determinants;
        }

        AddSize(values, result.Size, result.Method);
        var seconds = new JsonObject();
        foreach (Phase phase in Enum.GetValues<Phase>())
            seconds[Named<Phase>.Of(phase).Replace('-', '_')] = result.TimeIn(phase).TotalSeconds;
        values["phase_seconds"] = seconds;
    }

    private static void AddRefinement(JsonObject values, SolveResult result, Func<Remark, string> spell)
    {
        AddFinite(values, "refined_energy", result.RefinedEnergy);
        AddFinite(values, "refinement", result.Refinement);
        AddFinite(values, "refinement_spread", result.RefinementSpread);
        if (result.InnerOrbitals is { } orbitals)
            values["inner_orbitals"] = orbitals;
        if (result.RefinementRefusal is { } refusal)
            values["refinement_error"] = spell(refusal);
    }

    private static void AddSize(JsonObject values, ProblemSize size, Method method)
    {
        var blocks = new JsonObject();
        foreach ((string condition, IReadOnlyList<int> sides) in size.Blocks)
            blocks[condition] = new JsonArray([.. sides.Select(side => (JsonNode)side)]);
        values["conditions"] = size.Conditions.ToString();
        values["spin_conditions"] = Named<SpinConditions>.Of(size.SpinConditions);
        values["method"] = Named<Method>.Of(method);
        values["variables"] = size.Variables;
        values["blocks"] = blocks;
        values["memory_bytes"] = size.MemoryBytes;
    }

    private static void AddState(JsonObject values, CalculationResult result)
    {
        values["ms"] = result.Ms?.Value;
        if (result.Irrep is { } irrep)
            values["irrep"] = irrep;
        if (result.IrrepName is { } name)
            values["irrep_name"] = name;
        if (result is SolveResult { IsIrrepLoose: true })
            values["irrep_loose"] = true;
        values["s_squared"] = result.SpinSquared;
        if (result.JSquared is { } square)
        {
            values["j"] = result.J?.Value;
            values["j_squared"] = square;
        }

        values["iterations"] = result.Iterations;
        values["solve_seconds"] = result.Elapsed.TotalSeconds;
        values["natural_occupations"] = ListOf(result.NaturalOccupations);
    }

    private static void AddLattice(JsonObject values, LatticeObservables observables, int sites)
    {
        AddPerSite(values, sites);
        values["double_occupancy"] = observables.DoubleOccupancy;
        values["momentum_distribution"] = ListOf(observables.MomentumDistribution);
        values["spin_structure_factor"] = ListOf(observables.SpinStructureFactor);
        values["charge_structure_factor"] = ListOf(observables.ChargeStructureFactor);
    }

    /// <summary>JSON has no infinity, which is the bound of a run whose arithmetic failed at once.</summary>
    private static void AddFinite(JsonObject values, string name, double? value)
    {
        if (value is { } known && double.IsFinite(known))
            values[name] = known;
    }

    private static JsonArray ListOf(IEnumerable<double> numbers)
    {
        var list = new JsonArray();
        foreach (double number in numbers)
            list.Add((JsonNode)number);
        return list;
    }
}
