using System.Text.Json.Nodes;
using static System.FormattableString;

namespace V2RDM.Cli;

/// <summary>The readable report of one run.</summary>
internal sealed class Summary(RunRecord run, Terminal terminal)
{
    public void Print()
    {
        bool ran = run.Text("status") is not null;
        Line("Input", $"{Terminal.Plain(run.Text("input")!)} ({Terminal.Plain(run.Text("description") ?? "")})");
        Line(
            "Problem",
            Invariant(
                $"{run.Number("nelec")} electrons in {run.Number("norb")} {(run.Fields.ContainsKey("optimized_orbitals") ? "optimised " : "")}orbitals"
            )
        );
        if (ran)
            PrintState();
        if (run.Fields["blocks"] is JsonObject blocks)
        {
            Line(
                "Conditions",
                Invariant(
                    $"{run.Text("conditions")}, {run.Text("spin_conditions")} spin conditions, {run.Number("variables")} variables"
                )
            );
            foreach ((string condition, JsonNode? sides) in blocks)
            {
                Line(
                    $"Blocks of {condition}",
                    string.Join(
                        ", ",
                        sides
                            .Items()
                            .GroupBy(side => side.ToString())
                            .Select(equal => equal.Key + (equal.Count() > 1 ? Invariant($" (x{equal.Count()})") : ""))
                    )
                );
            }
        }

        string size = run.Number("determinants") is { } count ? Invariant($", {count} determinants") : "";
        Line(
            "Method",
            run.Text("method")
                + (
                    ran
                        ? Invariant(
                            $"{size}, {run.Number("iterations")} iterations, {run.Number("solve_seconds"):F2} s"
                        )
                        : ""
                )
        );
        if (ran)
            PrintResult();
        else
            Line("Estimated memory", Invariant($"{run.Number("memory_bytes") / (1 << 20):F0} MiB"));
        if (run.Text("saved") is { } saved)
            Line("Saved", Terminal.Plain(saved));
        if (run.Text("sdpa") is { } sdpa)
        {
            Line(
                "SDPA file",
                Invariant($"{Terminal.Plain(sdpa)} (energy = its optimum + {run.Number("sdpa_constant"):R})")
            );
        }
    }

    private void Line(string name, string value) => Format.Line(terminal, name, value);

    private void PrintState()
    {
        bool shell = run.Number("j_squared") is not null;
        string projection = run.Number("ms") is { } m ? $"M = {Format.Half(m)}" : "any M";
        string square = run.Number(shell ? "j_squared" : "s_squared") is { } value
            ? $", <{(shell ? 'J' : 'S')}^2> = {Format.Fixed(value, 6)}"
            : "";
        Line("State", $"{run.State}, {projection}{square}");
        if ((bool?)run.Fields["spin_from_header"] == true)
        {
            Line(
                "",
                $"The spin comes from MS2; {(run.Number("spin") == 0 ? "a triplet" : "a higher spin")} may lie lower. Choose with --spin."
            );
        }
    }

    private void PrintResult()
    {
        if (run.Fields["phase_seconds"] is JsonObject phases)
        {
            double total = run.Number("solve_seconds")!.Value;
            Line(
                "Time",
                string.Join(
                    ", ",
                    phases
                        .Where(phase => (double)phase.Value! >= 0.005 * total)
                        .Select(phase =>
                            Invariant($"{phase.Key.Replace('_', ' ')} {100 * (double)phase.Value! / total:F0} %")
                        )
                )
            );
        }

        bool converged = run.ConvergedEnergy is not null;
        Line(
            "Status",
            converged
                ? "converged"
                : $"NOT CONVERGED ({run.Text("status")}): the energy below is only where the run stopped"
        );
        Line("", "");
        void Energy(string name, string value, string note = "")
        {
            if (value != "")
                Line(name, $"{value, 17} Eh{note}");
        }

        double? energy = run.Number("energy");
        double? constant = run.Number("constant_energy");
        double? bound = run.Number("lower_bound");
        double? exact = run.Number("fci_energy");
        Energy(
            "Low determinant",
            Format.Fixed(run.Number("determinant_energy"), 9),
            "  (compare with your SCF energy)"
        );
        Energy("Constant energy", Format.Fixed(constant, 9));
        Energy("Electronic energy", Format.Fixed(energy - constant, 9));
        Energy("Total energy", Format.Fixed(energy, 9), converged ? "" : "  (not converged)");
        Energy(
            "Certified bound",
            Format.Bound(bound, 9),
            run.Fields.ContainsKey("optimized_orbitals") ? "  (for the final orbitals only)" : ""
        );
        Energy("FCI energy", Format.Fixed(exact, 9));
        if (run.Text("fci_status") is { } status and not "converged")
            Line("FCI", $"NOT CONVERGED ({status})");
        if (Comparisons.Error(run) is { } error)
        {
            string order =
                bound <= energy && energy <= exact ? "bound <= v2RDM <= FCI"
                : bound <= exact + 1e-9 ? "bound <= v2RDM <= FCI, within the tolerance"
                : "FCI lies BELOW the bound";
            Line("Error against FCI", $"{Format.Fixed(1000 * error, 6), 17} mEh ({order})");
            if (Comparisons.CorrelationShare(run) is { } share)
                Line("Correlation energy", $"{Format.Fixed(100 * share, 2), 17} % of FCI's");
        }

        Line("", "");
        Format.Occupations(terminal, run.Fields["natural_occupations"]);
    }
}
