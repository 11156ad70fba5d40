using V2RDM.Hamiltonians;
using V2RDM.Rdms;
using static System.FormattableString;

namespace V2RDM.Cli;

/// <summary>The readable form of an <see cref="AnalysisRecord"/>.</summary>
internal sealed class AnalysisTables(AnalysisRecord record, Terminal terminal)
{
    private const int CorrelationColumns = 10;

    private readonly RdmAnalysis analysis = record.Analysis;
    private readonly DensityMatrices rdms = record.File.Rdms;

    public void Print()
    {
        PrintOverview();
        PrintTraces();
        if (analysis.Blocks.Count > 0)
            PrintBlocks();
        if (analysis.SpinCorrelations is { } correlations)
            PrintCorrelations(correlations);
        if (record.Audit is not { } audit)
            return;
        terminal.Output.WriteLine();
        foreach (string line in AuditText.Lines(audit, rdms.Kind == OrbitalKind.Spinors))
            terminal.Output.WriteLine(line);
    }

    private void Line(string name, string value) => Format.Line(terminal, name, value);

    private void Heading(string text) => terminal.Output.WriteLine(terminal.Output.NewLine + text);

    private void PrintOverview()
    {
        string averaged = record.File.IsSpinAveraged ? ", averaged over the multiplet" : "";
        string contents = Invariant($"{Names.Of(rdms.Kind)}, RDMs to order {rdms.HighestOrder}{averaged}");
        Line("Input", $"{Terminal.Plain(record.Input)} ({contents})");
        if (analysis.Energy is { } energy)
        {
            string oneBody = Format.Fixed(analysis.OneBodyEnergy, 9);
            string constant = Format.Fixed(record.File.Hamiltonian?.Constant, 9);
            Line("Energy", $"{Format.Fixed(energy, 9)} Eh (one-electron {oneBody}, constant {constant})");
        }

        static string Moments(double mean, double? variance) =>
            $"{Format.Fixed(mean, 6)}, variance {Format.Small(variance)}";
        string symbol = record.IsShell ? "J" : "S";
        string estimate = analysis.SquareVarianceIsEstimate
            ? " (an estimate: the higher cumulants are set to zero)"
            : "";
        if (analysis.Projection is { } z)
            Line($"<{symbol}_z>", Moments(z, analysis.ProjectionVariance));
        if (analysis.Square is { } square)
            Line($"<{symbol}^2>", Moments(square, analysis.SquareVariance) + estimate);
        string[] lowest = Array.ConvertAll([analysis.LowestD, analysis.LowestQ, analysis.LowestG], x =>
            Format.Small(x)
        );
        Line("Lowest eigenvalues", $"D {lowest[0]}, Q {lowest[1]}, G {lowest[2]}");
        IEnumerable<string> norms = analysis.CumulantNorms.Select(
            (norm, i) => Invariant($"order {i + 1}: {Format.Fixed(norm, 6)}")
        );
        Line("Cumulant norms", string.Join(", ", norms));
        Format.Occupations(terminal, rdms.NaturalOccupations());
    }

    private void PrintTraces()
    {
        Heading("Trace conditions");
        var table = new TextTable<TraceCheck>();
        table.AddText("order", check => Format.Fixed(check.Order, 0));
        table.AddText("trace of", check => check.Name);
        table.AddNumber("expected", check => Format.Fixed(check.Expected, 8));
        table.AddNumber("actual", check => Format.Fixed(check.Actual, 8));
        table.AddNumber("difference", check => Format.Small(check.Actual - check.Expected));
        table.Print(analysis.Traces, terminal);
    }

    private void PrintBlocks()
    {
        Heading("Blocks of the 2-RDM");
        var table = new TextTable<BlockShare>();
        table.AddText("lambda,mu", block => $"{block.Left.Rank},{block.Left.Projection}");
        table.AddText("lambda',mu'", block => $"{block.Right.Rank},{block.Right.Projection}");
        table.AddNumber("energy (Eh)", block => Format.Fixed(block.Energy, 9));
        table.AddNumber("cumulant norm", block => Format.Fixed(block.CumulantNorm, 6));
        table.Print(analysis.Blocks, terminal);
    }

    private void PrintCorrelations(IReadOnlyList<IReadOnlyList<double>> correlations)
    {
        Heading("Spin-spin correlations <S_i . S_j>");
        IEnumerable<int> orbitals = Enumerable.Range(0, correlations.Count);
        foreach (int[] part in orbitals.Chunk(CorrelationColumns))
        {
            var table = new TextTable<int>();
            table.AddNumber("i", i => Format.Fixed(i + 1, 0));
            foreach (int j in part)
                table.AddNumber(Format.Fixed(j + 1, 0), i => Format.Fixed(correlations[i][j], 4));
            table.Print(orbitals, terminal);
        }
    }
}
