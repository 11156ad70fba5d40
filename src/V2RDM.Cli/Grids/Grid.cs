using V2RDM.Calculations;
using V2RDM.Engine;

namespace V2RDM.Cli;

/// <summary>One combination of a problem and settings.</summary>
/// <param name="Index">Its place in the grid, from 0.</param>
/// <param name="Problem">The problem.</param>
/// <param name="Input">Its Hamiltonian, which all settings share and the first to need it loads.</param>
/// <param name="Column">The place of its settings.</param>
/// <param name="Options">The settings.</param>
internal sealed record GridPoint(
    int Index,
    Problem Problem,
    Lazy<Loaded> Input,
    int Column,
    CalculationOptions Options
);

/// <summary>A problem, with the settings that it is run under.</summary>
internal sealed record GridRow(Problem Problem, List<CalculationOptions> Settings);

/// <summary>Some problems, each with some settings: the same ones, unless --spin all makes them differ.</summary>
internal sealed record Grid(List<GridRow> Rows)
{
    public int Count { get; } = Rows.Sum(row => row.Settings.Count);

    /// <summary>The points of one share, or all, problem by problem. Only one Hamiltonian is held at a time.</summary>
    public IEnumerable<GridPoint> Points(Shard? share)
    {
        int index = 0;
        foreach ((Problem problem, List<CalculationOptions> settings) in Rows)
        {
            var input = new Lazy<Loaded>(problem.Load);
            for (int column = 0; column < settings.Count; column++, index++)
            {
                if (share is null || share.Owns(index, Count))
                    yield return new(index, problem, input, column, settings[column]);
            }
        }
    }
}
