using V2RDM.Audit;
using V2RDM.Hamiltonians;
using V2RDM.Rdms;
using static System.FormattableString;

namespace V2RDM.Cli;

/// <summary>The readable form of an <see cref="AnalysisRecord"/>.</summary>
internal sealed class AnalysisTables(AnalysisRecord record, Terminal terminal)
{
    private const int CorrelationColumns = 8;

    private readonly Units units = Units.For(record.File.Hamiltonian?.Hopping);

    private readonly RdmAnalysis analysis = record.Analysis;
    private readonly DensityMatrices rdms = record.File.Rdms;

    public void Print(bool allTraces)
    {
        PrintVerdict();
        Line("", "");
        PrintPhysics();
        Line("", "");
        PrintChecks(allTraces);
        if (analysis.OrbitalEntropies is { } entropies)
            PrintEntropies(entropies);
        if (analysis.SpinCorrelations is { } correlations)
            PrintCorrelations(correlations);
        if (analysis.Blocks.Count > 0)
            PrintBlocks();
        PrintTraces(allTraces ? analysis.Traces : record.FailedTraces);
    }

    private void Line(string name, string value, Emphasis emphasis = Emphasis.None) =>
        Format.Line(terminal, name, value, emphasis);

    private void Heading(string text) => terminal.Output.WriteLine(terminal.Output.NewLine + text);

    private void PrintVerdict()
    {
        var faults = new List<string>();
        if (record.NegativeMatrices.Length > 0)
            faults.Add($"there are negative eigenvalues in {string.Join(", ", record.NegativeMatrices)}");
        if (record.FailedTraces.Length > 0)
            faults.Add("trace conditions of the stated quantum numbers fail");
        if (record.Audit?.Result.Verdict == Verdict.Violated)
            faults.Add("no mixture of determinants has their occupations");
        if (faults.Count > 0)
            Line("Verdict", $"NOT the RDMs of such a state: {string.Join("; ", faults)}.", Emphasis.Alarm);
        else
            Line("Verdict", "no violation found. The tests are necessary, not sufficient.", Emphasis.Strong);

        string averaged = record.File.IsSpinAveraged ? ", averaged over the multiplet" : "";
        string contents = Invariant($"{Names.Of(rdms.Kind)}, RDMs to order {rdms.HighestOrder}{averaged}");
        Line("Input", $"{Terminal.Plain(record.Input)} ({contents})");
    }

    private void PrintPhysics()
    {
        if (analysis.Energy is { } energy)
        {
            Line("Energy", units.After(Format.Fixed(energy, 9)));
            Line("One-electron part", units.After(Format.Fixed(analysis.OneBodyEnergy, 9)));
            if (units == Units.Hartree)
                Line("Constant", units.After(Format.Fixed(record.File.Hamiltonian?.Constant, 9)));
            else
                Line("Energy per site", units.After(Format.Fixed(energy / record.File.Hamiltonian?.Orbitals, 9)));
        }

        if (record.File.Energy + record.File.CorrelationEnergy is { } correlated)
            Line("Correlated energy", $"{units.After(Format.Fixed(correlated, 9))}  (as saved; an estimate, no bound)");

        string symbol = record.IsShell ? "J" : "S";
        if (analysis.Projection is { } z)
            Line($"<{symbol}_z>", $"{Format.Fixed(z, 6)}, variance {Format.Small(analysis.ProjectionVariance)}");
        if (analysis.Square is { } square)
            Line($"<{symbol}^2>", $"{Format.Fixed(square, 6)}, {Sharpness(square)}");
        Format.Occupations(terminal, rdms.NaturalOccupations());
        IEnumerable<string> norms = analysis.CumulantNorms.Select(
            (norm, i) => Invariant($"order {i + 1}: {Format.Fixed(norm, 6)}")
        );
        Line("Cumulant norms", string.Join(", ", norms));
    }

    /// <summary>
    /// The estimate from the 2-RDM alone is not shown: it is far from zero even for an exact singlet.
    /// </summary>
    private string Sharpness(double square)
    {
        if (!analysis.SquareVarianceIsEstimate)
            return $"variance {Format.Small(analysis.SquareVariance)}";

        // No state of projection M has a square below |M|(|M| + 1), so a mean that is this low is sharp.
        double m = Math.Abs(analysis.Projection ?? 0);
        bool isLeast = square < m * (m + 1) + AnalysisRecord.Slack;
        return isLeast ? "the least for this projection, and so sharp" : "whose variance needs the 4-RDM";
    }

    private void PrintChecks(bool allTraces)
    {
        string Flag(string name) => record.NegativeMatrices.Contains(name) ? " (NEGATIVE)" : "";
        IEnumerable<string> lowest = record.LowestEigenvalues.Select(matrix =>
            $"{matrix.Name} {Format.Small(matrix.Value)}{Flag(matrix.Name)}"
        );
        Line("Lowest eigenvalues", string.Join(", ", lowest));

        TraceCheck[] held = [.. analysis.Traces.Except(record.FailedTraces)];
        double worst = held.Select(check => Math.Abs(check.Actual - check.Expected)).DefaultIfEmpty().Max();
        string counts = Invariant($"{held.Length} of {analysis.Traces.Count} hold, to {Format.Small(worst)}");
        Line("Trace conditions", counts + (allTraces ? "" : "; --traces lists all"));
        if (record.Audit is not { } audit)
            return;
        foreach (string line in AuditText.Lines(audit, rdms.Kind == OrbitalKind.Spinors))
            terminal.Say(line);
    }

    private void PrintTraces(IReadOnlyList<TraceCheck> checks)
    {
        if (checks.Count == 0)
            return;
        Heading(checks.Count < analysis.Traces.Count ? "Trace conditions that fail" : "Trace conditions");
        var table = new TextTable<TraceCheck>();
        table.AddName("order", check => Format.Fixed(check.Order, 0));
        table.AddName("trace of", check => check.Name);
        table.AddNumber("expected", check => Format.Fixed(check.Expected, 8));
        table.AddNumber("actual", check => Format.Fixed(check.Actual, 8));
        table.AddNumber("difference", check => Format.Small(check.Actual - check.Expected));
        table.Print(checks, terminal);
    }

    private void PrintBlocks()
    {
        Heading("Blocks of the 2-RDM");
        var table = new TextTable<BlockShare>();
        table.AddText("lambda,mu", block => $"{block.Left.Rank},{block.Left.Projection}");
        table.AddText("lambda',mu'", block => $"{block.Right.Rank},{block.Right.Projection}");
        table.AddNumber(units.Heading("energy"), block => Format.Fixed(block.Energy, 9));
        table.AddNumber("cumulant norm", block => Format.Fixed(block.CumulantNorm, 6));
        table.Print(analysis.Blocks, terminal);
    }

    private void PrintEntropies(IReadOnlyList<double> entropies)
    {
        double Occupation(int i) => (rdms[1][[2 * i], [2 * i]] + rdms[1][[2 * i + 1], [2 * i + 1]]).Real;

        Heading("Orbital entropies, of at most ln 4 = 1.386");
        var table = new TextTable<int>();
        table.AddName("orbital", i => Format.Fixed(i + 1, 0));
        table.AddNumber("occupation", i => Format.Fixed(Occupation(i), 5));
        table.AddNumber("entropy", i => Format.Fixed(entropies[i], 5));
        table.Print(Enumerable.Range(0, entropies.Count), terminal);
    }

    private void PrintCorrelations(IReadOnlyList<IReadOnlyList<double>> correlations)
    {
        Heading("Spin-spin correlations <S_i . S_j>");
        IEnumerable<int> orbitals = Enumerable.Range(0, correlations.Count);
        foreach (int[] part in orbitals.Chunk(CorrelationColumns))
        {
            var table = new TextTable<int>();
            table.AddName("i", i => Format.Fixed(i + 1, 0));
            foreach (int j in part)
                table.AddNumber(Format.Fixed(j + 1, 0), i => Format.Fixed(correlations[i][j], 4));
            table.Print(orbitals, terminal);
        }
    }
}
