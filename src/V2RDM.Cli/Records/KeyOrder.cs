using System.Text.Json.Nodes;

namespace V2RDM.Cli;

/// <summary>
/// Puts the keys of a run in one order, so that it prints the same whether it was calculated or kept.
/// </summary>
internal static class KeyOrder
{
    /// <summary>
    /// As released, since it is that of the columns of a table too. Any other key follows, by its name.
    /// </summary>
    private const string Released = """
        input spin u t2 v j conditions optimized_orbitals key description spin_from_header spin_assumed sdpa
        sdpa_constant status energy energy_per_site norb nelec frozen_orbitals active_orbitals constant_energy
        dual_energy lower_bound lower_bound_per_site upper_bound upper_bound_method upper_bound_determinants
        upper_bound_states correlation correlation_energy correlated_energy correlation_error spin_conditions method
        variables blocks memory_bytes typical_seconds phase_seconds determinants ms s_squared j_squared iterations
        solve_seconds natural_occupations determinant_energy closed_shell_energy double_occupancy
        momentum_distribution spin_structure_factor charge_structure_factor fci_status fci_energy saved error
        exit_code
        """;

    private static readonly string[] First = Released.Split([' ', '\r', '\n'], StringSplitOptions.RemoveEmptyEntries);

    public static JsonObject Apply(JsonObject json)
    {
        var ordered = new JsonObject();
        foreach (string name in First.Where(json.ContainsKey))
            ordered[name] = json[name]?.DeepClone();
        foreach (string name in json.Select(pair => pair.Key).Except(First).Order(StringComparer.Ordinal))
            ordered[name] = json[name]?.DeepClone();
        return ordered;
    }
}
