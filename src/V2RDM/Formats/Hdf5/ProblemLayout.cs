using System.Numerics;
using PureHDF;
using V2RDM.Hamiltonians;
using V2RDM.Numerics;
using V2RDM.Rdms;
using V2RDM.Spin;

namespace V2RDM.Formats;

/// <summary>The group /problem of a result file.</summary>
internal static class ProblemLayout
{
    public static H5Group Write(Hamiltonian hamiltonian)
    {
        H5Group group = WriteOneBody(hamiltonian);
        group["h2"] = TwoBody(hamiltonian.Integrals);
        return group;
    }

    /// <summary>All but the two-electron integrals.</summary>
    public static H5Group WriteOneBody(Hamiltonian hamiltonian)
    {
        Integrals integrals = hamiltonian.Integrals;
        int n = integrals.Size;
        Complex[] oneBody = [.. Enumerable.Range(0, n * n).Select(at => integrals[at / n, at % n])];
        var group = new H5Group
        {
            ["h1"] = StoredArray.Of(oneBody, integrals.IsComplex, n, n),
            Attributes =
            {
                ["kind"] = Named<OrbitalKind>.Of(hamiltonian.Kind),
                ["norb"] = hamiltonian.Orbitals,
                ["nelec"] = hamiltonian.Electrons,
                ["ms2"] = hamiltonian.SpinProjection.Twice,
                ["constant"] = hamiltonian.Constant,
            },
        };
        if (hamiltonian.Hopping is { } hopping)
            group.Attributes["hopping"] = hopping;
        if (hamiltonian.Origin.ShellMomentum is { } shell)
            group.Attributes["shell_l"] = shell.Shells[^1] / 2;
        return group;
    }

    public static OrbitalKind? ReadKind(StoredGroup? group)
    {
        if (group?.Text("kind") is not { } name)
            return null;
        return Named<OrbitalKind>.Parse(name)
            ?? throw group.Error($"'kind' must be restricted, unrestricted, spin-orbitals or spinors");
    }

    public static AngularMomentum? ReadShell(StoredGroup? group)
    {
        if (group?.Number("shell_l") is not { } l)
            return null;
        return l is 0 or 1 or 2 or 3
            ? AngularMomentum.OfShell((int)l)
            : throw group.Error($"'shell_l' must be 0, 1, 2 or 3");
    }

    public static Hamiltonian Read(StoredGroup group, DensityMatrices rdms)
    {
        // A user's spin-free integrals may go with RDMs over spin orbitals.
        int n = group.Side("h1");
        bool spatial = rdms.HasSpin && 2 * n == rdms.Modes;
        if (!spatial && n != rdms.Modes)
            throw group.Error($"'h1' has {n} rows, which does not fit RDMs over {rdms.Modes} spin orbitals");
        OrbitalKind kind = rdms.Kind;
        if (rdms.HasSpin)
            kind = spatial ? OrbitalKind.Restricted : OrbitalKind.SpinOrbitals;
        Complex[] one = group.Numbers("h1", n, n);
        Complex[] two = group.Numbers("h2", n, n, n, n);
        double constant = group.Number("constant") ?? 0;
        double? hopping = group.Number("hopping");
        HalfInteger? projection = null;
        if (group.Number("ms2") is { } twice)
            projection = HalfInteger.FromTwice((int)Math.Clamp(twice, -1000, 1000));
        try
        {
            Integrals integrals = Hamiltonian.FromArrays(kind, one, two, rdms.Electrons, constant).Integrals;
            return new(kind, integrals, constant, rdms.Electrons, projection)
            {
                Origin = new()
                {
                    ShellMomentum = kind == OrbitalKind.Spinors ? rdms.Momentum : null,
                    Hopping = hopping,
                },
            };
        }
        catch (InputException problem)
        {
            throw group.Error($"{problem.Remark:clause}");
        }
    }

    private static StoredArray TwoBody(Integrals integrals)
    {
        int n = integrals.Size;
        if (!integrals.HasComplexTwoBody)
            return StoredArray.Of(integrals.TwoBodyTensor(), n, n, n, n);
        var values = new Complex[integrals.SlotCount];
        for (int at = 0; at < values.Length; at++)
        {
            (int p, int q, int r, int s) = Tensor.Indices(at, n);
            values[at] = integrals[p, q, r, s];
        }

        return StoredArray.Of(values, complex: true, n, n, n, n);
    }
}
