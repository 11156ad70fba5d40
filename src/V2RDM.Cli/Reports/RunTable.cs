using V2RDM.Engine;
using static System.FormattableString;

namespace V2RDM.Cli;

/// <summary>What the tables of runs have in common.</summary>
internal static class RunTable
{
    /// <summary>A table with the columns that name a run.</summary>
    public static TextTable<RunRecord> Start()
    {
        var table = new TextTable<RunRecord>();
        table.AddName("input", run => run.Input);
        table.AddName("U", run => run.U is { } u ? Invariant($"U={u}") : "");
        table.AddName("t2", run => run.Lattice?.T2 is { } t2 ? Invariant($"t2={t2}") : "");
        table.AddName("V", run => run.Lattice?.V is { } v ? Invariant($"V={v}") : "");
        table.AddName("N", run => run.Filling.Trim());
        table.AddName("state", run => run.State);
        table.AddName("conditions", run => run.Conditions?.ToString() ?? "");
        return table;
    }

    /// <summary>What both kinds of table say of their estimates and their spins.</summary>
    public static IEnumerable<string> Notes(List<RunRecord> runs) =>
        [.. RefinementColumns.Notes(runs), .. CorrelationColumns.Notes(runs), .. SpinNotes(runs)];

    /// <summary>The notice for a table in which the user chose no spin, if another may lie lower.</summary>
    private static IEnumerable<string> SpinNotes(List<RunRecord> runs)
    {
        static bool IsInDoubt(RunRecord run) =>
            run is { Outcome: not null, SpinDefault: SpinDefault.Header or SpinDefault.Lowest };
        return runs.Where(IsInDoubt).Take(1).Select(run => run.SpinNotice!);
    }
}
