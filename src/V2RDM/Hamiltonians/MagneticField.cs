using System.Numerics;

namespace V2RDM.Hamiltonians;

/// <summary>The Zeeman term B·S.</summary>
internal static class MagneticField
{
    public static Hamiltonian Add(Hamiltonian source, double x, double y, double z)
    {
        if (!double.IsFinite(x + y + z))
            throw new InputException($"The field must be three finite numbers.");
        if (source.Kind == OrbitalKind.Spinors)
            throw new InputException($"Spinors carry no spin label for a field to act on; leave out {Setting.Field}.");
        if (source.Kind == OrbitalKind.Unrestricted && (x != 0 || y != 0))
        {
            throw new InputException(
                $"S_x and S_y are undefined for unrestricted orbitals, whose α-β overlaps are unknown",
                $"give a field along z"
            );
        }

        Complex[,] zeeman =
        {
            { z / 2, new(x / 2, -y / 2) },
            { new(x / 2, y / 2), -z / 2 },
        };
        Complex OneBody(int p, int q) => source.OneBody(p, q) + (p / 2 == q / 2 ? zeeman[p % 2, q % 2] : 0);
        Integrals integrals = source.Integrals.Derive(source.Modes, OneBody, source.TwoBody);
        OrbitalKind kind = source.Kind == OrbitalKind.Unrestricted ? source.Kind : OrbitalKind.SpinOrbitals;
        return new(kind, integrals, source.Constant, source.Electrons, source.SpinProjection)
        {
            Origin =
                source.Kind == OrbitalKind.Restricted ? source.Origin.OverSpinOrbitals(source.Modes) : source.Origin,
        };
    }
}
