using V2RDM.Calculations;
using V2RDM.Engine;

namespace V2RDM.Cli;

/// <summary>What one run of a problem is asked for.</summary>
/// <param name="Options">The settings.</param>
/// <param name="Root">Its place among several states that those give together, if they do.</param>
internal sealed record Column(CalculationOptions Options, int? Root)
{
    public int? Irrep => Options is SolveOptions solve ? solve.Irrep : ((FciOptions)Options).Irrep;
}

/// <summary>One combination of a problem and settings.</summary>
/// <param name="Index">Its place in the grid, from 0.</param>
/// <param name="Problem">The problem.</param>
/// <param name="Input">Its Hamiltonian, which all settings share and the first to need it loads.</param>
/// <param name="Place">The place of its column.</param>
/// <param name="Column">The settings.</param>
internal sealed record GridPoint(int Index, Problem Problem, Lazy<Loaded> Input, int Place, Column Column);

/// <summary>A problem, with the settings that it is run under.</summary>
internal sealed record GridRow(Problem Problem, List<Column> Settings);

/// <summary>Some problems, each with some settings: the same ones, unless 'all' spins or irreps differ.</summary>
internal sealed record Grid(List<GridRow> Rows)
{
    public int Count { get; } = Rows.Sum(row => row.Settings.Count);

    /// <summary>The points of one share, or all, problem by problem. Only one Hamiltonian is held at a time.</summary>
    public IEnumerable<GridPoint> Points(Shard? share)
    {
        int index = 0;
        foreach ((Problem problem, List<Column> settings) in Rows)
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
