using V2RDM.Spin;

namespace V2RDM.Hamiltonians;

/// <summary>
/// Where a Hamiltonian came from, and what is therefore known of its orbitals. Whatever makes one Hamiltonian of
/// another passes this on through the method that names the change.
/// </summary>
internal sealed record Origin
{
    /// <summary>Plain integrals, of which nothing more is known.</summary>
    public static Origin Unknown { get; } = new();

    /// <summary>The t of a Hubbard model, whatever has become of its orbitals.</summary>
    public double? Hopping { get; init; }

    /// <summary>The total angular momentum of an atomic shell.</summary>
    public AngularMomentum? ShellMomentum { get; init; }

    /// <summary>The input's own symmetry labels, if they are valid.</summary>
    public IrrepLabels? Irreps { get; init; }

    /// <summary>The lattice, while the orbitals are all of its sites.</summary>
    public LatticeModel? Lattice { get; private init; }

    /// <summary>Its Bloch waves, while the orbitals are those.</summary>
    public BlochWaves? Waves { get; private init; }

    /// <summary>Whether it is a lattice model, whose energies are in its own units.</summary>
    public bool IsLatticeModel => Hopping is not null;

    public static Origin OfLattice(LatticeModel lattice, double hopping) =>
        new() { Lattice = lattice, Hopping = hopping };

    /// <summary>That of some of the orbitals, which may have been mixed with others of their irrep.</summary>
    /// <param name="indices">Their indices among the integrals.</param>
    public Origin Among(int[] indices) => Rotated() with { Irreps = Irreps?.Of(indices) };

    /// <summary>After any rotation of the orbitals.</summary>
    public Origin Rotated() => this with { Irreps = null, Lattice = null, Waves = null };

    /// <summary>
    /// After one to these orbitals, as rows over the old. They keep their labels if none mixes irreps.
    /// </summary>
    public Origin Rotated(Matrix orbitals) => Rotated() with { Irreps = Irreps?.After(orbitals) };

    public Origin InWaves(BlochWaves waves) => Rotated() with { Waves = waves };

    /// <summary>After each orbital has become two modes.</summary>
    public Origin OverSpinOrbitals(int modes) =>
        this with
        {
            Irreps = Irreps?.Of([.. Enumerable.Range(0, modes).Select(mode => mode / 2)]),
        };
}
