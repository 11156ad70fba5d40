using V2RDM.Engine;
using V2RDM.Formats;

namespace V2RDM.Cli;

/// <summary>One Hamiltonian of a run, made when it is first needed.</summary>
/// <param name="Name">The file's name, or the model's.</param>
/// <param name="U">The repulsion of a Hubbard model.</param>
/// <param name="Load">Makes the Hamiltonian, and says how its input was understood.</param>
/// <param name="IsFile">Whether the name is a path.</param>
internal sealed record Problem(string Name, double? U, Func<Loaded> Load, bool IsFile = false)
{
    public const string StandardInput = "-";

    public Lattice? Lattice { get; init; }

    /// <summary>The number of electrons, if it is one of several that were asked for.</summary>
    public int? Electrons { get; init; }

    /// <summary>Whether it comes through a pipe.</summary>
    public bool IsReadOnlyOnce =>
        IsFile && (Name == StandardInput || (SystemPath.IsFile(Name) && OutputFile.IsStream(Name)));

    /// <summary>The same problem, made only once however often it is loaded.</summary>
    public Problem Kept()
    {
        var kept = new Lazy<Loaded>(Load);
        return this with { Load = () => kept.Value };
    }
}
