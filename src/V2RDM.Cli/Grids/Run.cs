using V2RDM.Calculations;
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

    /// <summary>This run's own file: in a grid, result.h5 becomes result.3.h5.</summary>
    public string OwnPath(string path) =>
        Number is null
            ? path
            : Path.ChangeExtension(path, FormattableString.Invariant($"{Number}{Path.GetExtension(path)}"));
}
