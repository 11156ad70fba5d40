using static System.FormattableString;

namespace V2RDM.Dmrg;

/// <summary>
/// A start in the form of a checkpoint of chemps2, whose own option for a start admits no more than 2S single
/// electrons. A sector gets one state or none. Each comes from one sector before it, so the matrix product is
/// left-normalised as it must be.
/// </summary>
internal static class Chemps2Start
{
    public const string FileName = "CheMPS2_MPS0.h5";

    public static void Write(string folder, StartingState start)
    {
        int sectors = Enumerable.Range(0, start.Orbitals + 1).Sum(bond => start.Sectors(bond).Count());
        using var file = new IndexedHdf5(Path.Combine(folder, FileName), mostMembers: 1 + sectors + start.Orbitals);
        long Holding(string name, long dataset) => file.Group([(name, dataset)]);

        List<(string, long)> members = [("Convergence", Holding("Converged_yn", file.Dataset([0])))];
        long noState = Holding("Value", file.Dataset([0]));
        long oneState = Holding("Value", file.Dataset([1]));
        for (int bond = 0; bond <= start.Orbitals; bond++)
        {
            foreach (BondSector sector in start.Sectors(bond))
            {
                string name = Invariant($"VirtDim_{bond}_{sector.Electrons}_{sector.TwiceSpin}_{sector.Parity}");
                members.Add((name, start.Before(bond, sector) is null ? noState : oneState));
            }
        }

        for (int place = 0; place < start.Orbitals; place++)
        {
            double[] elements = [.. Elements(start, place)];
            members.Add((Invariant($"MPS_{place}"), Holding("Values", file.Dataset(elements))));
        }

        file.Finish(file.Group(members));
    }

    /// <summary>One for each pair of kept sectors that the orbital joins, by the left one and then the right.</summary>
    private static IEnumerable<double> Elements(StartingState start, int place)
    {
        foreach (BondSector left in start.Sectors(place).Where(sector => start.Before(place, sector) is not null))
        {
            foreach (BondSector right in left.Next(start.Parities[place]))
            {
                if (start.Before(place + 1, right) is { } best)
                    yield return best == left ? 1 : 0;
            }
        }
    }
}
