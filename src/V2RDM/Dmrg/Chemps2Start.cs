using PureHDF;
using static System.FormattableString;

namespace V2RDM.Dmrg;

/// <summary>
/// A start in the form of a checkpoint of chemps2, whose own option for a start admits no more than 2S single electrons.
/// A sector gets one state or none. Each comes from one sector before it, so the matrix product is left-normalised as it must be.
/// </summary>
internal static class Chemps2Start
{
    private const string FileName = "CheMPS2_MPS0.h5";

    public static void Write(string folder, StartingState start)
    {
        var file = new H5File { ["Convergence"] = Holding("Converged_yn", [0]) };
        for (int bond = 0; bond <= start.Orbitals; bond++)
        {
            foreach (BondSector sector in start.Sectors(bond))
            {
                int states = start.Before(bond, sector) is null ? 0 : 1;
                file[Invariant($"VirtDim_{bond}_{sector.Electrons}_{sector.TwiceSpin}_0")] = Holding("Value", [states]);
            }
        }

        for (int place = 0; place < start.Orbitals; place++)
            file[Invariant($"MPS_{place}")] = Holding("Values", [.. Elements(start, place)]);
        file.Write(Path.Combine(folder, FileName));
    }

    private static H5Group Holding<T>(string name, T[] values) => new() { [name] = values };

    /// <summary>One for each pair of kept sectors that the orbital joins, by the left one and then the right.</summary>
    private static IEnumerable<double> Elements(StartingState start, int place)
    {
        foreach (BondSector left in start.Sectors(place).Where(sector => start.Before(place, sector) is not null))
        {
            foreach (BondSector right in left.Next)
            {
                if (start.Before(place + 1, right) is { } best)
                    yield return best == left ? 1 : 0;
            }
        }
    }
}
