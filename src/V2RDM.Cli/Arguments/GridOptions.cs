using System.CommandLine;

namespace V2RDM.Cli;

/// <summary>The options that say where a grid's runs are kept, and which of them this process does.</summary>
internal sealed class GridOptions(Command command)
{
    private readonly Option<string> results = command.AddValue(
        "--results",
        "DIR",
        "Also keep each finished run as a JSON file in this folder."
    );
    private readonly Option<bool> resume = command.AddFlag(
        "--resume",
        "Skip the runs that --csv or --results already hold converged."
    );
    private readonly Option<string> shard = command.AddValue(
        "--shard",
        "auto|i/n",
        "Do only this process's share of the grid, into --results."
    );

    /// <summary>This process's share; null if it does every run.</summary>
    public Shard? Share(ParseResult parsed, Terminal terminal)
    {
        Shard? share = parsed.GetValue(shard) is { } text ? Shard.Parse(text, terminal.Variable) : null;
        parsed.RequireFor(results, shard);
        return share;
    }

    public RunStore OpenStore(ParseResult parsed, string? csv, Terminal terminal) =>
        new(csv, parsed.GetValue(results), parsed.GetValue(resume), terminal);
}
