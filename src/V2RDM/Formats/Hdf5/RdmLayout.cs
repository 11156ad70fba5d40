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
    private const string IndexOrder = "PySCF's order, dm2[p,q,r,s] = <p+ r+ s q>";

    private static readonly Part[] SpinBlocks =
    [
        new("dm1a", 1, [0]),
        new("dm1b", 1, [1]),
        new("dm2aa", 2, [0, 0]),
        new("dm2ab", 2, [0, 1]),
        new("dm2bb", 2, [1, 1]),
    ];
    private static readonly Part[] OverModes = [new("dm1_so", 1, null), new("dm2_so", 2, null)];

    /// <summary>The memory for the RDMs up to an order, and for their datasets and that of the integrals.</summary>
    public static double Bytes(Hamiltonian hamiltonian, int order)
    {
        double Unique(int p) => Math.Pow(Combinations.Count(hamiltonian.Modes, p), 2) / 2;
        double Full(int p) => Math.Pow(hamiltonian.Orbitals, 2 * p);
        int[] higher = [.. Enumerable.Range(3, Math.Max(0, order - 2))];
        double twoBody = hamiltonian.Kind switch
        {
            OrbitalKind.Restricted => 5 * Full(2),
            OrbitalKind.Unrestricted => 3 * Full(2) + Math.Pow(hamiltonian.Modes, 4),
            _ => 2 * Math.Pow(hamiltonian.Modes, 4) + Full(2),
        };
        double datasets = twoBody + higher.Select(Full).Where(length => length <= LargestSummed).Sum();
        double matrices = Unique(2) + higher.Sum(Unique);

        // A complex dataset has two parts, and is copied into the form that h5py takes.
        double bytes = sizeof(double) * (datasets + matrices) * (hamiltonian.Integrals.IsComplex ? 4 : 1);
        return bytes
            + (
                hamiltonian.Origin.Lattice is null ? 0 : WaveRdms.ScratchBytes(hamiltonian.Orbitals, Math.Max(2, order))
            );
    }

    public static void RequireRoom(Hamiltonian hamiltonian, int order)
    {
        double unique = Math.Pow(Combinations.Count(hamiltonian.Modes, order), 2) / 2;
        double dense = Math.Pow(hamiltonian.Integrals.Size, 4);
        FormattableString what = $"Saving the {order}-RDM of {hamiltonian.Orbitals} orbitals";
        FormattableString remedy =
            $"use fewer orbitals ({Setting.Frozen}, {Setting.Active}) or a lower {Setting.RdmOrder}";

        if (hamiltonian.Origin.Lattice is not null)
            remedy = $"do without its full RDMs, which the momentum distribution and the structure factors do not need";

        // The HDF5 library writes at most 2 GiB to one dataset.
        double largest = Math.Max(unique, dense) * (hamiltonian.Integrals.IsComplex ? 16 : 8);
        MemoryBudget.Require(8 * largest, what, remedy);
        if (largest > int.MaxValue)
        {
            throw new InputException(
                $"{what} needs a dataset of {MemoryBudget.Describe(largest)}, past the limit of 2 GiB; {remedy}."
            );
        }
    }

    public static H5Group Write(DensityMatrices rdms, int highest)
    {
        var group = new H5Group();
        int orbitals = rdms.Modes / 2;
        bool bySpin = rdms.Kind != OrbitalKind.Spinors && rdms.ConservesProjection;
        StoredArray Full(double[] values, int order, int side) =>
            new(values, rdms[order].IsComplex, Shape(order, side));
        foreach ((string name, int order, int[]? spins) in bySpin ? SpinBlocks : [])
            group[name] = Full(RdmTensors.Values(rdms[order], spins), order, orbitals);
        for (int order = 1; order <= highest; order++)
        {
            ReducedDensityMatrix matrix = rdms[order];
            if (order <= 2 && !bySpin)
                group[Name(order, "_so")] = Full(RdmTensors.Values(matrix, null), order, rdms.Modes);
            if (order > 2 && matrix.Side > 0)
                group[Name(order, "_unique")] = Unique(matrix);
            bool smallEnough = order <= 2 || Math.Pow(orbitals, 2 * order) <= LargestSummed;
            if (rdms.HasSpin && smallEnough)
                group[Name(order)] = Full(RdmTensors.SpinSummedValues(matrix), order, orbitals);
        }

        return group;
    }

    public static (DensityMatrices Rdms, bool SpinAveraged) Read(
        StoredGroup group,
        OrbitalKind? statedKind,
        AngularMomentum? shell
    )
    {
        bool overModes = group.Has("dm1_so");
        bool averaged = !overModes && !group.Has("dm1a");
        Part[] parts = overModes ? OverModes : SpinBlocks;
        int side = group.Side(averaged ? Name(1) : parts[0].Name);
        int modes = overModes ? side : 2 * Math.Min(side, 1 << 20);
        OrbitalKind kind = statedKind ?? (overModes ? OrbitalKind.SpinOrbitals : OrbitalKind.Restricted);
        bool fitsKind = kind == OrbitalKind.Spinors || (modes % 2 == 0 && shell is null);
        bool fitsShell = shell is null || shell.TwiceProjections.Length == modes;
        if (side < 1 || !fitsKind || !fitsShell)
            throw group.Error($"RDMs over {modes} spin orbitals do not fit the kind of orbitals that /problem states");

        var matrices = new List<ReducedDensityMatrix>();
        bool complex = group.Names.Any(name =>
            name.StartsWith("dm", StringComparison.Ordinal) && group.IsComplex(name)
        );
        foreach ((string ownName, int order, int[]? spins) in parts)
        {
            string name = averaged ? Name(order) : ownName;
            Complex[] tensor = group.Numbers(name, Shape(order, side));
            if (averaged)
                tensor = Average(tensor, spins!, side);
            if (matrices.Count < order)
                matrices.Add(new(order, modes, complex));
            double asymmetry = RdmTensors.Fill(matrices[^1], spins, tensor);
            if (asymmetry > 1e-5)
                throw group.Error($"'{name}' lacks the symmetry of an RDM; check that it has {IndexOrder}");
        }

        CheckTraces(group, matrices[0], matrices[1]);
        for (int order = 3; order <= 4 && group.Has(Name(order, "_unique")); order++)
            matrices.Add(ReadUnique(group, order, modes, complex));
        AngularMomentum? momentum = kind == OrbitalKind.Spinors ? shell : AngularMomentum.OfSpin(modes / 2);
        return (new(kind, momentum, matrices.Count, order => matrices[order - 1]), averaged);
    }

    private static string Name(int order, string suffix = "") => $"dm{(char)('0' + order)}{suffix}";

    private static int[] Shape(int order, int side) => [.. Enumerable.Repeat(side, 2 * order)];

    private static ReducedDensityMatrix ReadUnique(StoredGroup group, int order, int modes, bool complex)
    {
        double side = Combinations.Count(modes, order);
        Complex[] values = group.Numbers(Name(order, "_unique"), (int)Math.Min(side * (side + 1) / 2, int.MaxValue));
        var matrix = new ReducedDensityMatrix(order, modes, complex);
        (double[] real, double[]? imaginary) = matrix.Storage;
        for (int at = 0; at < values.Length; at++)
        {
            real[at] = values[at].Real;
            imaginary?[at] = values[at].Imaginary;
        }

        return matrix;
    }

    /// <summary>A spin block of the average over a multiplet, which the spin-summed RDM determines.</summary>
    private static Complex[] Average(Complex[] summed, int[] spins, int n)
    {
        if (spins.Length == 1)
            return Array.ConvertAll(summed, value => value / 2);
        var block = new Complex[summed.Length];
        for (int at = 0; at < block.Length; at++)
        {
            (int p, int q, int r, int s) = Tensor.Indices(at, n);
            Complex exchanged = summed[((p * n + s) * n + r) * n + q];
            block[at] = spins[0] == spins[1] ? (summed[at] - exchanged) / 6 : (2 * summed[at] + exchanged) / 6;
        }

        return block;
    }

    private static void CheckTraces(StoredGroup group, ReducedDensityMatrix one, ReducedDensityMatrix two)
    {
        double electrons = one.Trace();
        if (Math.Abs(electrons - Math.Round(electrons)) > 1e-3 || electrons < -0.5 || electrons > one.Modes + 0.5)
            throw group.Error($"the 1-RDM has the trace {electrons:G9}; normalise it to the number of electrons");
        double pairs = two.Trace();
        if (electrons > 1.5 && Math.Abs(pairs / (electrons * (electrons - 1)) - 1) > 0.2)
        {
            throw group.Error(
                $"the 2-RDM has the trace {pairs:G9}, far from N(N-1)",
                $"check its normalisation, and that it has {IndexOrder}"
            );
        }
    }

    private static StoredArray Unique(ReducedDensityMatrix matrix)
    {
        (double[] real, double[]? imaginary) = matrix.Storage;
        if (imaginary is null)
            return StoredArray.Of(real, real.Length);
        return StoredArray.Of([.. real.Zip(imaginary, (a, b) => new Complex(a, b))], complex: true, real.Length);
    }

    /// <summary>
    /// A dataset that holds the elements of an RDM with a fixed spin for each particle, or with none all of them.
    /// </summary>
    private sealed record Part(string Name, int Order, int[]? Spins);
}
