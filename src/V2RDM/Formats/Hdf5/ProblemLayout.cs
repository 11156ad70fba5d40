using System.Numerics;
using PureHDF;
using V2RDM.Hamiltonians;
using V2RDM.Rdms;
using V2RDM.Spin;

namespace V2RDM.Formats;

/// <summary>The group /problem of a result file.</summary>
internal static class ProblemLayout
{
    public static H5Group Write(Hamiltonian hamiltonian)
    {
        Integrals g = hamiltonian.Integrals;
        int n = g.Size;
        Complex Two(int at) => g[at / (n * n * n), at / (n * n) % n, at / n % n, at % n];
        var group = new H5Group
        {
            ["h1"] = Hdf5.Dataset([.. Enumerable.Range(0, n * n).Select(at => g[at / n, at % n])], g.IsComplex, n, n),
            ["h2"] = g.HasComplexTwoBody
                ? Hdf5.Dataset([.. Enumerable.Range(0, g.SlotCount).Select(Two)], true, n, n, n, n)
                : Hdf5.Dataset(g.TwoBodyTensor(), n, n, n, n),
            Attributes =
            {
                ["kind"] = Named<OrbitalKind>.Of(hamiltonian.Kind),
                ["norb"] = hamiltonian.Orbitals,
                ["nelec"] = hamiltonian.Electrons,
                ["ms2"] = hamiltonian.SpinProjection.Twice,
                ["constant"] = hamiltonian.Constant,
            },
        };
        if (hamiltonian.TotalMomentum is { } shell)
            group.Attributes["shell_l"] = shell.Shells[^1] / 2;
        return group;
    }

    public static (OrbitalKind? Kind, AngularMomentum? Shell) ReadKind(Hdf5Group? group) =>
        (
            group?.Text("kind") is not { } name
                ? null
                : Named<OrbitalKind>.Parse(name)
                    ?? throw group.Error($"'kind' must be restricted, unrestricted, spin-orbitals or spinors"),
            group?.Number("shell_l") is not { } l ? null
            : l is 0 or 1 or 2 or 3 ? AngularMomentum.OfShell((int)l)
            : throw group.Error($"'shell_l' must be 0, 1, 2 or 3")
        );

    public static Hamiltonian Read(Hdf5Group group, DensityMatrices rdms)
    {
        // A user's spin-free integrals may go with RDMs over spin orbitals.
        int n = group.Side("h1");
        bool spatial = rdms.HasSpin && 2 * n == rdms.Modes;
        if (!spatial && n != rdms.Modes)
            throw group.Error($"'h1' has {n} rows, which does not fit RDMs over {rdms.Modes} spin orbitals");
        OrbitalKind kind =
            spatial ? OrbitalKind.Restricted
            : rdms.Kind == OrbitalKind.Restricted ? OrbitalKind.SpinOrbitals
            : rdms.Kind;
        Complex[] one = group.Numbers("h1", n, n);
        Complex[] two = group.Numbers("h2", n, n, n, n);
        double constant = group.Number("constant") ?? 0;
        HalfInteger? projection = group.Number("ms2") is { } twice
            ? HalfInteger.FromTwice((int)Math.Clamp(twice, -1000, 1000))
            : (HalfInteger?)null;
        try
        {
            Integrals integrals = Hamiltonian.FromArrays(kind, one, two, rdms.Electrons, constant).Integrals;
            return new(kind, integrals, constant, rdms.Electrons, projection)
            {
                TotalMomentum = kind == OrbitalKind.Spinors ? rdms.Momentum : null,
            };
        }
        catch (InputException problem)
        {
            throw group.Error($"{problem.Message.TrimEnd('.')}");
        }
    }
}
