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

        static string Trouble(RunRecord run)
        {
            if (run.Failure is not null)
                return "FAILED";
            return run.Bracket is null ? "NO UPPER BOUND" : "";
        }

        Units units = runs[0].Units;
        TextTable<RunRecord> table = RunTable.Start();
        table.AddText("status", Trouble);
        table.AddNumber(units.Heading("lower"), run => Format.Bound(run.Outcome?.LowerBound, 6));
        table.AddNumber(units.Heading("upper"), run => Format.Ceiling(run.Bracket?.Upper, 6));
        table.AddNumber(units.SmallHeading("width"), run =>
            run.Bracket is { } bracket ? BracketText.Width(bracket, units) : ""
        );
        table.AddNumber(units.SmallHeading("gap"), Gap);
        table.AddNumber(units.Heading("FCI"), run => Format.Fixed(run.Fci?.Energy, 6));
        CorrelationColumns.Add(table, runs);
        table.Print(runs, terminal);

        terminal.Say("Each exact energy lies between its two bounds.");
        foreach (string note in CorrelationColumns.Notes(runs).Concat(RunTable.SpinNotes(runs)))
            terminal.Say(note);
        if (runs.Exists(run => run.OptimizedOrbitals))
            terminal.Say("Each bracket holds for its final orbitals only.");
        foreach (Ladder ladder in ladders)
            terminal.Say($"{ladder.Reference.Label}: {BracketText.Verdict(ladder)}");
    }
}
