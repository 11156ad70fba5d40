using System.Numerics;
using PureHDF;
using V2RDM.Hamiltonians;
using V2RDM.Numerics;
using V2RDM.Rdms;
using V2RDM.Spin;

namespace V2RDM.Formats;

/// <summary>The group /rdm of a result file.</summary>
internal static class RdmLayout
{
    /// <summary>
    /// Spin-summed 3- and 4-RDMs are written in full up to this many elements: eight orbitals at order 4.
    /// </summary>
    private const double LargestSummed = 1 << 24;

    private static readonly (string Name, int[] Spins)[] SpinBlocks =
    [
        ("dm1a", [0]),
        ("dm1b", [1]),
        ("dm2aa", [0, 0]),
        ("dm2ab", [0, 1]),
        ("dm2bb", [1, 1]),
    ];

    public static void RequireRoom(Hamiltonian hamiltonian, int order)
    {
        double unique = Math.Pow(Combinations.Count(hamiltonian.Modes, order), 2) / 2;
        double dense = Math.Pow(hamiltonian.Integrals.Size, 4);
        FormattableString what = $"Saving the {order}-RDM of {hamiltonian.Orbitals} orbitals";
        const string Remedy = "use fewer orbitals (--frozen, --active) or a lower --rdm-order";

        // The HDF5 library writes at most 2 GiB to one dataset.
        double largest = Math.Max(unique, dense) * (hamiltonian.Integrals.IsComplex ? 16 : 8);
        MemoryBudget.Require(8 * largest, what, Remedy);
        if (largest > int.MaxValue)
        {
            throw new InputException(
                $"{what} needs a dataset of {MemoryBudget.Describe(largest)}, past the limit of 2 GiB; {Remedy}."
            );
        }
    }

    public static H5Group Write(DensityMatrices rdms, int highest)
    {
        var group = new H5Group();
        bool bySpin = rdms.Kind != OrbitalKind.Spinors && rdms.ConservesProjection;
        H5Dataset Full(Complex[] tensor, int order, int side) =>
            Hdf5.Dataset(tensor, rdms[order].IsComplex, Shape(order, side));
        foreach ((string name, int[] spins) in bySpin ? SpinBlocks : [])
            group[name] = Full(RdmTensors.Of(rdms[spins.Length], spins), spins.Length, rdms.Modes / 2);
        for (int order = 1; order <= highest; order++)
        {
            (double[] real, double[]? imaginary) = rdms[order].Storage;
            if (order <= 2 && !bySpin)
                group[Name(order, "_so")] = Full(RdmTensors.Of(rdms[order], null), order, rdms.Modes);
            if (order > 2 && real.Length > 0)
            {
                group[Name(order, "_unique")] = imaginary is null
                    ? Hdf5.Dataset(real, real.Length)
                    : Hdf5.Dataset([.. real.Zip(imaginary, (a, b) => new Complex(a, b))], true, real.Length);
            }
            if (rdms.HasSpin && (order <= 2 || Math.Pow(rdms.Modes / 2, 2 * order) <= LargestSummed))
                group[Name(order)] = Full(rdms.SpinSummed(order), order, rdms.Modes / 2);
        }

        return group;
    }

    public static (DensityMatrices Rdms, bool SpinAveraged) Read(
        Hdf5Group group,
        OrbitalKind? kind,
        AngularMomentum? shell
    )
    {
        bool general = group.Has("dm1_so");
        bool averaged = !general && !group.Has("dm1a");
        int side = group.Side(
            general ? "dm1_so"
            : averaged ? "dm1"
            : "dm1a"
        );
        int modes = general ? side : 2 * Math.Min(side, 1 << 20);
        kind ??= general ? OrbitalKind.SpinOrbitals : OrbitalKind.Restricted;
        if (
            side < 1
            || (kind != OrbitalKind.Spinors && (modes % 2 != 0 || shell is not null))
            || (shell?.TwiceProjections.Length ?? modes) != modes
        )
        {
            throw group.Error($"RDMs over {modes} spin orbitals do not fit the kind of orbitals that /problem states");
        }

        var matrices = new List<ReducedDensityMatrix>();
        bool complex = group.Names.Any(name =>
            name.StartsWith("dm", StringComparison.Ordinal) && group.IsComplex(name)
        );
        foreach (
            (string name, int[]? spins) in general
                ? [("dm1_so", null), ("dm2_so", null)]
                : Array.ConvertAll(SpinBlocks, block => (block.Name, (int[]?)block.Spins))
        )
        {
            int order = name[2] - '0';
            Complex[] tensor = group.Numbers(averaged ? Name(order) : name, Shape(order, side));
            if (matrices.Count < order)
                matrices.Add(new(order, modes, complex));
            if (RdmTensors.Fill(matrices[^1], spins, averaged ? Average(tensor, spins!, side) : tensor) > 1e-5)
            {
                throw group.Error(
                    $"'{(averaged ? Name(order) : name)}' lacks the symmetry of an RDM; check that it has PySCF's order, dm2[p,q,r,s] = <p+ r+ s q>"
                );
            }
        }

        double electrons = matrices[0].Trace();
        if (Math.Abs(electrons - Math.Round(electrons)) > 1e-3 || electrons < -0.5 || electrons > modes + 0.5)
            throw group.Error($"the 1-RDM has the trace {electrons:G9}; normalise it to the number of electrons");
        if (electrons > 1.5 && Math.Abs(matrices[1].Trace() / (electrons * (electrons - 1)) - 1) > 0.2)
        {
            throw group.Error(
                $"the 2-RDM has the trace {matrices[1].Trace():G9}, far from N(N-1); check its normalisation, and that it has PySCF's order, dm2[p,q,r,s] = <p+ r+ s q>"
            );
        }
        while (matrices.Count < 4 && group.Has(Name(matrices.Count + 1, "_unique")))
            matrices.Add(ReadUnique(group, matrices.Count + 1, modes, complex));
        AngularMomentum? momentum = kind == OrbitalKind.Spinors ? shell : AngularMomentum.OfSpin(modes / 2);
        return (new(kind.Value, momentum, matrices.Count, order => matrices[order - 1]), averaged);
    }

    private static string Name(int order, string suffix = "") => $"dm{(char)('0' + order)}{suffix}";

    private static int[] Shape(int order, int side) => [.. Enumerable.Repeat(side, 2 * order)];

    private static ReducedDensityMatrix ReadUnique(Hdf5Group group, int order, int modes, bool complex)
    {
        double side = Combinations.Count(modes, order);
        Complex[] values = group.Numbers(Name(order, "_unique"), (int)Math.Min(side * (side + 1) / 2, int.MaxValue));
        var matrix = new ReducedDensityMatrix(order, modes, complex);
        for (int at = 0; at < values.Length; at++)
        {
            matrix.Storage.Real[at] = values[at].Real;
            matrix.Storage.Imaginary?[at] = values[at].Imaginary;
        }

        return matrix;
    }

    /// <summary>A spin block of the average over a multiplet, which the spin-summed RDM determines.</summary>
    private static Complex[] Average(Complex[] summed, int[] spins, int n) =>
        [
            .. summed.Select(
                (value, at) =>
                {
                    if (spins.Length == 1)
                        return value / 2;
                    int q = at / (n * n) % n;
                    int s = at % n;
                    Complex exchanged = summed[at + (s - q) * (n * n - 1)];
                    return spins[0] == spins[1] ? (value - exchanged) / 6 : (2 * value + exchanged) / 6;
                }
            ),
        ];
}
