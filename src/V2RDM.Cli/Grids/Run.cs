using V2RDM.Calculations;
using V2RDM.Formats;
using V2RDM.Hamiltonians;

namespace V2RDM.Cli;

/// <summary>One point of a grid, as a verb gets it.</summary>
/// <param name="Hamiltonian">The input's Hamiltonian.</param>
/// <param name="Options">The settings.</param>
/// <param name="Record">To be filled in.</param>
/// <param name="Previous">The result of the same settings at the point before.</param>
/// <param name="Number">Its place in the grid, from 1; null if it is the only run.</param>
internal sealed record Run(
    Hamiltonian Hamiltonian,
    CalculationOptions Options,
    RunRecord Record,
    CalculationResult? Previous,
    int? Number
)
{
    public Hamiltonian Active => Options.ActiveSpace is { } space ? Hamiltonian.InActiveSpace(space) : Hamiltonian;

    /// <summary>Whether a file is an input, or one that another run's record points to.</summary>
    public required Predicate<string> IsTaken { get; init; }

    /// <summary>
    /// This run's own file. In a grid, result.h5 becomes result.3.h5; or, if that is taken, result.3.KEY.h5.
    /// </summary>
    public string OwnPath(string path)
    {
        if (Number is null || OutputFile.IsStream(path))
            return path;
        string Marked(string mark) =>
            Path.ChangeExtension(path, FormattableString.Invariant($"{Number}{mark}{Path.GetExtension(path)}"));
        return IsTaken(Marked("")) ? Marked($".{Record.Key ?? "run"}") : Marked("");
    }

    /// <summary>Writes this run's own file, if one is named, and returns its path; null if that has failed.</summary>
    public string? Write(string? name, Terminal terminal, Action<string> write)
    {
        if (name is null)
            return null;
        string path = OwnPath(name);
        return terminal.TryWrite(() => write(path)) ? path : null;
    }
}
