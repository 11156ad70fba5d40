using PureHDF;
using V2RDM.Calculations;

namespace V2RDM.Formats;

/// <summary>The group /lattice of a result file.</summary>
internal static class LatticeLayout
{
    private const string Name = "lattice";
    private const string Pairs = "double_occupancy";
    private const string Shape = "shape";

    private static readonly string[] Lists =
    [
        "momentum_distribution",
        "spin_structure_factor",
        "charge_structure_factor",
    ];

    public static void Add(H5Group contents, CalculationResult result)
    {
        if (result.Lattice is not { } found)
            return;
        double[] lengths = [.. result.Hamiltonian.Origin.Lattice!.Geometry.Axes.Select(axis => (double)axis.Length)];
        var group = new H5Group
        {
            [Shape] = StoredArray.Of(lengths, lengths.Length),
            Attributes = { [Pairs] = found.DoubleOccupancy },
        };
        IReadOnlyList<double>[] values =
        [
            found.MomentumDistribution,
            found.SpinStructureFactor,
            found.ChargeStructureFactor,
        ];
        foreach ((string name, IReadOnlyList<double> list) in Lists.Zip(values))
            group[name] = StoredArray.Of([.. list], list.Count);
        contents[Name] = group;
    }

    public static void Copy(StoredGroup root, H5Group contents)
    {
        if (root.Group(Name) is not { } stored || stored.Number(Pairs) is not { } pairs)
            return;
        var group = new H5Group { Attributes = { [Pairs] = pairs } };
        foreach (string name in Lists.Append(Shape))
            group[name] = StoredArray.Of(stored.Reals(name, stored.Side(name)), stored.Side(name));
        contents[Name] = group;
    }
}
