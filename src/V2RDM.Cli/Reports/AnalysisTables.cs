using System.Text.Json.Nodes;
using static System.FormattableString;

namespace V2RDM.Cli;

/// <summary>The readable form of an <see cref="AnalysisRecord"/>.</summary>
internal static class AnalysisTables
{
    private const int CorrelationColumns = 10;

    public static void Print(JsonObject report, Terminal terminal)
    {
        void Line(string name, string value) => Format.Line(terminal, name, value);
        void Heading(string text) => terminal.Output.WriteLine(terminal.Output.NewLine + text);
        string key = report.ContainsKey("j") ? "j" : "s";
        string symbol = key.ToUpperInvariant();
        string averaged = (bool)report["spin_averaged"]! ? ", averaged over the multiplet" : "";
        Line(
            "Input",
            Invariant(
                $"{Terminal.Plain((string)report["input"]!)} ({report["orbitals"]}, RDMs to order {report["rdm_order"]}{averaged})"
            )
        );
        if ((double?)report["energy"] is { } energy)
        {
            Line(
                "Energy",
                $"{Format.Fixed(energy, 9)} Eh (one-electron {Format.Fixed((double?)report["one_body_energy"], 9)}, constant {Format.Fixed((double?)report["constant_energy"], 9)})"
            );
        }
        if ((double?)report[key + "_z"] is { } z)
        {
            Line(
                $"<{symbol}_z>",
                $"{Format.Fixed(z, 6)}, variance {Format.Small((double?)report[key + "_z_variance"])}"
            );
        }
        string estimate = (bool)report["variance_is_estimate"]!
            ? " (an estimate: the higher cumulants are set to zero)"
            : "";
        if ((double?)report[key + "_squared"] is { } square)
        {
            Line(
                $"<{symbol}^2>",
                $"{Format.Fixed(square, 6)}, variance {Format.Small((double?)report[key + "_squared_variance"])}{estimate}"
            );
        }
        Line(
            "Lowest eigenvalues",
            string.Join(
                ", ",
                report["lowest_eigenvalues"]!
                    .AsObject()
                    .Select(lowest => $"{lowest.Key} {Format.Small((double?)lowest.Value)}")
            )
        );
        Line(
            "Cumulant norms",
            string.Join(
                ", ",
                report["cumulant_norms"]
                    .Numbers()
                    .Select((norm, i) => Invariant($"order {i + 1}: {Format.Fixed(norm, 6)}"))
            )
        );
        Format.Occupations(terminal, report["natural_occupations"]);

        Heading("Trace conditions");
        Format.Table(
            terminal,
            report["traces"].Items(),
            2,
            ("order", check => check["order"]!.ToString()),
            ("trace of", check => (string)check["name"]!),
            ("expected", check => Format.Fixed((double)check["expected"]!, 8)),
            ("actual", check => Format.Fixed((double)check["actual"]!, 8)),
            ("difference", check => Format.Small((double)check["actual"]! - (double)check["expected"]!))
        );
        if (report["blocks"].Items().Any())
            Heading("Blocks of the 2-RDM");
        Format.Table(
            terminal,
            report["blocks"].Items(),
            2,
            ("lambda,mu", block => string.Join(',', block["left"].Numbers().Select(Format.Half))),
            ("lambda',mu'", block => string.Join(',', block["right"].Numbers().Select(Format.Half))),
            ("energy (Eh)", block => Format.Fixed((double?)block["energy"], 9)),
            ("cumulant norm", block => Format.Fixed((double)block["cumulant_norm"]!, 6))
        );

        double[][] rows = [.. report["spin_correlations"].Items().Select(Json.Numbers)];
        if (rows.Length > 0)
            Heading("Spin-spin correlations <S_i . S_j>");
        foreach (int[] part in Enumerable.Range(0, rows.Length).Chunk(CorrelationColumns))
        {
            Format.Table(
                terminal,
                Enumerable.Range(0, rows.Length),
                0,
                [
                    ("i", i => Invariant($"{i + 1}")),
                    .. part.Select<int, (string, Func<int, string>)>(j =>
                        (Invariant($"{j + 1}"), i => Format.Fixed(rows[i][j], 4))
                    ),
                ]
            );
        }
        if (report["audit"] is JsonObject audit)
            Heading(AuditReport.Describe(audit, spinors: (string?)report["orbitals"] == "spinors"));
    }
}
