using V2RDM.Hamiltonians;

namespace V2RDM.Cli;

/// <summary>One Hamiltonian of a run, made when it is first needed.</summary>
/// <param name="Name">The file's name, or the model's.</param>
/// <param name="U">The repulsion of a Hubbard model.</param>
/// <param name="Load">Makes the Hamiltonian, and says how its input was understood.</param>
/// <param name="IsFile">Whether the name is a path.</param>
internal sealed record Problem(string Name, double? U, Func<Loaded> Load, bool IsFile = false)
{
    /// <summary>The same problem with B·S added.</summary>
    public Problem InField(double x, double y, double z)
    {
        Loaded LoadInField()
        {
            (Hamiltonian plain, string description) = Load();
            return new(plain.WithField(x, y, z), FormattableString.Invariant($"{description}; field {x}, {y}, {z}"));
        }

        return this with
        {
            Load = LoadInField,
        };
    }
}

/// <summary>A Hamiltonian, and how its input was understood.</summary>
internal sealed record Loaded(Hamiltonian Hamiltonian, string Description);
