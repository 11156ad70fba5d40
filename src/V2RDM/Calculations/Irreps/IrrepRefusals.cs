using V2RDM.Hamiltonians;

namespace V2RDM.Calculations;

/// <summary>What a v2RDM solve cannot do for an irrep. It is refused before anything is solved.</summary>
internal static class IrrepRefusals
{
    /// <summary>Those of the selected CI that guides the model.</summary>
    private const int MostOrbitals = 64;

    private static FormattableString ByFci => $"leave out {Setting.Irrep}, or use FCI, which takes it";

    /// <exception cref="InputException">The irrep of this solve cannot be imposed.</exception>
    public static void Check(Hamiltonian hamiltonian, SolveSpec spec)
    {
        var labels = IrrepLabels.Require(hamiltonian);
        int irrep = spec.Sector.Irrep!.Value;
        int parity = labels.ParityOf(irrep);
        if (!hamiltonian.HasRealRestrictedOrbitals)
            throw new InputException($"An irrep needs real restricted orbitals and a spin-free Hamiltonian", ByFci);
        if (spec.Conditions.Order > 2)
        {
            throw new InputException(
                $"An irrep cannot be imposed under {spec.Conditions}, which has a 3-RDM",
                $"choose conditions from D to DQGT1T2p"
            );
        }

        if (hamiltonian.Orbitals > MostOrbitals)
        {
            throw new InputException(
                $"An irrep in {hamiltonian.Orbitals} orbitals is past the limit of {MostOrbitals}",
                $"use fewer orbitals ({Setting.Frozen}, {Setting.Active})"
            );
        }

        int[] possible = labels.WithStates(spec.Sector);
        if (!possible.Contains(parity + labels.Origin))
        {
            throw new InputException(
                $"No state of this spin has the irrep {irrep} in these orbitals",
                $"choose {Setting.Irrep} from {string.Join(", ", possible)}, or another {Setting.Spin}"
            );
        }
    }
}
