namespace V2RDM.Cli;

/// <summary>The readable report of several runs with --bracket.</summary>
internal static class BracketTable
{
    public static void Print(List<RunRecord> runs, Terminal terminal)
    {
        Ladder[] ladders = [.. Ladder.Of(runs)];
        string OfGap(RunRecord run, Func<Ladder, RunRecord, string> describe)
        {
            Ladder? own = Array.Find(ladders, ladder =>
                ladder.Reference.Label == run.Label && ladder.Reference.State != run.State
            );
            return own is null || run.Bracket is null ? "" : describe(own, run);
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
        table.AddNumber(units.SmallHeading("gap"), run => OfGap(run, BracketText.Gap));
        table.AddNumber(units.SmallHeading("best estimate"), run => OfGap(run, BracketText.EstimatedGap));
        table.AddNumber("gap (eV)", run => run.Irrep is null ? "" : OfGap(run, BracketText.GapInElectronVolts));
        table.AddNumber(units.Heading("FCI"), run => Format.Fixed(run.Fci?.Energy, 6));
        RefinementColumns.Add(table, runs);
        CorrelationColumns.Add(table, runs);
        table.Print(runs, terminal);

        terminal.Say("Each exact energy lies between its two bounds.");
        if (ladders.Length > 0)
            terminal.Say(
                "The best estimate of a gap is that between the upper bounds, which are as a rule the closer."
            );
        foreach (string note in RunTable.Notes(runs))
            terminal.Say(note);
        if (runs.Exists(run => run.OptimizedOrbitals))
            terminal.Say("Each bracket holds for its final orbitals only.");
        foreach (Ladder ladder in ladders)
            terminal.Say($"{ladder.Reference.Label}: {BracketText.Verdict(ladder)}");
    }
}
