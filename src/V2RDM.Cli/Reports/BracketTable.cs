namespace V2RDM.Cli;

/// <summary>The readable report of several runs with --bracket.</summary>
internal static class BracketTable
{
    public static void Print(List<RunRecord> runs, Terminal terminal)
    {
        Ladder[] ladders = [.. Ladder.Of(runs)];
        string Gap(RunRecord run)
        {
            Ladder? own = Array.Find(ladders, ladder =>
                ladder.Reference.Label == run.Label && ladder.Reference.State != run.State
            );
            return own is null || run.Bracket is null ? "" : BracketText.Gap(own, run);
        }

        bool severalInputs = runs.DistinctBy(run => run.Label).Count() > 1;
        var table = new TextTable<RunRecord>();
        table.AddText("input", run => severalInputs ? run.Label : "");
        table.AddText("state", run => run.State);
        table.AddText("status", run => run.Failure is not null ? "FAILED"
            : run.Bracket is null ? "NO UPPER BOUND"
            : "");
        table.AddNumber("lower (Eh)", run => Format.Bound(run.Outcome?.LowerBound, 6));
        table.AddNumber("upper (Eh)", run => Format.Ceiling(run.Bracket?.Upper, 6));
        table.AddNumber("width (mEh)", run => run.Bracket is { } bracket ? BracketText.Width(bracket) : "");
        table.AddNumber("gap (mEh)", Gap);
        table.AddNumber("FCI (Eh)", run => Format.Fixed(run.Fci?.Energy, 6));
        table.AddText("conditions", run => run.Conditions?.ToString() ?? "");
        table.Print(runs, terminal);

        terminal.Output.WriteLine("Each exact energy lies between its two bounds.");
        if (runs.Exists(run => run.OptimizedOrbitals))
            terminal.Output.WriteLine("Each bracket holds for its final orbitals only.");
        foreach (Ladder ladder in ladders)
            terminal.Output.WriteLine($"{ladder.Reference.Label}: {BracketText.Verdict(ladder)}");
    }
}
